//! The most sources that fit in real time, found by playing them.

use std::time::{Duration, Instant};

use earfield_dsp::percentile;

use super::plan::Setup;

pub const MOST_SOURCES: usize = 65_536;
/// This share of the blocks must meet the deadline. The rest is left to a machine that is not set up
/// for real time.
const PERCENT_IN_TIME: f64 = 95.0;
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
    percentile(&mut seconds, PERCENT_IN_TIME) * workload.sample_rate / setup.block as f64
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

pub fn most_that_fit(probes: &[Probe]) -> usize {
    probes.iter().filter(|probe| probe.load <= 1.0).map(|probe| probe.sources).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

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
