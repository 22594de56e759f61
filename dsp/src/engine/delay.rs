//! The ear delay: whole samples, then a short interpolating filter for the fraction.

use std::ops::RangeInclusive;

use crate::sinc::WindowedSinc;

/// The factors by which ear delays can be scaled.
pub(crate) const HEAD_SIZES: RangeInclusive<f32> = 0.7..=1.3;

/// Flat to 0.05 dB up to 16 kHz at 44.1 kHz, with ripple more than 70 dB down.
const KERNEL: WindowedSinc = WindowedSinc { half_width: 8, beta: 7.0 };
pub(crate) const KERNEL_TAPS: usize = 2 * KERNEL.half_width;
/// What every delay has on top, so that its filter is causal.
pub(crate) const LEAD_SAMPLES: usize = KERNEL.half_width - 1;
/// Fractions of a sample that have a filter of their own. Those between are blended.
pub(crate) const PHASES: usize = 16;

/// The filter that delays by `phase / PHASES` samples, after [`LEAD_SAMPLES`].
pub(crate) fn fraction_filter(phase: usize) -> [f32; KERNEL_TAPS] {
    let centre = LEAD_SAMPLES as f64 + phase as f64 / PHASES as f64;
    let taps: [f64; KERNEL_TAPS] = std::array::from_fn(|tap| KERNEL.at(tap as f64 - centre));
    let gain: f64 = taps.iter().sum();
    taps.map(|tap| (tap / gain) as f32)
}

/// The most whole samples that any of `delays` can come to.
pub(crate) fn most_whole_samples(delays: &[[f32; 2]]) -> usize {
    (delays.as_flattened().iter().copied().fold(0.0, f32::max) * HEAD_SIZES.end()) as usize + 1
}

/// One ear's delay, taken apart for lookup.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct EarDelay {
    pub whole_samples: usize,
    /// The fraction lies between this phase and the next.
    pub phase: usize,
    pub towards_next_phase: f32,
}

impl EarDelay {
    #[inline]
    pub fn new(samples: f32) -> Self {
        let phases = samples * PHASES as f32;
        let whole_phases = phases as u32;
        Self {
            whole_samples: whole_phases as usize / PHASES,
            phase: whole_phases as usize % PHASES,
            towards_next_phase: phases - whole_phases as f32,
        }
    }
}
