//! A room: six first-order reflections that follow each source, and one late reverberation for all.

mod feedback;
mod late;
mod lines;
mod predelay;
mod reflections;
mod ring;
mod sides;
mod spread;
mod taps;
mod tuning;
mod vector_biquad;

use std::ops::RangeInclusive;

pub(crate) use self::late::Late;
pub(crate) use self::reflections::{Reflections, Trace, speaker_directions};
pub(crate) use self::sides::mid_and_side_gains;
pub(crate) use self::taps::SPEAKERS;
use crate::Error;
use crate::error::choose;

const PRESETS: &[(&str, Room)] = &[
    ("booth", Room::new(-18.0, 3.5, 0.2)),
    ("studio", Room::new(-14.0, 7.0, 0.4)),
    ("chamber", Room::new(-12.0, 12.0, 1.0)),
    ("hall", Room::new(-12.0, 24.0, 2.0)),
    ("church", Room::new(-10.0, 30.0, 4.5)),
];

/// A box-shaped room, with the listener near its middle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Room {
    /// At 0 dB the room is about as loud as the direct sound of a source 1 m away. Up to 12 dB.
    pub level_db: f32,
    /// The length in metres, from 3 to 30. Width and height follow.
    pub size: f32,
    /// The seconds in which sound at 1 kHz falls by 60 dB, from 0.2 to 6.
    pub decay: f32,
    /// From 0 to 1: how much sooner the walls take the highs of the late reverb. The default is 0.25.
    pub damping: f32,
    /// The milliseconds by which the late reverb comes later than the size has it, from the default of 0 to 200.
    pub pre_delay_ms: f32,
}

impl Room {
    /// The range of [`Self::level_db`].
    pub const LEVELS_DB: RangeInclusive<f32> = -120.0..=12.0;
    /// The range of [`Self::size`].
    pub const SIZES: RangeInclusive<f32> = 3.0..=30.0;
    /// The range of [`Self::decay`].
    pub const DECAYS: RangeInclusive<f32> = 0.2..=6.0;
    /// The range of [`Self::pre_delay_ms`].
    pub const PRE_DELAYS_MS: RangeInclusive<f32> = 0.0..=200.0;

    /// A renderer keeps each value within its range.
    pub const fn new(level_db: f32, size: f32, decay: f32) -> Self {
        Self { level_db, size, decay, damping: 0.25, pre_delay_ms: 0.0 }
    }

    /// The names that [`Self::preset`] takes, from the smallest room to the largest.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.0)
    }

    /// A room to start from.
    pub fn preset(name: &str) -> Result<Self, Error> {
        Ok(choose("room", name, PRESETS, |preset| preset.0)?.1)
    }

    /// For how long the room rings on after a sound, at most.
    pub fn tail_seconds(self) -> f32 {
        let decay = self.decay.clamp(*Self::DECAYS.start(), *Self::DECAYS.end());
        1.5 * decay + 0.15 + self.pre_delay_ms.clamp(0.0, *Self::PRE_DELAYS_MS.end()) / 1000.0
    }

    /// `None` if any value is not finite.
    pub(crate) fn confined(self) -> Option<Self> {
        let within = |value: f32, range: RangeInclusive<f32>| {
            value.is_finite().then(|| value.clamp(*range.start(), *range.end()))
        };
        Some(Self {
            level_db: within(self.level_db, Self::LEVELS_DB)?,
            size: within(self.size, Self::SIZES)?,
            decay: within(self.decay, Self::DECAYS)?,
            damping: within(self.damping, 0.0..=1.0)?,
            pre_delay_ms: within(self.pre_delay_ms, Self::PRE_DELAYS_MS)?,
        })
    }
}

impl Default for Room {
    /// The studio.
    fn default() -> Self {
        PRESETS[1].1
    }
}

/// The walls of a room of some size and decay.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Walls {
    /// Along each axis, where the two walls are from the listener, in metres.
    places: [[f32; 2]; 3],
    /// The share of the amplitude that a wall gives back.
    reflectance: f32,
}

impl Walls {
    pub fn new(size: f32, decay: f32) -> Self {
        let (width, height) = (0.78 * size, 2.0 + 0.25 * size);
        let (volume, surface) =
            (size * width * height, 2.0 * (size * width + (size + width) * height));
        Self {
            // Off centre, so that no two reflections arrive together.
            places: [
                [0.56 * size, -0.44 * size],
                [0.47 * width, -0.53 * width],
                [height - 1.3, -1.3],
            ],
            // Eyring's formula, solved for the walls.
            reflectance: (-0.5 * 0.161 * volume / (surface * decay)).exp(),
        }
    }
}
