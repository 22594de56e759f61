//! The most sources that fit in real time, found by playing them.

use std::time::{Duration, Instant};

use earfield_dsp::percentile;

use super::plan::Setup;

pub const MOST_SOURCES: usize = 65_536;
/// The search takes a short look, at this share of the blocks. What it finds is then confirmed.
const PROBE_PERCENT: f64 = 95.0;
/// One block in this many may miss the deadline.
const BLOCKS_FOR_ONE_LATE: usize = 1000;
const CONFIRMING_SECONDS: f64 = 3.0;
const FEWEST_BLOCKS: usize = 20;
const PROBE_TIME: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub sources: usize,
    /// The time of a block over the time that it lasts.
    pub load: f64,
}

/// The load of `sources`. It is infinite if they cannot be set up at all.
pub fn probe(setup: &Setup, sources: usize) -> f64 {
    let Ok((mut workload, mut renderer)) = setup.prepare(sources) else { return f64::INFINITY };
    workload.clock = earfield_workload::Clock::Wall;
    let mut blocks = workload.blocks(&mut renderer);
    // The first blocks touch the memory, and fill a device's pipeline.
    blocks.nth(3);
    let start = Instant::now();
    let timed = blocks
        .enumerate()
        .take_while(|(count, _)| *count < FEWEST_BLOCKS || start.elapsed() < PROBE_TIME);
    let mut seconds: Vec<f64> = timed.map(|(_, seconds)| seconds).collect();
    percentile(&mut seconds, PROBE_PERCENT) * workload.sample_rate / setup.block as f64
}

/// Whether 99.9 % of the blocks of some seconds of `sources` are on time.
pub fn holds(setup: &Setup, sources: usize) -> bool {
    let Ok((mut workload, mut renderer)) = setup.prepare(sources) else { return false };
    workload.clock = earfield_workload::Clock::Wall;
    let deadline = setup.block as f64 / workload.sample_rate;
    is_on_time(workload.blocks(&mut renderer).skip(4), deadline)
}

fn is_on_time(seconds: impl Iterator<Item = f64>, deadline: f64) -> bool {
    let count = (CONFIRMING_SECONDS / deadline).ceil() as usize;
    let mut late = seconds.take(count).filter(|&seconds| seconds > deadline);
    late.nth(count / BLOCKS_FOR_ONE_LATE).is_none()
}

/// Steps down from the most that fit in the `probes`, to the first count that `holds`.
pub fn confirmed(probes: &[Probe], holds: impl Fn(usize) -> bool) -> usize {
    let counts =
        std::iter::successors(Some(most_that_fit(probes)), |sources| Some(sources * 7 / 8));
    counts.take_while(|&sources| sources > 0).find(|&sources| holds(sources)).unwrap_or(0)
}

/// Closes in from `guess` on where the load passes 1, to about 3 %. Returns the probes by size.
pub fn search(guess: usize, mut load: impl FnMut(usize) -> f64) -> Vec<Probe> {
    let (mut fits, mut fails, mut probes) = (0, MOST_SOURCES + 1, Vec::new());
    // Starting low gives the plot its whole curve.
    let mut sources = guess / 8;
    while fails - fits > (fits / 32).max(1) {
        sources = sources.clamp(fits + 1, fails - 1);
        let load = load(sources);
        probes.push(Probe { sources, load });
        *(if load <= 1.0 { &mut fits } else { &mut fails }) = sources;
        sources = if fails > MOST_SOURCES { 2 * fits } else { fits.midpoint(fails) };
    }
    probes.sort_by_key(|probe| probe.sources);
    probes
}

fn most_that_fit(probes: &[Probe]) -> usize {
    probes.iter().filter(|probe| probe.load <= 1.0).map(|probe| probe.sources).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_stands_only_if_no_more_than_one_block_in_a_thousand_is_late() {
        let late_every =
            |period| (1..).map(move |block| if block % period == 0 { 2e-3 } else { 5e-4 });
        assert!(is_on_time(late_every(1000), 1e-3) && !is_on_time(late_every(700), 1e-3));
        let probes = [Probe { sources: 800, load: 0.9 }];
        assert_eq!(
            [800, 650, 0].map(|most| confirmed(&probes, |sources| sources <= most)),
            [800, 612, 0]
        );
    }

    #[test]
    fn the_search_finds_a_cliff_that_dividing_would_miss() {
        for (guess, cliff) in [(10_000, 700), (3, 700), (0, 0), (50, 7), (9, MOST_SOURCES)] {
            let probes = search(guess, |sources| if sources <= cliff { 0.1 } else { 3.0 });
            assert!(
                (cliff - cliff / 32..=cliff).contains(&most_that_fit(&probes)) && probes.len() < 20,
                "{probes:?}"
            );
        }
    }
}
