//! What each number may be, in a scene and as a flag.

use std::ops::RangeInclusive;

use earfield_dsp::{Head, Renderer, Room};

pub const ANGLE: RangeInclusive<f64> = -1e9..=1e9;
pub const ELEVATION: RangeInclusive<f64> = -90.0..=90.0;
pub const DISTANCE: RangeInclusive<f64> = widened(Renderer::DISTANCES);
pub const WIDTH: RangeInclusive<f64> = 0.0..=360.0;
pub const GAIN_DB: RangeInclusive<f64> = -200.0..=60.0;
pub const LOUDNESS: RangeInclusive<f64> = -70.0..=0.0;
pub const PERCENT: RangeInclusive<f64> = 0.0..=100.0;
pub const SECONDS: RangeInclusive<f64> = 0.0..=1e9;
pub const ROOM_LEVEL: RangeInclusive<f64> = widened(Room::LEVELS_DB);
pub const ROOM_SIZE: RangeInclusive<f64> = widened(Room::SIZES);
pub const ROOM_DECAY: RangeInclusive<f64> = widened(Room::DECAYS);
pub const HRTF_RATE: RangeInclusive<f64> = Head::SAMPLE_RATES;
pub const WHOLE_RATE: RangeInclusive<i64> = *HRTF_RATE.start() as i64..=*HRTF_RATE.end() as i64;
pub const MOST_SOURCES: usize = 16_384;

/// The same decimal numbers. A plain cast would put the end at 0.15 above the 0.15 that a user types.
const fn widened(range: RangeInclusive<f32>) -> RangeInclusive<f64> {
    const fn decimal(number: f32) -> f64 {
        (number as f64 * 1e4).round() / 1e4
    }
    decimal(*range.start())..=decimal(*range.end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_a_range_can_be_typed() {
        assert_eq!((DISTANCE, ROOM_DECAY), (0.15..=50.0, 0.2..=6.0));
    }
}
