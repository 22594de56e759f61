//! What to render, as a scene file or the flags describe it: the files, their motion, and the listener.

mod effect;
mod file;
mod message;
mod motion;
mod paths;
mod table;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use earfield_dsp::{EngineKind, Listener, Room, Sound};
use earfield_project::controls::{
    Control, ControlValues, OFF_DB, ROOM_CONTROLS, SourceControl, SourceValues, room_values,
};

pub use self::effect::acts_on;
pub use self::motion::Motion;
use crate::content::ChannelOptions;
use crate::head::HeadChoice;
use crate::system;

/// What a scene file or the flags ask for. None of the audio files or heads that it names is open yet.
#[derive(Default)]
pub struct SceneDescription {
    /// `None` leaves the choice to the program that plays the scene.
    pub head: Option<HeadChoice>,
    /// The head's true sample rate, if its file states a wrong one.
    pub head_rate: Option<f64>,
    /// In percent.
    pub head_tone: Option<f64>,
    /// The file of a headphone correction.
    pub headphones: Option<PathBuf>,
    /// A file of room responses, which replaces both the head and the modelled room.
    pub measured_room: Option<PathBuf>,
    pub engine: EngineKind,
    /// The preset that the head tone, the centre and the room started from.
    sound: Option<Sound>,
    /// Whether the room was turned off, as against set to the level at which a fader reads Off.
    is_room_off: bool,
    /// Only the controls that were given, since the live program leaves the rest as the user has them.
    controls: BTreeMap<Control, f64>,
    pub sources: Vec<SourceDescription>,
}

pub struct SourceDescription {
    pub file: PathBuf,
    /// Among the file's audio streams, counted from 1.
    pub stream: Option<usize>,
    pub channels: ChannelOptions,
    pub motion: Motion,
}

/// Whether the key of `control` is in a scene file's `[room]` table.
pub fn is_of_room(control: Control) -> bool {
    control.row().key.is_some_and(|key| key.starts_with("room."))
}

impl SceneDescription {
    /// The range of [`Self::head_tone`].
    pub const HEAD_TONES: RangeInclusive<f64> = 0.0..=100.0;

    /// Reads a scene file (`.toml`). Any other `path` is an audio file, and becomes the only source; `-` is
    /// standard input.
    pub fn open(path: &Path) -> Result<Self> {
        if Self::is_scene_file(path) {
            return file::read(path);
        }
        let source = SourceDescription {
            file: if path.as_os_str() == "-" { system::STANDARD_INPUT.into() } else { path.into() },
            stream: None,
            channels: ChannelOptions::default(),
            motion: Motion::still(SourceValues::default()),
        };
        Ok(Self { sources: vec![source], ..Self::default() })
    }

    pub fn is_scene_file(path: &Path) -> bool {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
    }

    /// The controls that were given, with their plain values.
    pub fn controls(&self) -> &BTreeMap<Control, f64> {
        &self.controls
    }

    /// Setting any control of the room turns the default room on, if there is no room yet.
    pub fn set(&mut self, control: Control, plain: f64) {
        if is_of_room(control) && self.room().is_none() {
            self.set_room(Room::default());
        }
        self.controls.insert(control, plain);
    }

    pub fn sound(&self) -> Option<Sound> {
        self.sound
    }

    /// Replaces the head tone, the room and every source's centre.
    pub fn set_sound(&mut self, sound: Sound) {
        self.sound = Some(sound);
        self.head_tone = Some((100.0 * sound.head_tone).into());
        self.set_for_all_sources(
            SourceControl::Centre,
            self.source_defaults()[SourceControl::Centre],
        );
        match sound.room {
            Some(room) => self.set_room(room),
            None => {
                self.controls.retain(|&control, _| !is_of_room(control));
                self.controls.insert(Control::RoomLevel, OFF_DB.into());
                self.is_room_off = true;
            }
        }
    }

    /// Whether the head tone is the sound's, and was not asked for by itself.
    pub fn has_head_tone_of_sound(&self) -> bool {
        self.sound.is_some_and(|sound| self.head_tone == Some((100.0 * sound.head_tone).into()))
    }

    /// The values of a source that sets no control of its own.
    fn source_defaults(&self) -> SourceValues {
        let mut values = SourceValues::default();
        if let Some(sound) = self.sound {
            values[SourceControl::Centre] = (100.0 * sound.centre).into();
        }
        values
    }

    /// Sets `control` at every point of every source's path.
    pub fn set_for_all_sources(&mut self, control: SourceControl, plain: f64) {
        let points = self.sources.iter_mut().flat_map(|source| &mut source.motion.0);
        points.for_each(|(_, values)| values[control] = plain);
    }

    pub fn set_room(&mut self, room: Room) {
        self.is_room_off = false;
        self.controls.extend(ROOM_CONTROLS.into_iter().zip(room_values(room).map(f64::from)));
    }

    pub fn listener(&self) -> Listener {
        self.values().listener()
    }

    /// The modelled room. A file may ask for one that is quieter than the level at which a fader reads Off.
    pub fn room(&self) -> Option<Room> {
        let level_db = *self.controls.get(&Control::RoomLevel).filter(|_| !self.is_room_off)?;
        let mut values = self.values();
        values[Control::RoomLevel] = 0.0;
        let mut room = values.room()?;
        room.level_db = level_db as f32;
        Some(room)
    }

    fn values(&self) -> ControlValues {
        let mut values = ControlValues::default();
        self.controls.iter().for_each(|(&control, &plain)| values[control] = plain);
        values
    }

    /// Every file that the scene names.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let layouts =
            self.sources.iter().filter_map(|source| Some(&source.channels.layout.as_ref()?.name));
        self.sources
            .iter()
            .map(|source| &source.file)
            .chain(layouts)
            .chain(&self.headphones)
            .chain(&self.measured_room)
            .map(PathBuf::as_path)
            .chain(self.head.as_ref().map(HeadChoice::name))
    }
}
