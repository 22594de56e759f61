//! Writes the two ears to a WAV file.

use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};

use super::wav_header::wav_header;
use crate::named;
use crate::pending::PendingFile;

pub struct WavOutput<'a> {
    path: &'a Path,
    writer: BufWriter<PendingFile>,
    sample_rate: u32,
    frames: u64,
    peak: f32,
}

impl<'a> WavOutput<'a> {
    pub fn create(path: &'a Path, sample_rate: u32) -> Result<Self> {
        let mut writer = BufWriter::with_capacity(1 << 18, PendingFile::create(path)?);
        writer.write_all(&wav_header(sample_rate, 0)).with_context(named(path))?;
        Ok(Self { path, writer, sample_rate, frames: 0, peak: 0.0 })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        for (&left, &right) in left.iter().zip(right) {
            self.peak = self.peak.max(left.abs().max(right.abs()));
            let frame = [left.to_le_bytes(), right.to_le_bytes()];
            self.writer.write_all(frame.as_flattened()).with_context(named(self.path))?;
        }
        self.frames += left.len() as u64;
        Ok(())
    }

    /// Gives the file its name. Returns the size of the largest sample.
    pub fn finish(mut self) -> Result<f32> {
        self.writer.rewind().with_context(named(self.path))?;
        self.writer
            .write_all(&wav_header(self.sample_rate, self.frames))
            .with_context(named(self.path))?;
        let file = self.writer.into_inner().map_err(|error| error.into_error());
        file.with_context(named(self.path))?.commit()?;
        Ok(self.peak)
    }
}
