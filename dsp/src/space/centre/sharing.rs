//! How much of each band two channels share, from running means of their powers.

use std::array::from_fn;

use super::{FLOOR, HOP_SECONDS};
use crate::simd::LANES;

/// A band counts as shared only as far as two means, over these times, both say so. The short mean lets go soon after
/// a voice ends, and the long mean is not fooled when unlike sounds agree for a moment.
const MEMORY_SECONDS: [f32; 2] = [0.02, 0.15];
/// The short mean includes this much of the long one. So noise that is 25 dB under a drum does not end the correction,
/// and the next hit has the correction from its first sample.
const HOLD: f32 = 5e-4;
/// A side with less than this share of the mid's power is too weak for its part in the mid to be measured.
const WEAKEST_SIDE: f32 = 2e-3;

/// In each band: the mid's power, the side's power, and the product of mid and side.
pub(super) type Powers = [[f32; LANES]; 3];

pub(super) struct Shares {
    /// From -1 to 1: how much of the side signal is in the mid too. It is 1 for a sound on the left alone.
    pub side_in_mid: [f32; LANES],
    /// From 0 to 1: the share of what is left of the mid, without that side, that both channels have.
    pub shared: [f32; LANES],
}

impl Shares {
    /// For when one sample is all that is known. It tells a centred attack from an attack on one side.
    pub fn of_first_sample(left: f32, right: f32) -> Self {
        let [mid, side] = [(left + right) / 2.0, (left - right) / 2.0];
        let powers = [mid * mid, side * side, mid * side];
        let side_in_mid = side_in_mid(powers);
        Self { side_in_mid: [side_in_mid; LANES], shared: [shared(powers, side_in_mid); LANES] }
    }
}

/// The two running means of [`MEMORY_SECONDS`].
#[derive(Clone, Default)]
pub(super) struct Sharing([Powers; 2]);

impl Sharing {
    /// Takes in the `powers` of the hop that has ended.
    #[inline(always)]
    pub fn after_hop(&mut self, powers: Powers) -> Shares {
        for (means, seconds) in self.0.iter_mut().zip(MEMORY_SECONDS) {
            let kept = (-HOP_SECONDS / seconds).exp();
            for (mean, power) in means.as_flattened_mut().iter_mut().zip(powers.as_flattened()) {
                *mean = kept * *mean + power;
            }
        }
        let [short, long] = &self.0;
        let side_in_mid = from_fn(|band| side_in_mid(from_fn(|kind| long[kind][band])));
        let shared = from_fn(|band| {
            let held = from_fn(|kind| short[kind][band] + HOLD * long[kind][band]);
            shared(held, side_in_mid[band])
                .min(shared(from_fn(|kind| long[kind][band]), side_in_mid[band]))
        });
        Shares { side_in_mid, shared }
    }
}

#[inline(always)]
fn side_in_mid([mid, side, product]: [f32; 3]) -> f32 {
    let share = product / (side + WEAKEST_SIDE * mid).max(FLOOR * FLOOR);
    // A smaller share would only make denormal numbers.
    if share.abs() < 1e-3 { 0.0 } else { share.clamp(-1.0, 1.0) }
}

/// Unlike sounds have as much power in the side as in the mid, so the shared power is the difference.
#[inline(always)]
fn shared([mid, side, product]: [f32; 3], side_in_mid: f32) -> f32 {
    let rest = mid - side_in_mid * (2.0 * product - side_in_mid * side);
    ((mid - side).max(0.0) / rest.max(WEAKEST_SIDE * mid).max(FLOOR * FLOOR)).min(1.0)
}
