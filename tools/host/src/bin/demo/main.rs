//! Plays a short piece through the real CLAP bundle, with `Earfield Track` on each part,
//! and writes the sum.

mod instruments;
mod score;

use anyhow::{Context, Result};
use earfield_host::{Instance, edited_listener};

use crate::instruments::RATE;

/// -1 dBFS.
const PEAK: f32 = 0.89;

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("usage: demo OUTPUT.wav")?;
    let parts = score::parts();
    let mut tracks = parts.iter().map(|_| Instance::track()).collect::<Result<Vec<_>>>()?;
    // The room is set once, for the scene.
    let state = edited_listener(&tracks[0].save()?, |listener| {
        for (key, value) in [("room_level", -14.0), ("room_size", 12.0), ("room_decay", 1.3)] {
            listener["settings"][key] = value.into();
        }
    })?;
    tracks[0].load(&state)?;

    let mut mix = [0, 1].map(|_| vec![0.0; parts[0].channels[0].len()]);
    for (track, part) in tracks.into_iter().zip(&parts) {
        let mut playback = track.start(RATE.into(), 256)?;
        playback.set("Width", 0)?;
        let ears = playback.play(&part.channels, |plugin, sample| {
            (part.automation)(score::bars_at(sample))
                .into_iter()
                .try_for_each(|(name, value)| plugin.set(name, value))
        })?;
        for (sum, ear) in mix.iter_mut().zip(ears) {
            sum.iter_mut().zip(ear).for_each(|(sum, sample)| *sum += sample);
        }
    }
    let [left, right] = mix;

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
    for (track, part) in (1..).zip(&parts) {
        println!("  track {track}: {}", part.description);
    }
    Ok(())
}
