//! The piece as a scene file, with a WAV file for each part.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::instruments::RATE;
use crate::score::{Part, bars_at};

/// Samples between the points of a path.
const INTERVAL: usize = 1200;

pub fn write_wav(path: &Path, channels: &[&[f32]], gain: f32) -> Result<()> {
    let format = hound::WavSpec {
        channels: channels.len() as u16,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file =
        hound::WavWriter::create(path, format).with_context(|| path.display().to_string())?;
    for frame in 0..channels[0].len() {
        channels.iter().try_for_each(|channel| file.write_sample(channel[frame] * gain))?;
    }
    Ok(file.finalize()?)
}

/// Gives the scene's path.
pub fn write(folder: &Path, parts: &[Part], gain: f32) -> Result<PathBuf> {
    std::fs::create_dir_all(folder)?;
    let mut text = String::from("sound = \"natural\"\n");
    for Part { name, channels: [left, right], automation, .. } in parts {
        let file = format!("{name}.wav");
        write_wav(
            &folder.join(&file),
            &[&left[..], right][..1 + usize::from(left != right)],
            gain,
        )?;
        writeln!(text, "\n[[source]]\nfile = \"{file}\"\npath = [")?;
        let at = |sample: usize| automation(bars_at(sample));
        for sample in (0..left.len()).step_by(INTERVAL) {
            if sample == 0
                || at(sample) != at(sample - INTERVAL)
                || at(sample) != at(sample + INTERVAL)
            {
                let keys: String = at(sample)
                    .iter()
                    .map(|(key, value)| format!(", {} = {value}", key.to_lowercase()))
                    .collect();
                writeln!(text, "  {{ time = {}{keys} }},", sample as f32 / RATE)?;
            }
        }
        text += "]\n";
    }
    let path = folder.join("piece.toml");
    std::fs::write(&path, text)?;
    Ok(path)
}
