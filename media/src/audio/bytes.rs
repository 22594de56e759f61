//! Reads numbers and byte ranges from binary headers.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// No file has more chunks or boxes side by side than this, unless it is damaged.
pub const MOST_CHUNKS: usize = 100_000;
/// A chunk that is read whole is cut to this length.
const MOST_CHUNK_BYTES: u64 = 4 << 20;

/// The little-endian number at `range`, or 0 past the end.
pub fn little(bytes: &[u8], range: Range<usize>) -> u64 {
    bytes.get(range).unwrap_or_default().iter().rfold(0, append_byte)
}

/// The big-endian number at `range`, or 0 past the end.
pub fn big(bytes: &[u8], range: Range<usize>) -> u64 {
    bytes.get(range).unwrap_or_default().iter().fold(0, append_byte)
}

fn append_byte(number: u64, &byte: &u8) -> u64 {
    number << 8 | u64::from(byte)
}

/// Up to `len` bytes from `start`: fewer at the end of the file.
pub fn read_at(file: &mut (impl Read + Seek), start: u64, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if file.seek(SeekFrom::Start(start)).is_ok() {
        file.take(len.min(MOST_CHUNK_BYTES)).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|each| each == wanted)
}
