//! How a source's level and direction at each ear change with its distance.
//!
//! Level falls by 6 dB for each doubling. Within a metre the ears also differ more: each ear sees the
//! source from its own angle, one ear is much nearer than the other, and the head's shadow grows.
//! A rigid sphere models these effects, exactly for long waves and along rays for short waves.
//!
//! With a crossover between long and short waves, an ear hears `high x + (low - high) LP(x)`.
//! The second term is a separate voice, so engines need only a gain and a direction for each ear.

use std::ops::RangeInclusive;

use crate::Direction;
use crate::engine::FilterSpec;

/// In metres.
pub(crate) const DISTANCES: RangeInclusive<f32> = 0.15..=50.0;
/// The speed of sound.
pub(crate) const METRES_A_SECOND: f32 = 343.0;
const HEAD_RADIUS: f32 = 0.0875;
/// No ear is boosted by more than this: 12 dB.
const MOST_BOOST: f32 = 4.0;
/// The near-field boost in dB is largest at zero frequency. This share of that boost is about the mean
/// up to 500 Hz.
const LONG_WAVE_SHARE: f32 = 0.94;

/// The roll-off of a point in the open air, in dB for each doubling.
pub(crate) const NATURAL_ROLL_OFF_DB: f32 = 6.0;

/// The gain that takes the place of the natural roll-off with another, at so many `octaves` beyond 1 m. The room
/// gets that gain too where the gain is below 1.
#[inline(always)]
pub(crate) fn roll_off_gain(roll_off_db: f32, octaves: f32) -> f32 {
    match roll_off_db == NATURAL_ROLL_OFF_DB {
        true => 1.0,
        false => ((1.0 - roll_off_db / NATURAL_ROLL_OFF_DB) * octaves.max(0.0)).exp2(),
    }
}

/// The distance gain of a sound field, whose distance changes only the level.
pub(crate) fn plain_gain(metres: f32) -> f32 {
    metres.clamp(MOST_BOOST.recip(), *DISTANCES.end()).recip()
}

/// The filters of a source with no near-field effect: distance changes only the level.
#[inline(always)]
pub(crate) fn far_spec(direction: Direction, metres: f32, head_size: f32) -> FilterSpec {
    FilterSpec {
        gains: [metres.recip().min(MOST_BOOST); 2],
        ..FilterSpec::far(direction, head_size)
    }
}

/// The filters of the source itself, and of its low-passed copy.
pub(super) fn specs(direction: Direction, metres: f32, head_size: f32) -> [FilterSpec; 2] {
    if metres >= 1.0 {
        let far = far_spec(direction, metres, head_size);
        [far, FilterSpec { gains: [0.0; 2], ..far }]
    } else {
        near_specs(direction, metres, head_size)
    }
}

fn near_specs(direction: Direction, metres: f32, head_size: f32) -> [FilterSpec; 2] {
    let [ahead, left, up] = direction.to_xyz();
    let sides = [1.0, -1.0];
    let over_a_metre = |gain: fn(f32, f32) -> f32| {
        sides.map(|side| {
            gain(metres / HEAD_RADIUS, side * left) / gain(1.0 / HEAD_RADIUS, side * left)
        })
    };
    let low = over_a_metre(long_wave_gain).map(|gain| gain.powf(LONG_WAVE_SHARE));
    let high = over_a_metre(short_wave_gain);
    let loudest = low.into_iter().chain(high).fold(0.0, f32::max);
    // The shadows deepen on the way in. So the limit keeps rising, by 3 dB for each halving, or the sum of the ears
    // would fall once the louder ear had reached the limit.
    let most_boost = MOST_BOOST * (DISTANCES.start() / metres).sqrt();
    // The lesser of the natural level and the limit, with a soft knee: a corner would be heard in a fly-by.
    let knee = 1.0 + (loudest / (metres * most_boost)).powi(32);
    let level = (metres * (0..5).fold(knee, |root, _| root.sqrt())).recip();
    // The ears' own angles, below, shade a source near the median plane already. So the sphere only tilts the short
    // waves between the ears there, and takes none from their sum.
    let mean_high = ((high[0] * high[0] + high[1] * high[1]) / 2.0).sqrt();
    let high = high.map(|gain| gain / mean_high.min(1.0));

    // Where the line from the ear through the source meets the sphere that the head was measured on.
    let directions = sides.map(|side| {
        let ear = side * HEAD_RADIUS;
        let [x, y, z] = [ahead * metres, left * metres - ear, up * metres];
        let (squared, along) = (x * x + y * y + z * z, ear * y);
        let rays = ((along * along + squared * (1.0 - ear * ear)).sqrt() - along) / squared;
        let y = y + ear / rays;
        Direction::new(y.atan2(x).to_degrees(), z.atan2((x * x + y * y).sqrt()).to_degrees())
    });
    let gains = [high, [low[0] - high[0], low[1] - high[1]]];
    gains.map(|gains| FilterSpec { directions, gains: gains.map(|gain| gain * level), head_size })
}

/// The pressure on a rigid sphere over the free-field pressure at the centre, at zero frequency.
/// The source is `rho` radii away, at an angle from the ear whose cosine is `cos`.
fn long_wave_gain(rho: f32, cos: f32) -> f32 {
    let straight = (rho * rho - 2.0 * rho * cos + 1.0).sqrt();
    2.0 * rho / straight - rho * ((straight + rho + 1.0) / (straight + rho - 1.0)).ln()
}

/// That ratio for short waves: a ray loses a neper for each radian of creeping round the sphere.
fn short_wave_gain(rho: f32, cos: f32) -> f32 {
    if cos * rho >= 1.0 {
        return rho / (rho * rho - 2.0 * rho * cos + 1.0).sqrt();
    }
    let creep = cos.max(-1.0).acos() - rho.recip().acos();
    rho / ((rho * rho - 1.0).sqrt() + creep) * (-creep).exp()
}

/// Caches a source's last [`specs`], which are expensive. Each step starts where the last step ended.
#[derive(Default)]
pub(crate) struct CachedSpecs(Option<((Direction, f32, f32), [FilterSpec; 2])>);

impl CachedSpecs {
    pub fn at(&mut self, direction: Direction, metres: f32, head_size: f32) -> [FilterSpec; 2] {
        let place = (direction, metres, head_size);
        self.0.take_if(|last| last.0 != place);
        self.0.get_or_insert_with(|| (place, specs(direction, metres, head_size))).1
    }
}
