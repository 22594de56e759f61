//! What each number may be, in a scene and as a flag.

use std::ops::RangeInclusive;

pub const ANGLE: RangeInclusive<f64> = -1e9..=1e9;
pub const ELEVATION: RangeInclusive<f64> = -90.0..=90.0;
pub const DISTANCE: RangeInclusive<f64> = 0.15..=50.0;
pub const WIDTH: RangeInclusive<f64> = 0.0..=360.0;
pub const GAIN_DB: RangeInclusive<f64> = -200.0..=60.0;
pub const SECONDS: RangeInclusive<f64> = 0.0..=1e9;
pub const ROOM_LEVEL: RangeInclusive<f64> = -120.0..=12.0;
pub const ROOM_SIZE: RangeInclusive<f64> = 3.0..=30.0;
pub const ROOM_DECAY: RangeInclusive<f64> = 0.2..=6.0;
pub const HRTF_RATE: RangeInclusive<f64> = 8000.0..=384_000.0;
pub const MOST_SOURCES: usize = 16_384;
