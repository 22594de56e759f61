//! How a source feeds the late reverberation's two inputs, as a gain for their middle and one for their side.
//!
//! The two parts make tails that are unlike, and so add in power. A point's two gains turn with its direction, and
//! keep their power. A channel of a pair or a bed has the gains of a point in the source's middle, rotated further
//! towards the channel's own side. So a pair in phase has the tail of a point between its channels, and a pair in opposite phase has
//! another tail, wherever the pair stands.
//!
//! Some power must move for that. From a width of 60°, a pair in phase has 0.9 dB less than a point, a pair in
//! opposite phase 4 dB less, and one channel alone 0.9 dB more.

use num_complex::Complex32;

use crate::Direction;

/// The side's gain for a point that is well to the left.
const POINT_SIDE: f32 = 0.58;
/// The middle's and the side's gain for a channel that is well to the left of its source's middle.
const CHANNEL: [f32; 2] = [0.905, 0.635];
/// The gains change over this many degrees from the median plane.
const DEGREES_TO_THE_SIDE: f32 = 30.0;

/// For a channel in `direction`, which is `offset` degrees of azimuth from its source's middle.
#[inline(always)]
pub(crate) fn mid_and_side_gains(direction: Direction, offset: f32) -> [f32; 2] {
    let from_the_poles = eased(90.0 - direction.elevation().abs());
    let side = POINT_SIDE * leftness(direction.azimuth() - offset) * from_the_poles;
    let own = leftness(offset);
    let gains = Complex32::new((1.0 - side * side).sqrt(), side)
        * Complex32::new(1.0 + (CHANNEL[0] - 1.0) * own * own, CHANNEL[1] * own);
    [gains.re, gains.im]
}

/// From -1 on the right to 1 on the left.
#[inline(always)]
fn leftness(azimuth: f32) -> f32 {
    let azimuth = Direction::new(azimuth, 0.0).azimuth();
    eased(90.0 - (90.0 - azimuth.abs()).abs()).copysign(azimuth)
}

/// From 0 to 1, with no corner where it arrives.
#[inline(always)]
fn eased(degrees: f32) -> f32 {
    let share = (degrees / DEGREES_TO_THE_SIDE).min(1.0);
    share * (1.5 - 0.5 * share * share)
}
