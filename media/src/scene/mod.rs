//! What to render: sources, where they go, and the head that hears them.

mod file;
pub mod limits;
mod message;
mod motion;
mod paths;

use std::path::{Path, PathBuf};

use anyhow::Result;
use earfield_dsp::{EngineKind, Room};

pub use self::motion::{Motion, Placement};
use crate::content::Reading;
use crate::head::HeadChoice;
use crate::system;

/// What a scene file or the flags ask for.
#[derive(Default)]
pub struct SceneDescription {
    /// `None` leaves the choice to whoever plays it.
    pub head: Option<HeadChoice>,
    /// The head's true sample rate, if it states a wrong one.
    pub head_rate: Option<f64>,
    /// In percent.
    pub head_tone: Option<f64>,
    /// The file of a correction.
    pub headphones: Option<PathBuf>,
    /// It takes the place of head and room.
    pub measured_room: Option<PathBuf>,
    /// Whether diffuse-field equalisation is left out.
    pub is_eq_off: bool,
    /// What renders it.
    pub engine: EngineKind,
    /// Yaw, pitch and roll in degrees.
    pub head_angles: [f64; 3],
    /// The modelled one.
    pub room: Option<Room>,
    pub sources: Vec<Source>,
}

pub struct Source {
    pub file: PathBuf,
    /// Among the file's audio streams, counted from 1.
    pub stream: Option<usize>,
    pub reading: Reading,
    pub motion: Motion,
}

impl SceneDescription {
    /// Reads a scene file (`.toml`). Any other `path` is an audio file, and becomes the only source; `-` is
    /// standard input.
    pub fn open(path: &Path) -> Result<Self> {
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            return file::read(path);
        }
        let source = Source {
            file: if path.as_os_str() == "-" { system::STANDARD_INPUT.into() } else { path.into() },
            stream: None,
            reading: Reading::default(),
            motion: Motion::still(Placement::default()),
        };
        Ok(Self { sources: vec![source], ..Self::default() })
    }

    /// Every file that it names.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let layouts =
            self.sources.iter().filter_map(|source| Some(&source.reading.layout.as_ref()?.name));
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

/// `room` with whichever of level, size and decay are given. Giving any makes a room of none.
pub fn adjusted(room: Option<Room>, values: [Option<f64>; 3]) -> Option<Room> {
    let room = room.or(values.iter().any(Option::is_some).then(Room::default))?;
    let [level_db, size, decay] = values.map(|value| value.map(|value| value as f32));
    Some(Room::new(
        level_db.unwrap_or(room.level_db),
        size.unwrap_or(room.size),
        decay.unwrap_or(room.decay),
    ))
}
