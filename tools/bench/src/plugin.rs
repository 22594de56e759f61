//! What an instance of the built plugin costs a host.

use std::time::Instant;

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use earfield_dsp::percentile;
use earfield_host::{Instance, Playback};
use earfield_measure::noise;

const RATE: f64 = 48_000.0;

pub fn resident_megabytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).context("no VmRSS")?;
    Ok(line.trim().trim_end_matches(" kB").parse::<f64>()? / 1024.0)
}

pub fn instances() -> Result<()> {
    let everything: Vec<_> = (0..64).map(|seed| noise(seed, 4096)).collect();
    let mut playing = Vec::new();
    for name in ["first", "second"] {
        let before = resident_megabytes()?;
        let instance = Instance::new()?;
        let clock = Instant::now();
        let mut playback = instance.start(RATE, 256)?;
        let milliseconds = clock.elapsed().as_secs_f64() * 1e3;
        playback.play(&everything, |_, _| Ok(()))?;
        let megabytes = resident_megabytes()? - before;
        println!("{name} instance: activates in {milliseconds:.2} ms, adds {megabytes:.1} MB");
        playing.push(playback);
    }
    // The second instance fits in memory that the first has freed, so take the mean of many more.
    let before = resident_megabytes()?;
    for _ in 0..50 {
        let mut playback = Instance::new()?.start(RATE, 256)?;
        playback.play(&everything, |_, _| Ok(()))?;
        playing.push(playback);
    }
    println!("each of 50 more adds {:.1} MB", (resident_megabytes()? - before) / 50.0);
    for block in [64, 256, 1024] {
        let mut playback = Instance::new()?.start(RATE, block)?;
        playback.feed(&everything[..2], 0);
        let percent = median_load_percent(&mut playback, block)?;
        println!("one moving source, 31 silent buses, block {block}: {percent:.3} % of a core");
    }
    Ok(())
}

fn median_load_percent(playback: &mut Playback, block: usize) -> Result<f64> {
    const SLICE_SAMPLES: usize = 4096;
    let mut slices = Vec::new();
    for slice in 0..2000 {
        let clock = ThreadTime::now();
        for start in (slice * SLICE_SAMPLES..).step_by(block).take(SLICE_SAMPLES / block) {
            playback.set_value("Source 1 Azimuth", (start as f64 / RATE / 4.0).fract())?;
            playback.process(block)?;
        }
        slices.push(100.0 * clock.elapsed().as_secs_f64() * RATE / SLICE_SAMPLES as f64);
    }
    Ok(percentile(&mut slices, 50.0))
}
