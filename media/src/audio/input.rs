//! An audio file as a stream of blocks at the rate of the render.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::bitstream::Detector;
use super::decoder::Decoder;
use super::resampler::Resampler;
use super::{Channels, Format};
use crate::{Warning, named};

const SKIPPED_AT_ONCE: usize = 4096;

pub struct Input {
    path: PathBuf,
    decoder: Decoder,
    bitstreams: Detector,
    resampler: Option<Resampler>,
    sample_rate: u32,
    /// The current block, and whatever has been decoded beyond it.
    queue: Channels,
    block: Range<usize>,
    frames_decoded: u64,
    has_ended: bool,
    /// Problems that show only at the end of the file. The caller takes them from here.
    pub late_warnings: Vec<Warning>,
}

impl Input {
    /// Opens `path`, to be read at `sample_rate` if that is given and else at its own.
    /// `stream` counts its audio streams from 1.
    pub fn open(path: &Path, stream: Option<usize>, sample_rate: Option<u32>) -> Result<Self> {
        Self::open_at(path, stream, sample_rate, 0.0)
    }

    /// As [`Self::open`], but starts `seconds` into the file.
    pub fn open_at(
        path: &Path,
        stream: Option<usize>,
        sample_rate: Option<u32>,
        seconds: f64,
    ) -> Result<Self> {
        let open = || {
            let decoder = Decoder::open(path, stream, seconds as u32)?;
            let (own_rate, channels) = (decoder.format.sample_rate, decoder.format.channels);
            ensure!(
                (1000..=768_000).contains(&own_rate),
                "its sample rate of {own_rate} Hz cannot be right"
            );
            let sample_rate = sample_rate.unwrap_or(own_rate);
            let resampler =
                (sample_rate != own_rate).then(|| Resampler::new(own_rate, sample_rate, channels));
            Ok(Self {
                path: path.to_owned(),
                frames_decoded: decoder.skipped,
                decoder,
                bitstreams: Detector::default(),
                resampler: resampler.transpose()?,
                sample_rate,
                queue: vec![Vec::new(); channels],
                block: 0..0,
                has_ended: false,
                late_warnings: Vec::new(),
            })
        };
        let mut input = open().with_context(named(path))?;
        let skipped = input.decoder.skipped as f64 / f64::from(input.format().sample_rate);
        let rest = ((seconds - skipped) * f64::from(input.sample_rate)).round() as usize;
        for done in (0..rest).step_by(SKIPPED_AT_ONCE) {
            if input.advance(SKIPPED_AT_ONCE.min(rest - done))? == 0 {
                break;
            }
        }
        Ok(input)
    }

    /// Whether the input can be opened again. A pipe cannot.
    pub fn is_file(&self) -> bool {
        self.decoder.is_file
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    pub fn format(&self) -> &Format {
        &self.decoder.format
    }

    /// The length that the file claims, at [`Self::sample_rate`].
    pub fn frames(&self) -> Option<u64> {
        let ratio = f64::from(self.sample_rate) / f64::from(self.decoder.format.sample_rate);
        self.decoder.format.frames.map(|frames| (frames as f64 * ratio) as u64)
    }

    /// Moves on to the next block. Returns the block's length, which is less than `len` only at the end of the
    /// file.
    pub fn advance(&mut self, len: usize) -> Result<usize> {
        let mut start = self.block.end;
        while self.queue[0].len() < start + len && !self.has_ended {
            self.queue.iter_mut().for_each(|channel| drop(channel.drain(..start)));
            start = 0;
            self.decode_more().with_context(named(&self.path))?;
        }
        self.block = start..self.queue[0].len().min(start + len);
        Ok(self.block.len())
    }

    /// One channel of the current block.
    pub fn block(&self, channel: usize) -> &[f32] {
        &self.queue[channel][self.block.clone()]
    }

    fn decode_more(&mut self) -> Result<()> {
        let target =
            self.resampler.as_mut().map_or(&mut self.queue, |resampler| &mut resampler.waiting);
        let before = target[0].len();
        self.has_ended = !self.decoder.samples.decode_into(target)?;
        if let Some(name) = self.bitstreams.find(target, before) {
            bail!(
                "it holds {name} bitstream in place of samples, which would play as loud noise; decode that first"
            );
        }
        self.frames_decoded += (target[0].len() - before) as u64;
        if let Some(resampler) = &mut self.resampler {
            resampler.drain_into(&mut self.queue, self.has_ended)?;
        }
        if self.has_ended {
            ensure!(self.frames_decoded > 0, "the file is empty: it holds no samples");
            let mut texts = self.decoder.samples.warnings();
            let format = &self.decoder.format;
            if let Some(claimed) = format.frames.filter(|&claimed| claimed > self.frames_decoded)
                && !format.is_length_estimated
            {
                let found = self.frames_decoded;
                texts
                    .push(format!("it ends after {found} of the {claimed} samples that it claims"));
            }
            self.late_warnings.extend(texts.into_iter().map(|text| Warning::new(&self.path, text)));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use earfield_measure::{difference_db, sine, wav};

    use super::*;

    #[test]
    fn a_file_that_is_opened_late_goes_on_as_one_read_from_its_start() {
        let folder = tempfile::tempdir().unwrap();
        // No whole number of its periods fits a second, or any codec's frame.
        std::fs::write(folder.path().join("in.wav"), wav(48e3, &[sine(437.3, 48e3, 240_000)]))
            .unwrap();
        for (name, most_db) in [
            ("a.wav", -200.0),
            ("a.caf", -200.0),
            ("a.flac", -200.0),
            ("a.mp3", -200.0),
            ("a.wv", -200.0),
            ("a.m4a", -40.0),
            ("a.ac3", -40.0),
        ] {
            let mut ffmpeg = Command::new("ffmpeg");
            ffmpeg.args(["-v", "error", "-i", "in.wav", "-ac", "2", name]).current_dir(&folder);
            assert!(ffmpeg.status().unwrap().success());
            let path = folder.path().join(name);
            let mut whole = Input::open(&path, None, None).unwrap();
            let mut late = Input::open_at(&path, None, None, 3.25).unwrap();
            assert_eq!(
                [whole.advance(166_000).unwrap(), late.advance(10_000).unwrap()],
                [166_000, 10_000]
            );
            let difference = difference_db(late.block(0), &whole.block(0)[156_000..]);
            assert!(difference < most_db, "{name}: {difference} dB");
            assert_eq!(
                Input::open_at(&path, None, Some(44_100), 60.0).unwrap().advance(100).unwrap(),
                0,
                "{name}"
            );
        }
    }
}
