//! Plays a short piece through the real CLAP bundle, a part to a bus, and writes what it hears.

mod instruments;
mod score;

use anyhow::{Context, Result};
use earfield_host::Instance;

use crate::instruments::RATE;

/// -1 dBFS.
const PEAK: f32 = 0.89;

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("usage: demo OUTPUT.wav")?;
    let parts = score::parts();
    let channels: Vec<Vec<f32>> = parts.iter().flat_map(|part| part.channels.clone()).collect();

    let mut playback = Instance::new()?.start(RATE.into(), 256)?;
    for (name, value) in [("Room Level", -14.0), ("Room Size", 12.0), ("Room Decay", 1.3)] {
        playback.set(name, value)?;
    }
    let [left, right] = playback.play(&channels, |plugin, sample| {
        for (source, part) in (1..).zip(&parts) {
            for (name, value) in (part.automation)(score::bars_at(sample)) {
                plugin.set(&format!("Source {source} {name}"), value)?;
            }
        }
        Ok(())
    })?;

    let gain =
        PEAK / left.iter().chain(&right).fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(&path, format).context(path.clone())?;
    for (left, right) in left.iter().zip(&right) {
        file.write_sample(left * gain)?;
        file.write_sample(right * gain)?;
    }
    file.finalize()?;

    println!("Wrote {path}: {:.0} seconds, for headphones.", left.len() as f32 / RATE);
    for (bus, part) in (1..).zip(&parts) {
        println!("  bus {bus}: {}", part.description);
    }
    Ok(())
}
