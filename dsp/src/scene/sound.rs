//! The choices that decide a scene's overall sound, as presets.

use crate::error::{Error, choose};
use crate::space::Room;

const PRESETS: &[(&str, Sound)] = &[("dry", Sound::DRY), ("natural", Sound::NATURAL)];

/// A head tone, a centre and a room that belong together.
///
/// ```
/// # use earfield_dsp::*;
/// # let head = Head::new(&Hrtf::built_in("kemar")?, 48_000.0)?;
/// # let mut scene = Scene::default();
/// let sound = Sound::NATURAL;
/// let head = head.with_tone(sound.head_tone)?;
/// scene.room = sound.room;
/// scene.sources.iter_mut().for_each(|source| source.centre = sound.centre);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// For [`Head::with_tone`](crate::Head::with_tone).
    pub head_tone: f32,
    /// For each source's [`centre`](crate::Source::centre).
    pub centre: f32,
    /// For [`Scene::room`](crate::Scene::room).
    pub room: Option<Room>,
}

impl Sound {
    /// The library's defaults: the head as it was measured, and no room.
    pub const DRY: Self = Self { head_tone: 1.0, centre: 0.0, room: None };
    /// A source straight ahead has the cues of a real room, and keeps its loudness and its tone.
    pub const NATURAL: Self =
        Self { head_tone: 0.4, centre: 1.0, room: Some(Room::new(-4.5, 7.0, 0.3)) };

    /// The names that [`Self::preset`] takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.0)
    }

    /// `dry` or `natural`.
    pub fn preset(name: &str) -> Result<Self, Error> {
        Ok(choose("sound", name, PRESETS, |preset| preset.0)?.1)
    }
}
