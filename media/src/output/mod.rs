//! Writes the rendered stereo signal as WAV or FLAC, to a file or to standard output, optionally normalised to a
//! loudness.

mod encoder;
mod loudness;
mod wav_header;

use std::path::Path;

use anyhow::{Context, Result};

use self::encoder::Encoder;
use self::loudness::Normaliser;
use crate::{Warning, named};

pub struct Output<'a> {
    path: &'a Path,
    encoder: Encoder,
    /// If a loudness is wanted, this stores all samples until the loudness of the whole is known.
    normaliser: Option<Normaliser>,
}

impl<'a> Output<'a> {
    /// `-` is standard output. Without `bits`, WAV has 32 bits and FLAC 24.
    pub fn create(
        path: &'a Path,
        sample_rate: u32,
        bits: Option<u16>,
        lufs: Option<f64>,
    ) -> Result<Self> {
        let normaliser = lufs.map(|lufs| Normaliser::new(sample_rate, lufs)).transpose()?;
        Ok(Self { path, encoder: Encoder::create(path, sample_rate, bits)?, normaliser })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let samples: Vec<f32> =
            left.iter().zip(right).flat_map(|(&left, &right)| [left, right]).collect();
        match &mut self.normaliser {
            Some(normaliser) => normaliser.write(&samples),
            None => self.encoder.write(&samples).with_context(named(self.path)),
        }
    }

    /// Completes the file and moves it into place. Warns if it clips, or misses the wanted loudness.
    pub fn finish(mut self, warnings: &mut Vec<Warning>) -> Result<()> {
        if let Some(normaliser) = self.normaliser {
            let warning = normaliser
                .finish(|samples| self.encoder.write(samples))
                .with_context(named(self.path))?;
            warnings.extend(warning.map(|text| Warning::new(self.path, text)));
        }
        let (peak_db, bits) = (20.0 * self.encoder.peak.log10(), self.encoder.bits);
        self.encoder.finish(self.path)?;
        if peak_db > 0.0 {
            let effect = match bits {
                32 => "the file holds it, but playback may clip".into(),
                _ => {
                    format!("{bits} bits cannot hold that, so it is clipped; --loudness lowers it")
                }
            };
            let text = format!("the peak is {peak_db:+.1} dBFS; {effect}");
            warnings.push(Warning::new(self.path, text));
        }
        Ok(())
    }
}
