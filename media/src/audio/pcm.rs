//! Reads uncompressed, interleaved samples.

use std::io::{self, Read};

use anyhow::{Result, bail};

use super::{Channels, Format, SampleReader};

/// Small enough to stay in the CPU's cache while each channel is de-interleaved.
const BYTES_AT_ONCE: usize = 1 << 17;
const MOST_FRAMES_AT_ONCE: usize = 4096;

/// Appends one channel as floats. The arguments are the frames' bytes, the bytes in a frame, and the channel's
/// offset in a frame.
type Convert = fn(&[u8], usize, usize, &mut Vec<f32>);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy)]
pub struct Encoding {
    kind: Kind,
    pub bytes: usize,
    convert: Convert,
}

/// What a container's header says.
pub struct Header {
    pub format: Format,
    /// `None` if the samples are compressed.
    pub encoding: Option<Encoding>,
    pub start: u64,
    /// The length of the samples. `None` if they run to the end of the file.
    pub bytes: Option<u64>,
}

impl Encoding {
    pub fn new(kind: Kind, bytes: usize, is_big_endian: bool) -> Result<Self> {
        let convert = if is_big_endian {
            converter::<true>(kind, bytes)
        } else {
            converter::<false>(kind, bytes)
        };
        let Some(convert) = convert else { bail!("it has samples of {bytes} bytes") };
        Ok(Self { kind, bytes, convert })
    }

    pub fn describe(self, container: &str) -> String {
        format!(
            "{container}, {}-bit {}",
            8 * self.bytes,
            if self.kind == Kind::Float { "float" } else { "PCM" }
        )
    }
}

fn converter<const BIG: bool>(kind: Kind, bytes: usize) -> Option<Convert> {
    Some(match (kind, bytes) {
        (Kind::Unsigned, 1) => |frames, len, start, queue| {
            queue.extend(
                frames.chunks_exact(len).map(|frame| f32::from(frame[start]) / 128.0 - 1.0),
            );
        },
        (Kind::Signed, 1) => convert::<1, BIG, false>,
        (Kind::Signed, 2) => convert::<2, BIG, false>,
        (Kind::Signed, 3) => convert::<3, BIG, false>,
        (Kind::Signed, 4) => convert::<4, BIG, false>,
        (Kind::Signed, 5) => convert::<5, BIG, false>,
        (Kind::Signed, 6) => convert::<6, BIG, false>,
        (Kind::Signed, 7) => convert::<7, BIG, false>,
        (Kind::Signed, 8) => convert::<8, BIG, false>,
        (Kind::Float, 4) => convert::<4, BIG, true>,
        (Kind::Float, 8) => convert::<8, BIG, true>,
        _ => return None,
    })
}

fn convert<const BYTES: usize, const BIG: bool, const FLOAT: bool>(
    frames: &[u8],
    len: usize,
    start: usize,
    queue: &mut Vec<f32>,
) {
    queue.extend(frames.chunks_exact(len).map(|frame| {
        let mut word = [0; 8];
        word[..BYTES].copy_from_slice(&frame[start..][..BYTES]);
        // Align the sample with the top of the word.
        let bits = if BIG {
            u64::from_be_bytes(word)
        } else {
            u64::from_le_bytes(word) << (64 - 8 * BYTES)
        };
        match (FLOAT, BYTES) {
            (true, 4) => f32::from_bits((bits >> 32) as u32),
            (true, _) => f64::from_bits(bits) as f32,
            (false, _) => bits as i64 as f32 / -(i64::MIN as f32),
        }
    }));
}

pub struct PcmReader<R> {
    pub samples: io::Take<R>,
    encoding: Encoding,
    bytes: Vec<u8>,
}

impl<R: Read> PcmReader<R> {
    pub fn new(samples: R, len: Option<u64>, encoding: Encoding) -> Self {
        Self { samples: samples.take(len.unwrap_or(u64::MAX)), encoding, bytes: Vec::new() }
    }
}

impl<R: Read + Send> SampleReader for PcmReader<R> {
    fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let frame_bytes = self.encoding.bytes * queue.len();
        let frames = (BYTES_AT_ONCE / frame_bytes).clamp(1, MOST_FRAMES_AT_ONCE);
        self.bytes.clear();
        self.samples.by_ref().take((frames * frame_bytes) as u64).read_to_end(&mut self.bytes)?;
        for (channel, queue) in queue.iter_mut().enumerate() {
            (self.encoding.convert)(&self.bytes, frame_bytes, channel * self.encoding.bytes, queue);
        }
        Ok(!self.bytes.is_empty())
    }
}
