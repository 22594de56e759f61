//! The Audio Definition Model (ITU-R BS.2076): which of a file's channels is what, and when.
//!
//! [`document`] reads the XML, [`selection`] follows its references from a programme to the file's
//! channels as ITU-R BS.2127 does, and [`block`] holds a channel's values for one span of time.

mod block;
mod channel;
mod common;
mod coordinates;
mod document;
mod selection;
#[cfg(test)]
mod tests;
mod values;

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;

pub use self::block::Block;
pub use self::channel::Kind;
use self::document::Document;
pub use self::selection::{Programme, Track};
use crate::audio::AdmChunks;

/// Reads the `wanted` programme, by ID or name, or else the first. `channels` is the file's channel count. Returns
/// `None` if the chunks hold something other than ADM.
pub fn read(
    chunks: &AdmChunks,
    channels: usize,
    wanted: Option<&str>,
) -> Result<Option<Programme>> {
    let read = || {
        let mut document = Document::default();
        ensure!(!chunks.is_serial || chunks.xml.is_some(), "it is serial ADM, which is not read");
        let parsed = parse(chunks, &mut document);
        // Other programs put their own notes in `axml`, not always as valid XML. With no tracks in `chna`, a parse
        // error is ignored.
        if chunks.tracks.get(2..4).is_none_or(|count| count == [0, 0]) {
            ensure!(document.is_empty(), "it has no chna chunk to say which channel is which");
            return Ok(None);
        }
        parsed?;
        selection::select(&document, &chunks.tracks, channels, wanted).map(Some)
    };
    read().context("its ADM metadata")
}

fn parse(chunks: &AdmChunks, document: &mut Document) -> Result<()> {
    let Some(range) = &chunks.xml else { return Ok(()) };
    let mut file = File::open(&chunks.path)?;
    file.seek(SeekFrom::Start(range.start))?;
    let (mut bytes, mut method) = (file.take(range.end - range.start), [0; 2]);
    if chunks.is_compressed {
        bytes.read_exact(&mut method)?;
    }
    let bytes: Box<dyn Read> =
        if method == [0, 0] { Box::new(bytes) } else { Box::new(GzDecoder::new(bytes)) };
    document.read(BufReader::with_capacity(1 << 16, bytes))
}
