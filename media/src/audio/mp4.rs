//! Reads the channel metadata of an MP4 or QuickTime track that ffmpeg does not report.

use std::io::{Read, Seek};
use std::ops::Range;

use anyhow::Result;

use super::apple;
use super::bytes::{MOST_CHUNKS, big, find, read_at};
use super::roles::{Role, Roles};

/// The channel roles of the audio `track`, counted from 0. A compressed codec has its own channel order, so a
/// stored layout is used only if the track `is_pcm`.
pub fn roles(
    file: &mut (impl Read + Seek),
    track: usize,
    is_pcm: bool,
    channels: usize,
) -> Result<Option<Roles>> {
    let mut sound_tracks = Vec::new();
    for media in boxes(file, 0..u64::MAX, &[b"moov", b"trak", b"mdia"])? {
        if first(file, media.clone(), &[b"hdlr"])?.get(8..12) == Some(b"soun") {
            sound_tracks.push(media);
        }
    }
    let Some(media) = sound_tracks.get(track) else { return Ok(None) };
    let notes = first(file, 0..u64::MAX, &[b"moov", b"udta"])?;
    let description = first(file, media.clone(), &[b"minf", b"stbl", b"stsd"])?;
    // Where the boxes in a sample description start depends on its version and on the brand.
    let inside = |name: &[u8]| {
        let start = find(&description, name)?.checked_sub(4)?;
        description.get(start + 8..start + big(&description, start..start + 4) as usize)
    };
    let layout = inside(b"chan").filter(|_| is_pcm).and_then(|layout| layout.get(4..));
    let layout = layout.map(|layout| apple::roles(layout, channels, &notes));
    Ok(inside(b"SA3D").map(|spatial| ambisonics(spatial, channels)).or(layout))
}

/// Reads Google's spatial audio box: AmbiX, perhaps followed by a head-locked stereo pair.
fn ambisonics(spatial: &[u8], channels: usize) -> Roles {
    let components = (big(spatial, 2..6).min(255) as usize + 1).pow(2);
    let (channel_map, _) = spatial.get(12..).unwrap_or_default().as_chunks::<4>();
    let mut roles = vec![Role::Unknown; channels];
    for (place, channel) in channel_map.iter().take(components + 2).enumerate() {
        if let Some(role) = roles.get_mut(big(channel, 0..4) as usize) {
            *role = place.checked_sub(components).map_or(Role::sn3d(place), Role::Ear);
        }
    }
    Roles::stated(roles, channels)
}

fn first(file: &mut (impl Read + Seek), within: Range<u64>, path: &[&[u8; 4]]) -> Result<Vec<u8>> {
    let found = boxes(file, within, path)?.into_iter().next().unwrap_or_default();
    Ok(read_at(file, found.start, found.end - found.start)?)
}

/// The byte ranges of the contents of all boxes that the nested names in `path` lead to.
fn boxes(
    file: &mut (impl Read + Seek),
    within: Range<u64>,
    path: &[&[u8; 4]],
) -> Result<Vec<Range<u64>>> {
    let Some((name, rest)) = path.split_first() else { return Ok(vec![within]) };
    let (mut found, mut start) = (Vec::new(), within.start);
    for _ in 0..MOST_CHUNKS {
        let header = read_at(file, start, 16)?;
        let (size, header_len) = match big(&header, 0..4) {
            0 => (within.end - start, 8),
            1 => (big(&header, 8..16), 16),
            size => (size, 8),
        };
        if header.len() < 8 || !(header_len..=within.end - start).contains(&size) {
            break;
        }
        if header[4..8] == **name {
            found.extend(boxes(file, start + header_len..start + size, rest)?);
        }
        start += size;
    }
    Ok(found)
}
