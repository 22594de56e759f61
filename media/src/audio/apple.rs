//! Core Audio's channel layout, as CAF, AIFF and QuickTime files store it.

use std::io::{Read, Seek};

use anyhow::Result;
use earfield_dsp::Direction;

use super::bytes::{MOST_CHUNKS, big, find, read_at};
use super::roles::{Role, Roles};

/// The upper 16 bits of each layout tag, and that layout's channels by ffmpeg's names.
#[rustfmt::skip]
const TAGS: &[(u64, &str)] = &[
    (100, "FC"), (101, "FL FR"), (102, "BIL BIR"), (103, "FL FR"), (105, "FL FR"), (106, "BIL BIR"),
    (108, "FL FR BL BR"), (109, "FL FR BL BR FC"), (110, "FL FR BL BR FC BC"), (111, "FL FR BL BR FC BC WL WR"),
    (112, "FL FR BL BR TFL TFR TBL TBR"), (113, "FL FR FC"), (114, "FC FL FR"), (115, "FL FR FC BC"), (116, "FC FL FR BC"),
    (117, "FL FR FC SL SR"), (118, "FL FR SL SR FC"), (119, "FL FC FR SL SR"), (120, "FC FL FR SL SR"),
    (121, "FL FR FC LFE SL SR"), (122, "FL FR SL SR FC LFE"), (123, "FL FC FR SL SR LFE"), (124, "FC FL FR SL SR LFE"),
    (125, "FL FR FC LFE SL SR BC"), (126, "FL FR FC LFE SL SR FLC FRC"), (127, "FC FLC FRC FL FR SL SR LFE"),
    (128, "FL FR FC LFE SL SR BL BR"), (129, "FL FR SL SR FC LFE FLC FRC"), (130, "FL FR FC LFE SL SR DL DR"),
    (131, "FL FR BC"), (132, "FL FR SL SR"), (133, "FL FR LFE"), (134, "FL FR LFE BC"), (135, "FL FR LFE SL SR"),
    (136, "FL FR FC LFE"), (137, "FL FR FC LFE BC"), (138, "FL FR SL SR LFE"), (139, "FL FR SL SR FC BC"),
    (140, "FL FR SL SR FC BL BR"), (141, "FC FL FR SL SR BC"), (142, "FC FL FR SL SR BC LFE"), (143, "FC FL FR SL SR BL BR"),
    (144, "FC FL FR SL SR BL BR BC"), (148, "FL FR SL SR FC FLC FRC"), (149, "FC LFE"), (150, "FL FC FR"), (151, "FL FC FR BC"),
    (152, "FL FC FR LFE"), (153, "FL FR BC LFE"), (154, "FL FC FR BC LFE"), (155, "FL FC FR SL SR BC"),
    (156, "FL FC FR SL SR BL BR"), (157, "FL FC FR SL SR LFE BC"), (160, "FL FC FR SL SR LFE BL BR"),
    (183, "FC FL FR SL SR BL BR LFE"), (184, "FC FL FR SL SR LFE TFL TFR"), (185, "FL FR BL BR"), (186, "FL FR FC BL BR"),
    (187, "FL FR FC LFE BL BR"), (188, "FL FR FC LFE BC SL SR"), (189, "FL FR FC LFE BL BR SL SR"),
    (192, "FL FR FC LFE SL SR BL BR TFL TFR TBL TBR"), (193, "FL FR FC LFE SL SR BL BR WL WR TFL TFR TSL TSR TBL TBR"),
    (194, "FL FR FC LFE SL SR TSL TSR"), (195, "FL FR FC LFE SL SR TFL TFR TBL TBR"), (196, "FL FR FC LFE SL SR BL BR TSL TSR"),
];
/// Before version 7, ffmpeg wrote these tags over channels in the order of a WAV file.
const MISUSED_TAGS: [u64; 3] = [125, 126, 128];

/// Channel labels 1 to 18 are a WAV channel mask's bits plus one. These are the other labels.
#[rustfmt::skip]
const LABELS: &[(u64, &str)] = &[
    (33, "BL"), (34, "BR"), (35, "WL"), (36, "WR"), (37, "LFE"), (38, "DL"), (39, "DR"), (42, "FC"), (49, "TSL"), (51, "TSR"),
    (52, "TBL"), (53, "TBC"), (54, "TBR"), (208, "BIL"), (209, "BIR"), (301, "BIL"), (302, "BIR"),
];

/// Reads a `layout` structure. `notes` is any text of the file that may name the program that wrote it.
pub fn roles(layout: &[u8], channels: usize, notes: &[u8]) -> Roles {
    let (tag, count) = (big(layout, 0..2), big(layout, 2..4) as usize);
    let roles = match tag {
        0 => described(layout.get(12..).unwrap_or_default().as_chunks().0),
        1 => return Roles::of_mask(big(layout, 4..8), channels),
        107 => return Roles::fuma(channels),
        147 | 0xffff => return Roles::Unstated,
        190 => (0..count).map(Role::sn3d).collect(),
        191 => (0..count).map(Role::n3d).collect(),
        _ => match TAGS.iter().find(|known| known.0 == tag) {
            Some((_, names)) => Role::all_named(names),
            None => {
                return Roles::Unplayable(format!(
                    "its channel layout is Core Audio's number {tag}, which is not known"
                ));
            }
        },
    };
    let is_old_ffmpeg = find(notes, b"Lavf").is_some_and(|start| notes[start + 4..] < b"61"[..]);
    if MISUSED_TAGS.contains(&tag) && is_old_ffmpeg {
        let bit = |role: &Role| if let Role::Speaker(bit) = role { 1 << bit } else { 0 };
        return Roles::of_mask(roles.iter().map(bit).sum(), channels);
    }
    Roles::stated(roles, channels)
}

fn described(descriptions: &[[u8; 20]]) -> Vec<Role> {
    let has_rears = descriptions.iter().any(|each| big(each, 0..4) == 33);
    let role = |each: &[u8; 20]| {
        let (label, flags) = (big(each, 0..4), big(each, 4..8));
        let [a, b, c] = [8, 12, 16].map(|start| f32::from_bits(big(each, start..start + 4) as u32));
        match label {
            5 | 6 if has_rears => Role::Speaker(label as usize + 4),
            1..=18 => Role::Speaker(label as usize - 1),
            100 if !(a + b + c).is_finite() => Role::Unknown,
            // Both the azimuth and x grow to the right.
            100 if flags & 2 != 0 => Role::At(Direction::new(-a, b)),
            100 if flags & 1 != 0 => Role::At(Direction::from_xyz([b, -a, c])),
            200..=203 => Role::fuma(['W', 'X', 'Y', 'Z'][label as usize - 200]),
            0x2_0000..0x3_0000 => Role::sn3d(label as usize & 0xffff),
            0x3_0000..0x4_0000 => Role::n3d(label as usize & 0xffff),
            _ => LABELS
                .iter()
                .find(|known| known.0 == label)
                .map_or(Role::Unknown, |known| Role::named(known.1)),
        }
    };
    descriptions.iter().map(role).collect()
}

/// Reads the layout in the `CHAN` chunk of an AIFF file.
pub fn in_aiff(file: &mut (impl Read + Seek), channels: usize) -> Result<Roles> {
    let mut start = 12;
    for _ in 0..MOST_CHUNKS {
        let header = read_at(file, start, 8)?;
        let size = big(&header, 4..8);
        match header.get(..4) {
            Some(b"CHAN") => return Ok(roles(&read_at(file, start + 8, size)?, channels, b"")),
            Some(_) => start += 8 + size + size % 2,
            None => break,
        }
    }
    Ok(Roles::Unstated)
}
