//! Channel roles from the track names that field recorders and editors put in a WAV file's `iXML` or `bext` chunk.

use super::roles::{Role, Roles};
use crate::xml;

/// Each entry is ffmpeg's name for a loudspeaker, followed by the other names in use for it.
#[rustfmt::skip]
const SYNONYMS: [&str; 19] = [
    "FL L LEFT", "FR R RIGHT", "FC C CENTRE CENTER", "LFE", "SL LS LSS", "SR RS RSS", "BL LRS LSR RLS LR LB",
    "BR RRS RSR RR RB", "BC CS", "FLC LC", "FRC RC", "WL LW", "WR RW", "TFL LTF LFH", "TFR RTF RFH",
    "TSL LTM LTS", "TSR RTM RTS", "TBL LTR LTB LRH", "TBR RTR RTB RRH",
];

pub fn in_ixml(chunk: &[u8], channels: usize) -> Roles {
    let mut tracks = Vec::new();
    // A damaged chunk is not an error: it holds mostly notes, and only the names are lost.
    _ = xml::read(chunk, |_, element| {
        if element.name != "TRACK" {
            return Ok(Some(element));
        }
        let text = |name| element.child(name).map(|child| child.text().to_owned());
        let number = text("INTERLEAVE_INDEX").and_then(|number| number.parse().ok());
        tracks.push((number.unwrap_or(tracks.len() + 1), [text("FUNCTION"), text("NAME")]));
        Ok(None)
    });
    tracks.sort_by_key(|track| track.0);
    let by = |field: usize| {
        roles(tracks.iter().map(|track| track.1[field].as_deref().unwrap_or_default()), channels)
    };
    by(0).or_else(|| by(1)).unwrap_or_default()
}

/// The description has lines such as `zTRK1=W`.
pub fn in_bext(chunk: &[u8], channels: usize) -> Roles {
    let description = String::from_utf8_lossy(&chunk[..chunk.len().min(256)]);
    let lines = description.split(['\r', '\n', '\0']).filter_map(|line| line.split_once('='));
    let names = lines.filter(|(key, _)| key.get(1..4) == Some("TRK")).map(|line| line.1);
    roles(names, channels).unwrap_or_default()
}

/// Returns `None` unless every channel has a known name, and no two have the same role.
fn roles<'a>(names: impl Iterator<Item = &'a str>, channels: usize) -> Option<Roles> {
    let names: Vec<String> = names.map(|name| name.trim().to_uppercase()).collect();
    if names.len() != channels || !(3..=256).contains(&channels) {
        return None;
    }
    let roles: Vec<Role> = match names.join(" ").as_str() {
        "W Y Z X" => return Some(Roles::ambix(4)),
        "FLU FRD BLD BRU" => {
            let cause = "its channels are a microphone's capsules (A-format), which its maker's software must convert";
            return Some(Roles::Unplayable(cause.into()));
        }
        all if all.starts_with("W X Y") && all.len() == 2 * channels - 1 => {
            all.chars().step_by(2).map(Role::fuma).collect()
        }
        _ => names.iter().map(|name| role(name)).collect(),
    };
    let is_new =
        |place: usize| roles[place] != Role::Unknown && !roles[..place].contains(&roles[place]);
    (0..channels).all(is_new).then_some(Roles::Stated(roles))
}

fn role(name: &str) -> Role {
    if let Some(rest) = name.strip_prefix("ACN") {
        let (acn, level) = rest.split_once('-').unwrap_or((rest, "SN3D"));
        return acn
            .trim()
            .parse()
            .map_or(Role::Unknown, if level == "N3D" { Role::n3d } else { Role::sn3d });
    }
    let names = SYNONYMS.iter().find(|names| names.split(' ').any(|known| known == name));
    names.and_then(|names| names.split(' ').next()).map_or(Role::Unknown, Role::named)
}
