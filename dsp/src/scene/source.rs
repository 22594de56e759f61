//! One thing that sounds, and where it is.

use std::ops::{Range, RangeInclusive};

use crate::geometry::{Direction, Vector};
use crate::space::distance::NATURAL_ROLL_OFF_DB;
use crate::space::{Ambisonics, Layout, Speaker, doppler};

/// A sound in a [`Scene`](crate::Scene). Start from [`Source::new`], and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// The first of its input channels, counted from 0.
    pub channel: usize,
    /// What its channels are.
    pub kind: SourceKind,
    /// Where it is. A change of place is a move there.
    pub place: Place,
    /// As a factor.
    pub gain: f32,
    /// How much of it reaches the room, as a factor.
    pub room_send: f32,
    /// Whether it turns with the head, and so ignores [`Listener::orientation`](crate::Listener::orientation).
    pub is_head_locked: bool,
    /// From 0 to 1: how far what a left and a right channel share is given the tone of one source between them.
    /// It acts on a pair, and on the front left and front right loudspeakers of a bed. The default is 0.
    pub centre: f32,
    /// From 0 to 1: scales the head's [tone](crate::Head::with_tone) for this source. The default is 1.
    pub tone: f32,
    /// Below this frequency both ears get the same sound, and the room gets none. The default is `None`.
    pub direct_bass_hz: Option<f32>,
    /// By how many dB the level falls for each doubling of distance beyond 1 m. What it has over the default of 6
    /// takes the room down too.
    pub roll_off_db: f32,
    /// From 0 to 1: the sound is delayed by this share of its time of flight at 343 m/s, which gives a moving source
    /// its Doppler shift. A binaural source has none. The default is 0.
    pub doppler: f32,
    /// Counted up by [`Self::teleport`].
    pub(crate) teleports: u32,
}

/// What a source's input channels are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SourceKind {
    /// One channel.
    Point,
    /// A left and a right channel, this many degrees apart. Each has half the gain, so a pair with
    /// the same signal in both and no width sounds as a point does.
    Pair(f32),
    /// A channel for each of [`Layout::speakers`], in that order. The loudspeakers stand at the
    /// source's distance, and its angles are added to theirs.
    Bed(Layout),
    /// One channel of a bed, for loudspeakers that need gains or distances of their own.
    Speaker(Speaker),
    /// A sound field, turned so that its front is in the source's direction. Distance changes only
    /// its level, and it reaches only the room's late reverberation.
    Field(Ambisonics),
    /// A left and a right channel that are made for headphones already. They have only a gain.
    Binaural,
}

/// Where a source is. The default is 1 m ahead.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// In a direction and at so many metres from the listener, wherever that stands.
    Angles(Direction, f32),
    /// At a point in metres, on the axes of [`Listener::position`](crate::Listener::position).
    Position([f32; 3]),
}

impl Default for Place {
    fn default() -> Self {
        Self::Angles(Direction::default(), 1.0)
    }
}

impl Place {
    /// Its direction and its distance in metres, from a listener at `position` who looks along x.
    pub fn seen_from(self, position: [f32; 3]) -> (Direction, f32) {
        match self {
            Self::Angles(direction, metres) => (direction, metres),
            Self::Position(point) => {
                let [x, y, z] = [0, 1, 2].map(|axis| f64::from(point[axis] - position[axis]));
                let way = Vector::new(x, y, z);
                (Direction::from_vector(way), way.length() as f32)
            }
        }
    }
}

impl Source {
    /// The range of [`Self::direct_bass_hz`].
    pub const DIRECT_BASS_HZ: RangeInclusive<f32> = 40.0..=300.0;
    /// The range of [`Self::roll_off_db`].
    pub const ROLL_OFFS_DB: RangeInclusive<f32> = 0.0..=12.0;

    /// In metres a second. A distance that changes faster, times [`Self::doppler`], counts as a jump and has no shift.
    pub const HIGHEST_DOPPLER_SPEED: f32 = doppler::HIGHEST_SPEED as f32;

    /// A source whose input starts at `channel`, at a gain of 1.
    #[inline]
    pub fn new(channel: usize, kind: SourceKind, place: Place) -> Self {
        Self {
            channel,
            kind,
            place,
            gain: 1.0,
            room_send: 1.0,
            is_head_locked: false,
            centre: 0.0,
            tone: 1.0,
            direct_bass_hz: None,
            roll_off_db: NATURAL_ROLL_OFF_DB,
            doppler: 0.0,
            teleports: 0,
        }
    }

    /// Its input channels.
    pub fn channels(&self) -> Range<usize> {
        let count = match &self.kind {
            SourceKind::Point | SourceKind::Speaker(_) => 1,
            SourceKind::Pair(_) | SourceKind::Binaural => 2,
            SourceKind::Bed(layout) => layout.speakers().len(),
            SourceKind::Field(format) => format.channels(),
        };
        self.channel..self.channel.saturating_add(count)
    }

    /// Goes to `place` without passing through the places between. A source that is sounding fades
    /// out and in again, in about 50 ms.
    pub fn teleport(&mut self, place: Place) {
        (self.place, self.teleports) = (place, self.teleports.wrapping_add(1));
    }
}
