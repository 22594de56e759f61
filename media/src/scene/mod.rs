//! What to render, as a scene file or the flags describe it: the files, their motion, and the listener.

mod file;
mod message;
mod motion;
mod paths;
mod table;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use earfield_dsp::{EngineKind, Listener, Room};
use earfield_project::controls::{
    Control, ControlValues, ROOM_CONTROLS, SourceValues, room_values,
};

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
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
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

    pub fn set_room(&mut self, room: Room) {
        self.controls.extend(ROOM_CONTROLS.into_iter().zip(room_values(room).map(f64::from)));
    }

    pub fn listener(&self) -> Listener {
        self.values().listener()
    }

    /// The modelled room. A file may ask for one that is quieter than the level at which a fader reads Off.
    pub fn room(&self) -> Option<Room> {
        let (level_db, mut values) = (*self.controls.get(&Control::RoomLevel)?, self.values());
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
