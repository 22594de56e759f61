//! Opens any audio file. Its contents tell the format, not its name.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use anyhow::{Result, ensure};
use symphonia::core::io::ReadOnlySource;

use super::compressed::CompressedReader;
use super::wav::{WavReader, is_wav};
use super::{Channels, Format};

pub enum Decoder {
    Wav(WavReader),
    Other(CompressedReader),
}

impl Decoder {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "it is a folder, not a file");
        let mut start = Vec::new();
        Read::by_ref(&mut file).take(12).read_to_end(&mut start)?;
        ensure!(!start.is_empty(), "the file is empty");

        let whole = |file: File| Cursor::new(start.clone()).chain(file);
        if is_wav(&start) {
            if let Some(reader) = WavReader::open(Box::new(whole(file.try_clone()?)))? {
                return Ok(Self::Wav(reader));
            }
            ensure!(metadata.is_file(), "a compressed WAV file cannot be read from a pipe");
        }
        if !metadata.is_file() {
            let pipe = ReadOnlySource::new(whole(file));
            return Ok(Self::Other(CompressedReader::open(Box::new(pipe))?));
        }
        file.rewind()?;
        Ok(Self::Other(CompressedReader::open(Box::new(file))?))
    }

    pub(super) fn format(&self) -> Format {
        match self {
            Self::Wav(reader) => reader.format,
            Self::Other(reader) => reader.format,
        }
    }

    /// Adds some samples to `queue`. Returns false at the end of the file.
    pub fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        match self {
            Self::Wav(reader) => reader.decode_into(queue),
            Self::Other(reader) => reader.decode_into(queue),
        }
    }
}
