//! The piece as a scene file, with a WAV file for each part.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::instruments::RATE;
use crate::score::{Part, bars_at};

/// Samples between the points of a path.
const INTERVAL: usize = 1200;
/// A longer step from one point to the next is a fly-by that starts again.
const JUMP_METRES: f32 = 10.0;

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
    for Part { name, channels: [left, right], automation, path, .. } in parts {
        let file = format!("{name}.wav");
        write_wav(
            &folder.join(&file),
            &[&left[..], right][..1 + usize::from(left != right)],
            gain,
        )?;
        writeln!(text, "\n[[source]]\nfile = \"{file}\"")?;
        if let Some(path) = path.as_ref().filter(|path| path.doppler > 0.0) {
            writeln!(text, "doppler = {}", path.doppler)?;
        }
        text += "path = [\n";
        match path {
            Some(path) => write_places(&mut text, left.len(), path.place)?,
            None => write_automation(&mut text, left.len(), *automation)?,
        }
        text += "]\n";
    }
    let path = folder.join("piece.toml");
    std::fs::write(&path, text)?;
    Ok(path)
}

fn write_point(text: &mut String, sample: usize, values: &[(&str, f32)]) -> Result<()> {
    let keys: String =
        values.iter().map(|(key, value)| format!(", {} = {value}", key.to_lowercase())).collect();
    Ok(writeln!(text, "  {{ time = {}{keys} }},", sample as f32 / RATE)?)
}

/// Leaves out the points at which nothing moves.
fn write_automation(
    text: &mut String,
    len: usize,
    automation: fn(f32) -> Vec<(&'static str, f32)>,
) -> Result<()> {
    let at = |sample: usize| automation(bars_at(sample));
    for sample in (0..len).step_by(INTERVAL) {
        if sample == 0 || at(sample) != at(sample - INTERVAL) || at(sample) != at(sample + INTERVAL)
        {
            write_point(text, sample, &at(sample))?;
        }
    }
    Ok(())
}

fn write_places(text: &mut String, len: usize, place: fn(f32) -> [f32; 3]) -> Result<()> {
    let keys = |[x, y, z]: [f32; 3]| [("x", x), ("y", y), ("z", z)];
    for sample in (0..len).step_by(INTERVAL) {
        let [before, now] = [sample.saturating_sub(INTERVAL), sample].map(|at| place(bars_at(at)));
        // Two points at one time are a jump.
        if before.iter().zip(now).any(|(before, now)| (now - before).abs() > JUMP_METRES) {
            write_point(text, sample, &keys(before))?;
        }
        write_point(text, sample, &keys(now))?;
    }
    Ok(())
}
