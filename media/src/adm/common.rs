//! The channels that a file may use without defining them (ITU-R BS.2094), and loudspeakers' labels.

use earfield_dsp::Direction;

use super::block::{AdmCoordinates, Block};
use super::channel::{Channel, Kind};
use crate::audio::Role;

/// The labels of the common channel formats, from `AC_00010001` on.
#[rustfmt::skip]
const SPEAKERS: [&str; 40] = [
    "M+030", "M-030", "M+000", "LFE", "M+110", "M-110", "M+022.5", "M-022.5", "M+180", "M+090",
    "M-090", "T+000", "U+030", "U+000", "U-030", "U+110", "U+180", "U-110", "U+090", "U-090",
    "B+000", "B+045", "B-045", "M+060", "M-060", "M+135", "M-135", "M+135", "M-135", "U+135",
    "U-135", "LFEL", "LFER", "U+045", "U-045", "M+025", "M-025", "M+045", "M-045", "UH+180",
];

/// What Dolby Atmos masters call the loudspeakers of their beds.
#[rustfmt::skip]
const ATMOS_LABELS: [(&str, &str); 11] = [
    ("RC_L", "M+030"), ("RC_R", "M-030"), ("RC_C", "M+000"), ("RC_Ls", "M+110"), ("RC_Rs", "M-110"), ("RC_Lss", "M+090"),
    ("RC_Rss", "M-090"), ("RC_Lrs", "M+135"), ("RC_Rrs", "M-135"), ("RC_Lts", "U+090"), ("RC_Rts", "U-090"),
];

/// The direction of the loudspeaker with this `label`, which is a layer and an azimuth such as `M+030`, perhaps at
/// the end of a URN.
pub fn direction(label: &str) -> Option<Direction> {
    let label = label.rsplit(':').next()?;
    let label = ATMOS_LABELS.iter().find(|known| known.0 == label).map_or(label, |known| known.1);
    let (layer, azimuth) = label.split_at(label.find(['+', '-'])?);
    let layers = [("B", -30.0), ("M", 0.0), ("U", 30.0), ("UH", 45.0), ("T", 90.0)];
    let azimuth = azimuth.parse().ok().filter(|azimuth: &f32| azimuth.abs() <= 180.0)?;
    Some(Direction::new(azimuth, layers.iter().find(|known| known.0 == layer)?.1))
}

pub fn harmonic(acn: usize, normalisation: &str) -> Role {
    match normalisation {
        "SN3D" => Role::sn3d(acn),
        "N3D" => Role::n3d(acn),
        "FuMa" => {
            let mut all = "WXYZRSTUVKLMNOPQ".chars().map(Role::fuma);
            all.find(|role| matches!(role, Role::Ambix(own, _) if *own == acn))
                .unwrap_or(Role::Unknown)
        }
        _ => Role::Unknown,
    }
}

pub fn channel(id: &str) -> Option<Channel> {
    let number = u32::from_str_radix(id.strip_prefix("AC_")?, 16).ok()?;
    let (place, mut block) = ((number as usize & 0xff).checked_sub(1)?, Block::default());
    let kind = match number >> 8 {
        0x100 if SPEAKERS.get(place)?.starts_with("LFE") => Kind::Lfe,
        0x100 => {
            block.position = AdmCoordinates::Polar(direction(SPEAKERS[place])?);
            Kind::Speaker
        }
        0x400..=0x402 => Kind::Harmonic(
            place,
            Some(["SN3D", "N3D", "FuMa"][(number >> 8) as usize - 0x400].into()),
        ),
        0x500 if place < 2 => Kind::Ear(place),
        0x200..0x210 => Kind::Other("a matrix"),
        _ => return None,
    };
    Some(Channel { name: id.into(), kind, blocks: [block].into(), unrendered: Default::default() })
}
