//! The presets that come with Earfield. None sets the gain, which belongs to the mix, and none is nearer than 1 m,
//! which would be louder.

use super::{Preset, PresetValues};
use crate::controls::OFF_DB;
use crate::controls::SourceControl::{self, *};
use crate::path::Shape;

pub struct FactoryPreset {
    /// What CLAP hosts load it by. Hosts store the key, so it never changes.
    pub key: &'static str,
    pub name: &'static str,
    /// A sentence for a tooltip and for a host's browser.
    pub about: &'static str,
    /// Plain values. The other controls go to their defaults.
    settings: &'static [(SourceControl, f32)],
}

#[rustfmt::skip]
pub const FACTORY_PRESETS: [FactoryPreset; 12] = [
    FactoryPreset {
        key: "default", name: "Default",
        about: "Straight ahead and still, as when it was new.",
        settings: &[],
    },
    FactoryPreset {
        key: "lead-vocal", name: "Lead Vocal",
        about: "Ahead and narrow, with a plainer tone and less of the room.",
        settings: &[(Width, 30.0), (Centre, 100.0), (Tone, 60.0), (RoomSend, -6.0)],
    },
    FactoryPreset {
        key: "kick", name: "Kick",
        about: "A point ahead with no room. Both ears get the same below 150 Hz.",
        settings: &[(Width, 0.0), (Tone, 30.0), (DirectBass, 150.0), (RoomSend, OFF_DB)],
    },
    FactoryPreset {
        key: "bass", name: "Bass",
        about: "A point ahead with little room. Both ears get the same below 120 Hz.",
        settings: &[(Width, 0.0), (Tone, 50.0), (DirectBass, 120.0), (RoomSend, -15.0)],
    },
    FactoryPreset {
        key: "drum-kit", name: "Drum Kit",
        about: "A stereo kit across the front. Both ears get the same below 100 Hz.",
        settings: &[(Width, 90.0), (Centre, 100.0), (Tone, 70.0), (DirectBass, 100.0)],
    },
    FactoryPreset {
        key: "wide-pad", name: "Wide Pad",
        about: "A stereo sound from side to side, a little raised, with more of the room.",
        settings: &[(Width, 150.0), (Elevation, 15.0), (Centre, 0.0), (RoomSend, 3.0)],
    },
    FactoryPreset {
        key: "overhead", name: "Overhead",
        about: "High above the head.",
        settings: &[(Width, 120.0), (Elevation, 70.0), (Centre, 0.0)],
    },
    FactoryPreset {
        key: "far-away", name: "Far Away",
        about: "At 8 m: quieter and duller, with more of the room.",
        settings: &[(Width, 20.0), (Distance, 8.0)],
    },
    FactoryPreset {
        key: "narrator", name: "Narrator",
        about: "A point that stays ahead however the head turns, with no room.",
        settings: &[(Width, 0.0), (Tone, 40.0), (HeadLocked, 1.0), (RoomSend, OFF_DB)],
    },
    FactoryPreset {
        key: "orbit", name: "Orbit",
        about: "Goes round the head once in four bars, as the song plays.",
        settings: &[(Width, 0.0), (Spin, 0.25)],
    },
    FactoryPreset {
        key: "fly-by", name: "Fly-by",
        about: "Passes 2 m ahead from left to right every two bars, as the song plays.",
        settings: &[
            (Width, 0.0), (Distance, 2.0), (Doppler, 100.0),
            (Path, Shape::FlyBy as u8 as f32), (PathSize, 15.0), (PathLength, 2.0),
        ],
    },
    FactoryPreset {
        key: "drift", name: "Drift",
        about: "Wanders slowly about the front, as the song plays.",
        settings: &[
            (Width, 30.0), (Distance, 1.5),
            (Path, Shape::Wander as u8 as f32), (PathSize, 1.5), (PathLength, 8.0),
        ],
    },
];

impl FactoryPreset {
    pub fn preset(&self) -> Preset {
        let settings = self.settings.iter().copied().collect();
        Preset { name: self.name.into(), values: PresetValues { settings, drawn_path: None } }
    }
}
