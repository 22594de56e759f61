//! The chunks of a WAV file: RIFF, extensible, BWF, RF64, BW64 or Wave64.
//!
//! This is not left to `symphonia`, which takes neither RF64 nor a file with no length, and it makes up a channel mask
//! where there is none, which would hide that a layout is unknown.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::bytes::{MOST_CHUNKS, find, little, read_at};
use super::pcm::{Encoding, Header, Kind, PcmReader};
use super::roles::Roles;
use super::{Channels, Format, SampleReader, track_names};

/// Programs that write to a pipe put one of these values, or one close to it, in place of the length.
const UNKNOWN_LENGTHS: [u64; 3] = [0xffff_ffff, 0x7fff_ffff, 0x7fff_f000];
/// Fewer stray bytes than this after the samples are taken for a tag or for padding.
const MOST_STRAY_BYTES: u64 = 1 << 16;
/// The middle of the format's GUID in an `.amb` file.
const B_FORMAT: &[u8] = b"\x21\x07\xd3\x11\x86\x44";

pub fn is_wav(start: &[u8]) -> bool {
    let is_riff = [b"RIFF", b"RF64", b"BW64"].iter().any(|tag| start.starts_with(*tag));
    (is_riff && start.get(8..12) == Some(b"WAVE"))
        || (start.starts_with(b"riff") && start.get(24..28) == Some(b"wave"))
}

fn is_chunk(header: &[u8]) -> bool {
    header.len() >= 8
        && header[..3].iter().all(u8::is_ascii_alphanumeric)
        && (32..127).contains(&header[3])
}

/// Where a file's ADM chunks (ITU-R BS.2088) are.
pub struct AdmChunks {
    pub path: PathBuf,
    /// The contents of `chna`.
    pub tracks: Vec<u8>,
    /// The byte range of the `axml` chunk, or else of `bxml`, its compressed form.
    pub xml: Option<Range<u64>>,
    pub is_compressed: bool,
    /// Whether the file has an `sxml` chunk, which holds serial ADM.
    pub is_serial: bool,
}

struct Chunk {
    name: [u8; 4],
    start: u64,
    size: u64,
}

/// Reads the header. `len` is the file's length; it is `None` for a pipe, of which `file` holds only the start.
pub fn read(file: &mut (impl Read + Seek), len: Option<u64>) -> Result<Header> {
    let is_wave64 = read_at(file, 0, 4)? == b"riff";
    let mut warnings = Vec::new();
    let (chunks, bytes) = chunks(file, is_wave64, len, &mut warnings)?;
    let named = |name: &[u8; 4]| chunks.iter().find(|chunk| chunk.name == *name);
    let start =
        named(b"data").context("it is a WAV file that ends before its samples start")?.start;
    let mut contents =
        |name| named(name).map_or(Ok(Vec::new()), |chunk| read_at(file, chunk.start, chunk.size));

    let description = contents(b"fmt ")?;
    ensure!(description.len() >= 16, "it is a WAV file with no format");
    let field = |range| little(&description, range);
    let (channels, frame_bytes, is_extensible) =
        (field(2..4) as usize, field(12..14) as usize, field(0..2) == 0xfffe);
    ensure!(channels > 0, "it has no channels");
    let kind = match (field(if is_extensible { 24..26 } else { 0..2 }), frame_bytes / channels) {
        (1, 1) => Some(Kind::Unsigned),
        (1, _) => Some(Kind::Signed),
        (3, _) => Some(Kind::Float),
        _ => None,
    };
    let encoding =
        kind.map(|kind| Encoding::new(kind, frame_bytes / channels, false)).transpose()?;
    ensure!(
        encoding.is_none() || frame_bytes.is_multiple_of(channels),
        "it is a WAV file whose frames do not fit its channels"
    );
    let is_b_format = description.get(28..34) == Some(B_FORMAT);
    let stated = [
        if is_b_format { Roles::fuma(channels) } else { Roles::Unstated },
        track_names::in_ixml(&contents(b"iXML")?, channels),
        track_names::in_bext(&contents(b"bext")?, channels),
        Roles::of_mask(if is_extensible { field(20..24) } else { 0 }, channels),
    ];
    let xml = named(b"axml").or(named(b"bxml"));
    let adm = AdmChunks {
        path: PathBuf::new(),
        tracks: contents(b"chna")?,
        xml: xml.map(|chunk| chunk.start..chunk.start.saturating_add(chunk.size)),
        is_compressed: named(b"axml").is_none(),
        is_serial: named(b"sxml").is_some(),
    };
    let has_adm = adm.xml.is_some() || adm.is_serial || named(b"chna").is_some();
    let container = if is_wave64 { "Wave64" } else { "WAV" };
    let format = Format {
        encoding: encoding.map(|encoding| encoding.describe(container)).unwrap_or_default(),
        sample_rate: field(4..8) as u32,
        channels,
        roles: stated.into_iter().find(|roles| *roles != Roles::Unstated).unwrap_or_default(),
        frames: encoding.and(bytes).map(|bytes| bytes / frame_bytes as u64),
        adm: has_adm.then_some(adm),
        warnings,
        ..Format::default()
    };
    Ok(Header { format, encoding, start, bytes })
}

/// Lists the chunks that can be reached. Also returns the length of the samples in bytes, if that is known.
fn chunks(
    file: &mut (impl Read + Seek),
    is_wave64: bool,
    len: Option<u64>,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Chunk>, Option<u64>)> {
    let (mut next, header_len, alignment) = if is_wave64 { (40, 24, 8) } else { (12_u64, 8, 2) };
    let stated_end = little(&read_at(file, 4, 4)?, 0..4) + 8;
    let (mut chunks, mut long_size, mut data_bytes) = (Vec::new(), None, None);
    loop {
        ensure!(chunks.len() < MOST_CHUNKS, "it has over {MOST_CHUNKS} chunks");
        let header = read_at(file, next, header_len)?;
        let Some(&name) = header.first_chunk().filter(|_| header.len() as u64 == header_len) else {
            break;
        };
        let size = if is_wave64 {
            little(&header, 16..24).saturating_sub(24)
        } else {
            little(&header, 4..8)
        };
        let mut chunk = Chunk { name, start: next + header_len, size };
        match &name {
            _ if data_bytes.is_some() && !is_chunk(&header) => break,
            b"RIFF" | b"data" if data_bytes.is_some() => {
                warnings.push("more sound is joined on after its end, and is not played".into());
                break;
            }
            b"ds64" => long_size = Some(little(&read_at(file, chunk.start, 16)?, 8..16)),
            b"data" => {
                let is_unknown = UNKNOWN_LENGTHS.iter().any(|unknown| unknown.abs_diff(size) < 256);
                // A size of 0 means an unfinished recording, unless the RIFF size says that a few tags follow.
                let has_only_tags = (1..1 << 24).contains(&stated_end.saturating_sub(chunk.start));
                data_bytes = match len {
                    _ if is_wave64 => Some(size).filter(|size| (1..1 << 62).contains(size)),
                    _ if is_unknown => long_size.filter(|&size| size > 0),
                    Some(len) if size > 0 || has_only_tags => {
                        true_size(file, &chunk, len, warnings)?
                    }
                    _ => Some(size).filter(|&size| size > 0 || has_only_tags),
                };
                chunk.size = data_bytes.filter(|_| len.is_some()).unwrap_or(u64::MAX);
            }
            _ => {}
        }
        let end = chunk.start.saturating_add(chunk.size).min(1 << 62);
        // Some writers leave out the byte that pads an odd size.
        let is_unpadded = !is_wave64
            && end % 2 == 1
            && is_chunk(&read_at(file, end, 8)?)
            && !is_chunk(&read_at(file, end + 1, 8)?);
        next = if is_unpadded { end } else { end + chunk.size.wrapping_neg() % alignment };
        chunks.push(chunk);
    }
    Ok((chunks, data_bytes))
}

/// The length of the samples in a file of `len` bytes, whose `data` may have a size that wrapped past
/// 4 GB, or one that a recorder never got to correct.
fn true_size(
    file: &mut (impl Read + Seek),
    data: &Chunk,
    len: u64,
    warnings: &mut Vec<String>,
) -> Result<Option<u64>> {
    let stray = len.saturating_sub(data.start + data.size);
    let size = data.size + (stray >> 32 << 32);
    let after = read_at(file, data.start + size, 9)?;
    let is_sound = |header: &[u8]| {
        !(header.starts_with(b"ID3") || is_chunk(header) && little(header, 4..8) <= stray)
    };
    if stray % (1 << 32) > MOST_STRAY_BYTES
        && is_sound(&after)
        && is_sound(after.get(1..).unwrap_or_default())
    {
        warnings.push("it goes on past the length that it states, and is played to its end".into());
        return Ok(None);
    }
    Ok(Some(size))
}

/// A WAV file from a pipe. Chunks after the samples arrive too late to be used, so ones that would matter are an
/// error.
pub struct Piped<R>(pub PcmReader<R>);

impl<R: Read + Send> SampleReader for Piped<R> {
    fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        if self.0.decode_into(queue)? {
            return Ok(true);
        }
        let mut after = Vec::new();
        self.0.samples.get_mut().take(MOST_STRAY_BYTES).read_to_end(&mut after)?;
        let has = |name: &[u8]| find(&after, name).is_some();
        ensure!(
            !(has(b"chna")
                || has(b"audioFormatExtended")
                || has(b"<TRACK_LIST>") && queue.len() > 2),
            "it describes its channels (ADM or iXML) only after the samples, too late for a pipe; name the file"
        );
        ensure!(
            (after.len() as u64) < MOST_STRAY_BYTES || is_chunk(&after) || is_chunk(&after[1..]),
            "it goes on past the length that it states, which a pipe shows too late; name the file"
        );
        Ok(false)
    }
}
