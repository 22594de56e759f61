//! Reads WAV files of plain samples: RIFF, extensible, BWF and RF64, from a file or a pipe.
//!
//! The general decoder takes neither RF64 nor a file with no length, and it makes up a channel mask
//! where there is none, which would hide that a layout is unknown.

use std::io::{self, Read};

use anyhow::{Context, Result, bail, ensure};

use super::{Channels, Format};

const FRAMES_AT_ONCE: usize = 4096;
/// Writers that cannot go back put one of these, or nearly, where the length belongs.
const UNKNOWN_LENGTHS: [u32; 3] = [u32::MAX, 0x7fff_ffff, 0x7fff_f000];

pub fn is_wav(start: &[u8]) -> bool {
    [b"RIFF", b"RF64", b"BW64"].iter().any(|tag| start.starts_with(*tag))
        && start.get(8..12) == Some(b"WAVE")
}

pub struct WavReader {
    pub(super) format: Format,
    samples: io::Take<Box<dyn Read>>,
    sample_bytes: usize,
    convert: fn(&[u8]) -> f32,
    bytes: Vec<u8>,
}

/// The little-endian number in `bytes`.
fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

impl WavReader {
    /// Reads the header. `None` means that the samples are compressed.
    pub fn open(mut stream: Box<dyn Read>) -> Result<Option<Self>> {
        let mut read = |len: u64| -> Result<Vec<u8>> {
            let mut bytes = Vec::new();
            stream.by_ref().take(len).read_to_end(&mut bytes)?;
            ensure!(
                bytes.len() as u64 == len,
                "it is a WAV file that ends before its samples start"
            );
            Ok(bytes)
        };
        // Of the bytes that the whole file claims, those after the chunks read so far.
        let mut rest = number(&read(12)?[4..8]).saturating_sub(4);
        let (mut description, mut long_size) = (None, None);
        let data_bytes = loop {
            let header = read(8)?;
            let size = number(&header[4..]);
            rest = rest.saturating_sub(8 + size + size % 2);
            let is_unknown =
                UNKNOWN_LENGTHS.iter().any(|&unknown| u64::from(unknown).abs_diff(size) < 256);
            match &header[..4] {
                b"data" if is_unknown => break long_size.filter(|&size| size > 0),
                // With a size of 0 it is unfinished, unless a few tags are said to follow.
                b"data" => {
                    break Some(size).filter(|&size| size > 0 || (1..1 << 24).contains(&rest));
                }
                b"fmt " => description = Some(read(size + size % 2)?),
                b"ds64" => long_size = read(size + size % 2)?.get(8..16).map(number),
                _ => drop(read(size + size % 2)?),
            }
        };

        let description = description
            .filter(|bytes| bytes.len() >= 16)
            .context("it is a WAV file with no format")?;
        let field = |range: std::ops::Range<usize>| description.get(range).map_or(0, number);
        let is_extensible = field(0..2) == 0xfffe;
        let (channels, frame_bytes) = (field(2..4) as usize, field(12..14) as usize);
        ensure!(channels > 0, "it has no channels");
        let convert: fn(&[u8]) -> f32 =
            match (if is_extensible { field(24..26) } else { field(0..2) }, frame_bytes / channels)
            {
                (1, 1) => |bytes| f32::from(bytes[0]) / 128.0 - 1.0,
                (1, 2..=8) => |bytes| {
                    (number(bytes) << (64 - 8 * bytes.len())) as i64 as f32 / -(i64::MIN as f32)
                },
                (3, 4) => |bytes| f32::from_bits(number(bytes) as u32),
                (3, 8) => |bytes| f64::from_bits(number(bytes)) as f32,
                (1 | 3, bytes) => bail!("it is a WAV file with samples of {bytes} bytes"),
                _ => return Ok(None),
            };
        ensure!(
            frame_bytes.is_multiple_of(channels),
            "it is a WAV file whose frames do not fit its channels"
        );
        Ok(Some(Self {
            format: Format {
                sample_rate: field(4..8) as u32,
                channels,
                channel_mask: if is_extensible { field(20..24) as u32 } else { 0 },
                frames: data_bytes.map(|bytes| bytes / frame_bytes as u64),
                is_length_a_guess: false,
            },
            samples: stream.take(data_bytes.unwrap_or(u64::MAX)),
            sample_bytes: frame_bytes / channels,
            convert,
            bytes: Vec::new(),
        }))
    }

    /// Adds some samples to `queue`. Returns false at the end of the file.
    pub fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let frame_bytes = self.sample_bytes * queue.len();
        self.bytes.clear();
        self.samples
            .by_ref()
            .take((FRAMES_AT_ONCE * frame_bytes) as u64)
            .read_to_end(&mut self.bytes)?;
        for (channel, queue) in queue.iter_mut().enumerate() {
            let samples = self
                .bytes
                .chunks_exact(frame_bytes)
                .map(|frame| &frame[channel * self.sample_bytes..][..self.sample_bytes]);
            queue.extend(samples.map(self.convert));
        }
        Ok(!self.bytes.is_empty())
    }
}
