//! What to render: sources, where they go, and the head that hears them.

mod file;
mod message;
mod motion;

use std::path::PathBuf;

use earfield_dsp::EngineKind;

pub use self::file::read;
pub use self::motion::{Motion, Placement};
use crate::head::HeadChoice;

#[derive(Default)]
pub struct Scene {
    pub head: HeadChoice,
    pub engine: EngineKind,
    pub sources: Vec<Source>,
}

pub struct Source {
    pub file: PathBuf,
    /// Counted from 1. Without it a mono file is a point, and a stereo file is placed like a bus.
    pub channel: Option<usize>,
    pub motion: Motion,
}
