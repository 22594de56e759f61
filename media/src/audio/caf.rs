//! The chunks of a Core Audio file, and the AmbiX format that is built on it.

use std::io::{Read, Seek};

use anyhow::{Context, Result, ensure};

use super::bytes::{MOST_CHUNKS, big, little, read_at};
use super::pcm::{Encoding, Header, Kind};
use super::roles::{Role, Roles};
use super::{Format, apple};

/// The UUIDs that mark an AmbiX adaptor matrix: the current one, and that of early files.
const ADAPTOR_IDS: [&[u8; 16]; 2] =
    [b"\x1a\xd3\x18\xc3\x00\xe5\x55\x76\xbe\x2d\x0d\xca\x24\x60\xbc\x89", b"IEM.AT/AMBIX/XML"];
const MOST_CHANNELS: u64 = 65_535;

pub fn read(file: &mut (impl Read + Seek)) -> Result<Header> {
    let (mut description, mut layout, mut adaptor, mut notes) =
        (Vec::new(), None, None, Vec::new());
    let (mut next, mut data) = (8, None);
    for _ in 0..MOST_CHUNKS {
        let header = read_at(file, next, 12)?;
        let (start, size) = (next + 12, big(&header, 4..12));
        match header.get(..4).filter(|_| header.len() == 12) {
            None => break,
            Some(b"desc") => description = read_at(file, start, size)?,
            Some(b"chan") => layout = Some(read_at(file, start, size)?),
            Some(b"info") => notes = read_at(file, start, size)?,
            Some(b"uuid") => {
                let contents = read_at(file, start, size)?;
                adaptor = ADAPTOR_IDS
                    .iter()
                    .find_map(|id| Some(contents.strip_prefix(*id)?.to_vec()))
                    .or(adaptor);
            }
            // The samples follow a count of edits. A size of -1 is unknown.
            Some(b"data") => {
                data = Some((start + 4, size.checked_sub(4).filter(|_| size != u64::MAX)))
            }
            Some(_) => {}
        }
        next = start.saturating_add(size).min(1 << 62);
    }
    let (start, bytes) = data.context("it is a CAF file that ends before its samples start")?;
    let field = |range| big(&description, range);
    ensure!(
        (1..=MOST_CHANNELS).contains(&field(24..28)),
        "it is a CAF file with no format, or no channels"
    );
    let (channels, frame_bytes, flags) =
        (field(24..28) as usize, field(16..20) as usize, field(12..16));
    let kind = if flags & 1 == 1 { Kind::Float } else { Kind::Signed };
    let is_pcm =
        description[8..12] == *b"lpcm" && frame_bytes as u64 * 8 == field(28..32) * channels as u64;
    let encoding =
        is_pcm.then(|| Encoding::new(kind, frame_bytes / channels, flags & 2 == 0)).transpose()?;
    let roles = match (adaptor, layout, Roles::ambix(channels)) {
        (Some(adaptor), ..) => matrix(&adaptor, channels)
            .unwrap_or(Roles::Unplayable("its AmbiX adaptor matrix is damaged".into())),
        (_, Some(layout), _) => apple::roles(&layout, channels, &notes),
        // A basic AmbiX file has no marker. It is recognised by its channel count and by having no layout.
        (.., Roles::Stated(_)) => Roles::Assumed((0..channels).map(Role::sn3d).collect()),
        _ => Roles::Unstated,
    };
    let format = Format {
        encoding: encoding.map(|encoding| encoding.describe("CAF")).unwrap_or_default(),
        sample_rate: f64::from_bits(field(0..8)).round() as u32,
        channels,
        roles,
        frames: encoding.and(bytes).map(|bytes| bytes / frame_bytes as u64),
        ..Format::default()
    };
    Ok(Header { format, encoding, start, bytes })
}

/// Reads an adaptor matrix: the numbers of rows and columns, then the gains, in either byte order.
fn matrix(bytes: &[u8], channels: usize) -> Option<Roles> {
    let number = if big(bytes, 0..4) <= MOST_CHANNELS { big } else { little };
    let (rows, columns) = (number(bytes, 0..4) as usize, number(bytes, 4..8) as usize);
    let words = bytes.get(8..)?.as_chunks::<4>().0.get(..rows.checked_mul(columns)?)?;
    let gains: Vec<f32> =
        words.iter().map(|word| f32::from_bits(number(word, 0..4) as u32)).collect();
    let is_whole =
        rows > 0 && (1..=channels).contains(&columns) && gains.iter().all(|gain| gain.is_finite());
    is_whole.then(|| Roles::Adaptor(gains.chunks(columns).map(Vec::from).collect()))
}
