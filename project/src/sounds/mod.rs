//! A *sound* is a head tone, a centre and a room that are chosen together: Dry, Natural, or one that the user has
//! saved. A project stores only the values, so the current sound is found by comparing them.

mod saved;
#[cfg(test)]
mod tests;

use crate::controls::{ROOM_CONTROLS, room_values};
use crate::saved_files::{Named, SavedFiles};

/// What a menu shows while the values are those of no sound.
pub const CUSTOM: &str = "Custom";
/// What a menu shows while a measured room plays, with its own tone and reverb.
pub const MEASURED: &str = "Measured";

pub type NamedSound = Named<SoundValues>;
pub type SavedSounds = SavedFiles<SoundValues>;

/// Plain values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SoundValues {
    pub(crate) head_tone: f32,
    pub(crate) centre: Centre,
    /// For [`ROOM_CONTROLS`].
    pub(crate) room: [f32; ROOM_CONTROLS.len()],
}

/// What a sound does to Centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Centre {
    /// The parameter's default, which differs between a track and a mix.
    Default,
    Percent(f32),
    /// The sound was saved from tracks whose values differed, so each track keeps its own.
    Unchanged,
}

impl NamedSound {
    /// Dry and Natural, with the library's values.
    pub fn built_in() -> [Self; 2] {
        let of_library = |name: &str, sound: earfield_dsp::Sound, centre| {
            let no_room = ROOM_CONTROLS.map(|control| control.row().default);
            let (head_tone, room) =
                (100.0 * sound.head_tone, sound.room.map_or(no_room, room_values));
            Self { name: name.into(), values: SoundValues { head_tone, centre, room } }
        };
        let natural = earfield_dsp::Sound::NATURAL;
        [
            of_library("Dry", earfield_dsp::Sound::DRY, Centre::Default),
            of_library("Natural", natural, Centre::Percent(100.0 * natural.centre)),
        ]
    }
}
