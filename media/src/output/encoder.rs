//! Encodes samples as a WAV or FLAC file. Integer formats get triangular dither.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};

use super::block::Block;
use super::wav_header::wav_header;
use crate::named;
use crate::pending::PendingFile;

const BUFFER_BYTES: usize = 1 << 18;

fn is_flac(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("flac"))
}

enum Destination {
    Wav(BufWriter<PendingFile>),
    Piped(BufWriter<io::Stdout>),
    /// The FLAC encoder never gives its writer back, so it writes through a second handle of the file.
    Flac(Box<FlacSampleWriter<File>>, PendingFile),
}

pub struct Encoder {
    destination: Destination,
    sample_rate: u32,
    bits: u16,
    frames: u64,
    /// Has a fixed seed, so that the same render gives the same bytes.
    dither: fastrand::Rng,
}

impl Encoder {
    pub fn create(path: &Path, sample_rate: u32, bits: Option<u16>) -> Result<Self> {
        let bits = bits.unwrap_or(if is_flac(path) { 24 } else { 32 });
        let mut destination = if path == Path::new("-") {
            Destination::Piped(BufWriter::with_capacity(BUFFER_BYTES, io::stdout()))
        } else if is_flac(path) {
            ensure!(bits < 32, "{}: FLAC has 16 or 24 bits, and no floats", path.display());
            let file = PendingFile::create(path)?;
            let writer = FlacSampleWriter::new(
                file.handle()?,
                Options::default(),
                sample_rate,
                bits.into(),
                2,
                None,
            );
            Destination::Flac(Box::new(writer.with_context(named(path))?), file)
        } else {
            Destination::Wav(BufWriter::with_capacity(BUFFER_BYTES, PendingFile::create(path)?))
        };
        destination.write_bytes(&wav_header(sample_rate, bits, None)).with_context(named(path))?;
        Ok(Self { destination, sample_rate, bits, frames: 0, dither: fastrand::Rng::with_seed(0) })
    }

    /// The highest peak that the dither cannot push past the largest whole number. Floats have no such limit.
    pub fn highest_peak(&self) -> Option<f64> {
        (self.bits < 32).then(|| 1.0 - 2.0 / f64::from(1 << (self.bits - 1)))
    }

    /// The folder that the file is written in. Standard output and devices have none.
    pub fn folder(&self) -> Option<&Path> {
        match &self.destination {
            Destination::Wav(writer) => writer.get_ref().folder(),
            Destination::Flac(_, file) => file.folder(),
            Destination::Piped(_) => None,
        }
    }

    pub fn write(&mut self, block: &Block) -> Result<()> {
        self.frames += block.len() as u64;
        let samples = block.interleaved();
        if self.bits == 32 {
            let bytes: Vec<u8> = samples.flat_map(f32::to_le_bytes).collect();
            return Ok(self.destination.write_bytes(&bytes)?);
        }
        let full_scale = f64::from(1 << (self.bits - 1));
        let words = samples.map(|sample| {
            let dithered = f64::from(sample) * full_scale + self.dither.f64() - self.dither.f64();
            dithered.round().clamp(-full_scale, full_scale - 1.0) as i32
        });
        if let Destination::Flac(writer, _) = &mut self.destination {
            return Ok(writer.write(&words.collect::<Vec<_>>())?);
        }
        let bytes: Vec<u8> = words
            .flat_map(|word| word.to_le_bytes().into_iter().take(usize::from(self.bits / 8)))
            .collect();
        Ok(self.destination.write_bytes(&bytes)?)
    }

    pub fn finish(self, path: &Path) -> Result<()> {
        let header = wav_header(self.sample_rate, self.bits, Some(self.frames));
        let file = match self.destination {
            Destination::Piped(mut writer) => return writer.flush().with_context(named(path)),
            Destination::Flac(writer, file) => {
                writer.finalize().map(|()| file).with_context(named(path))
            }
            Destination::Wav(mut writer) => {
                let written = writer.rewind().and_then(|()| writer.write_all(&header));
                written.and_then(|()| Ok(writer.into_inner()?)).with_context(named(path))
            }
        };
        file?.commit()
    }
}

impl Destination {
    /// Does nothing for FLAC, whose encoder writes its own bytes.
    fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Wav(writer) => writer.write_all(bytes),
            Self::Piped(writer) => writer.write_all(bytes),
            Self::Flac(..) => Ok(()),
        }
    }
}
