//! The role of each channel, as a file's metadata gives it: a loudspeaker, an Ambisonics component or an ear.

use earfield_dsp::{Ambisonics, Direction};

/// Loudspeakers by ffmpeg's names, in the order of a WAV file's channel mask.
#[rustfmt::skip]
const SPEAKER_NAMES: [&str; 18] = [
    "FL", "FR", "FC", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR", "TC", "TFL", "TFC", "TFR", "TBL", "TBC", "TBR",
];

/// Loudspeakers that have no bit in a channel mask, with their azimuths and elevations.
#[rustfmt::skip]
const OTHER_SPEAKERS: [(&str, f32, f32); 11] = [
    ("DL", 30.0, 0.0), ("DR", -30.0, 0.0), ("WL", 60.0, 0.0), ("WR", -60.0, 0.0), ("SDL", 90.0, 0.0), ("SDR", -90.0, 0.0),
    ("TSL", 90.0, 30.0), ("TSR", -90.0, 30.0), ("BFC", 0.0, -30.0), ("BFL", 45.0, -30.0), ("BFR", -45.0, -30.0),
];

/// The FuMa channels of an `.amb` file, for each channel count.
const FUMA_SETS: [&str; 9] = [
    "WXY",
    "WXYZ",
    "WXYUV",
    "WXYZUV",
    "WXYUVPQ",
    "WXYZUVPQ",
    "WXYZRSTUV",
    "WXYZRSTUVPQ",
    FUMA_LETTERS,
];
const FUMA_LETTERS: &str = "WXYZRSTUVKLMNOPQ";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A loudspeaker, by its bit in a channel mask. Its direction depends on which other loudspeakers there are.
    Speaker(usize),
    At(Direction),
    /// An Ambisonics component: its ACN, and the factor that converts it to SN3D.
    Ambix(usize, f32),
    /// A channel that goes straight to one ear: 0 is the left.
    Ear(usize),
    Unknown,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Roles {
    #[default]
    Unstated,
    /// The default layout of the format or the writing program for this channel count, so perhaps not the true one.
    Assumed(Vec<Role>),
    Stated(Vec<Role>),
    /// An AmbiX adaptor matrix: a row for each AmbiX channel, with the gain of each of the file's first channels.
    Adaptor(Vec<Vec<f32>>),
    /// The stated layout cannot be played, for this reason.
    Unplayable(String),
}

impl Role {
    /// The role of the channel that ffmpeg calls `name`.
    pub fn named(name: &str) -> Self {
        let name = if name == "LFE2" { "LFE" } else { name };
        let other = OTHER_SPEAKERS.iter().find(|speaker| speaker.0 == name);
        match (SPEAKER_NAMES.iter().position(|&known| known == name), other, name) {
            (Some(bit), ..) => Self::Speaker(bit),
            (_, Some(&(_, azimuth, elevation)), _) => Self::At(Direction::new(azimuth, elevation)),
            (.., "BIL") => Self::Ear(0),
            (.., "BIR") => Self::Ear(1),
            _ => name
                .strip_prefix("AMBI")
                .and_then(|acn| acn.parse().ok())
                .map_or(Self::Unknown, Self::sn3d),
        }
    }

    pub fn sn3d(acn: usize) -> Self {
        Self::Ambix(acn, 1.0)
    }

    pub fn n3d(acn: usize) -> Self {
        Self::Ambix(acn, ((2 * acn.isqrt() + 1) as f32).sqrt().recip())
    }

    /// The role of the FuMa (Furse-Malham) channel with this `letter`.
    pub fn fuma(letter: char) -> Self {
        let channel = FUMA_LETTERS
            .find(letter)
            .and_then(|channel| Ambisonics::fuma(3)?.to_ambix().nth(channel));
        channel.map_or(Self::Unknown, |(acn, factor)| Self::Ambix(acn, factor))
    }

    /// The roles of ffmpeg's channel `names`, separated by spaces.
    pub fn all_named(names: &str) -> Vec<Self> {
        names.split_whitespace().map(Self::named).collect()
    }
}

impl Roles {
    pub fn of_mask(mask: u64, channels: usize) -> Self {
        let roles: Vec<Role> = (0..SPEAKER_NAMES.len())
            .filter(|bit| mask >> bit & 1 == 1)
            .map(Role::Speaker)
            .collect();
        let fits = roles.len() == channels && mask >> SPEAKER_NAMES.len() == 0;
        match fits {
            // Many programs set as many of the lowest bits as there are channels.
            true if (mask + 1).is_power_of_two() => Self::Assumed(roles),
            true => Self::Stated(roles),
            false if mask == 0 || channels <= 2 => Self::Unstated,
            false => Self::Unplayable(format!(
                "its channel mask, {mask:#x}, does not fit its {channels} channels"
            )),
        }
    }

    /// Reads the tag `WAVEFORMATEXTENSIBLE_CHANNEL_MASK`. Returns `None` for any other `key`.
    pub fn of_tag(key: &str, value: &str, channels: usize) -> Option<Self> {
        if !key.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK") {
            return None;
        }
        let mask = u64::from_str_radix(value.to_lowercase().trim().strip_prefix("0x")?, 16).ok()?;
        Some(Self::of_mask(mask, channels).taken_as(Self::Stated))
    }

    /// The same roles as [`Self::Stated`] or [`Self::Assumed`], whichever they were. Other kinds stay as they are.
    pub fn taken_as(self, kind: fn(Vec<Role>) -> Self) -> Self {
        match self {
            Self::Stated(roles) | Self::Assumed(roles) => kind(roles),
            other => other,
        }
    }

    pub fn fuma(channels: usize) -> Self {
        match FUMA_SETS.iter().find(|set| set.len() == channels) {
            Some(letters) => Self::Stated(letters.chars().map(Role::fuma).collect()),
            None => Self::Unplayable(format!(
                "it has {channels} channels, and FuMa has 3 to 9, 11 or 16"
            )),
        }
    }

    pub fn ambix(channels: usize) -> Self {
        match channels >= 4 && channels.isqrt().pow(2) == channels {
            true => Self::Stated((0..channels).map(Role::sn3d).collect()),
            false => Self::Unplayable(format!(
                "it has {channels} channels, and AmbiX has 4, 9, 16, 25, 36, 49 or 64"
            )),
        }
    }

    /// Checks `roles` against the file: all unknown counts as unstated, and a wrong number of them as unplayable.
    pub fn stated(roles: Vec<Role>, channels: usize) -> Self {
        if roles.iter().all(|&role| role == Role::Unknown) {
            Self::Unstated
        } else if roles.len() == channels {
            Self::Stated(roles)
        } else {
            Self::Unplayable(format!("it describes {} channels and has {channels}", roles.len()))
        }
    }
}
