//! What there is to hear, as plain data: a listener, a room, and sources.
//!
//! Parameters, files and network messages are all ways to fill a [`Scene`]. What a pair's width or a
//! bed's loudspeakers mean is decided here, once: each source comes to a [`Voice`] for each of its
//! input channels.

mod sound;
mod source;
mod voice;

pub use self::sound::Sound;
pub use self::source::{Place, Source, SourceKind};
pub(crate) use self::voice::{Role, Voice};
use crate::geometry::Orientation;
use crate::space::Room;

/// All that a [`Player`](crate::Player) plays. Start from the default, and change fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// Who hears it.
    pub listener: Listener,
    /// The room, if there is one. It moves with the listener.
    pub room: Option<Room>,
    /// Each has input channels of its own. Where two claim one, the later has it.
    pub sources: Vec<Source>,
}

impl Scene {
    /// How many input channels its sources reach to.
    pub fn channels(&self) -> usize {
        self.sources.iter().map(|source| source.channels().end).max().unwrap_or(0)
    }
}

/// Where the ears are. The default stands at the origin and looks along x.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Listener {
    /// In metres: x ahead, y to the left and z up.
    pub position: [f32; 3],
    /// Which way the head is turned.
    pub orientation: Orientation,
    /// Scales the delay between the ears, by a factor from 0.7 to 1.3.
    pub head_size: f32,
    /// Whether the colour that all directions share is taken out.
    pub has_diffuse_field_eq: bool,
    /// Whether the head's correction for headphones is heard, if it has one.
    pub has_headphone_correction: bool,
}

impl Default for Listener {
    fn default() -> Self {
        Self {
            position: [0.0; 3],
            orientation: Orientation::default(),
            head_size: 1.0,
            has_diffuse_field_eq: true,
            has_headphone_correction: true,
        }
    }
}
