//! The ear delay, in two halves.
//!
//! A fractional delay that is flat to 16 kHz takes sixteen taps, and a moving voice needs four: two
//! ears, fading from old to new. Six taps make one that is as accurate but dull, and as dull at every
//! fraction. So the voice is sharpened once, and then read four times with six taps.
//!
//! Sharpening the mix would cost less still, but would lift the noise of motion by up to 23 dB.

use std::array::from_fn;

use super::design::Design;
use crate::engine::delay::{EarDelay, KERNEL_TAPS, PHASES};
use crate::simd::{Aligned, Fir, LANES, Lanes, Simd, SimdBase, SimdFloat, filled};
use crate::sinc::bessel_i0;

const DULL_TAPS: usize = 6;
const SHARP_TAPS: usize = KERNEL_TAPS + 1 - DULL_TAPS;
/// The shape of the dull filter's bell. Its fractions then agree to -84 dB up to 12 kHz at 44.1 kHz,
/// and to -59 dB at 16 kHz.
const BETA: f64 = 12.0;
/// The sharpening filter from its middle outwards: the minimax fit that undoes the dullness up to
/// 16 kHz at 44.1 kHz.
const SHARPENING: [f32; SHARP_TAPS.div_ceil(2)] =
    [5.01244, -3.05568, 1.52516, -0.65171, 0.22488, -0.04887];

/// The dull filter that delays by `phase / PHASES` samples after a fixed two, newest sample first.
fn dull_filter(phase: usize) -> [f32; DULL_TAPS] {
    let half_width = DULL_TAPS as f64 / 2.0;
    let taps: [f64; DULL_TAPS] = from_fn(|tap| {
        let position = (tap as f64 + 1.0 - phase as f64 / PHASES as f64) / half_width - 1.0;
        bessel_i0(BETA * (1.0 - position * position).max(0.0).sqrt()) - 1.0
    });
    let gain: f64 = taps.iter().sum();
    taps.map(|tap| (tap / gain) as f32)
}

/// Both halves as one filter for each phase, newest sample first.
#[cfg(feature = "opencl")]
pub(crate) struct WholeFilters([[f32; KERNEL_TAPS]; PHASES + 1]);

#[cfg(feature = "opencl")]
impl WholeFilters {
    pub fn new() -> Self {
        Self(from_fn(|phase| {
            let mut taps = [0.0; KERNEL_TAPS];
            for (first, dull) in dull_filter(phase).into_iter().enumerate() {
                for age in 0..SHARP_TAPS {
                    taps[first + age] += dull * SHARPENING[age.abs_diff(SHARP_TAPS / 2)];
                }
            }
            taps
        }))
    }

    /// The filter for the fraction of `delay`.
    pub fn taps(&self, delay: EarDelay) -> [f32; KERNEL_TAPS] {
        let (this, next) = (&self.0[delay.phase], &self.0[delay.phase + 1]);
        from_fn(|age| this[age] + delay.towards_next_phase * (next[age] - this[age]))
    }
}

/// [`dull_filter`] for every phase, oldest sample first, with zeros all round.
struct DullFilters {
    taps: Vec<f32>,
    /// The zeros before each filter and after the last.
    margin: usize,
}

impl DullFilters {
    fn new(longest_span: usize) -> Self {
        let margin = longest_span.next_multiple_of(LANES);
        let mut taps = vec![0.0; margin];
        for phase in 0..=PHASES {
            taps.extend(dull_filter(phase).into_iter().rev().chain(vec![0.0; margin]));
        }
        Self { taps, margin }
    }

    /// A vector of the filter for the fraction of `delay`, from its tap `first` on.
    #[inline(always)]
    fn taps<S: Simd>(&self, simd: S, delay: EarDelay, first: isize) -> Lanes<S> {
        let stride = self.margin + DULL_TAPS;
        let taps = &self.taps[(self.margin + delay.phase * stride).wrapping_add_signed(first)..];
        let this = Lanes::from_slice(simd, &taps[..LANES]);
        let next = Lanes::from_slice(simd, &taps[stride..][..LANES]);
        (next - this).mul_add(delay.towards_next_phase, this)
    }
}

/// Reads a voice's window at each ear's delay, fading from the old delay to the new.
pub(super) struct DelayLine {
    /// The end of the window, as far back as the ears need it.
    sharpened: Aligned,
    filters: DullFilters,
    /// The new delay's filter, and the old one's less that, over the samples that either reads.
    taps: [Vec<[f32; LANES]>; 2],
    ears: [Fir; 2],
}

impl DelayLine {
    pub fn new(longest_step: usize, longest_delay: usize) -> Self {
        let ears = [0, 1].map(|_| Fir::new(longest_step));
        Self {
            sharpened: Aligned::zeroed(ears[0].reach(longest_delay).next_multiple_of(LANES)),
            filters: DullFilters::new(longest_delay),
            taps: [0, 1].map(|_| filled([0.0; LANES], longest_delay.div_ceil(LANES))),
            ears,
        }
    }

    /// How much of a voice's past it reads.
    pub fn window(&self) -> usize {
        self.sharpened.len() + LANES
    }

    /// The last `len` samples of `window` as each ear hears them.
    #[inline(always)]
    pub fn delay<S: Simd>(
        &mut self,
        simd: S,
        window: &[f32],
        designs: [[&Design; 2]; 2],
        len: usize,
    ) -> [&mut [f32]; 2] {
        let whole = |ear: usize, end: usize| designs[ear][end].delay.whole_samples;
        let oldest = whole(0, 0).max(whole(0, 1)).max(whole(1, 0)).max(whole(1, 1));
        sharpen(simd, window, &mut self.sharpened, len + oldest + DULL_TAPS - 1);

        let (window, [taps, fading]) = (&*self.sharpened, &mut self.taps);
        for (fir, [from, to]) in self.ears.iter_mut().zip(designs) {
            let nearest = from.delay.whole_samples.min(to.delay.whole_samples);
            let furthest = from.delay.whole_samples.max(to.delay.whole_samples);
            let span = DULL_TAPS + furthest - nearest;
            for vector in 0..span.div_ceil(LANES) {
                let first = |delay: EarDelay| {
                    (vector * LANES + delay.whole_samples) as isize - furthest as isize
                };
                let new = self.filters.taps(simd, to.delay, first(to.delay)) * to.gain;
                let old = self.filters.taps(simd, from.delay, first(from.delay)) * from.gain;
                new.store_array(&mut taps[vector]);
                (old - new).store_array(&mut fading[vector]);
            }
            let (taps, fading) = (&taps.as_flattened()[..span], &fading.as_flattened()[..span]);
            let moves = from.delay != to.delay || from.gain != to.gain;
            fir.filter(simd, &window[..window.len() - nearest], taps, moves.then_some(fading), len);
        }
        self.ears.each_mut().map(|fir| fir.result(len))
    }
}

/// Makes at least the last `len` of `output` the last of `samples`, sharpened.
#[inline(always)]
fn sharpen<S: Simd>(simd: S, samples: &[f32], output: &mut [f32], len: usize) {
    let (vectors, (_, samples), (_, output)) =
        (len.div_ceil(LANES), samples.as_rchunks(), output.as_rchunks_mut());
    let (samples, first) = (&samples[samples.len() - vectors - 1..], output.len() - vectors);
    for ([old, new], output) in samples.array_windows().zip(&mut output[first..]) {
        // Loads that straddle cache lines would take twice as long as these shuffles.
        let (old, new) = (Lanes::load_array_ref(simd, old), Lanes::load_array_ref(simd, new));
        let pairs = [
            old.slide::<10>(new) + old.slide::<12>(new),
            old.slide::<9>(new) + old.slide::<13>(new),
            old.slide::<8>(new) + old.slide::<14>(new),
            old.slide::<7>(new) + old.slide::<15>(new),
            old.slide::<6>(new) + new,
        ];
        let mut sum = old.slide::<11>(new) * SHARPENING[0];
        for (pair, &tap) in pairs.iter().zip(&SHARPENING[1..]) {
            sum = pair.mul_add(tap, sum);
        }
        sum.store_array(output);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use num_complex::Complex64;

    use super::*;

    #[test]
    fn the_halves_make_a_flat_and_exact_delay_at_every_fraction() {
        let filters = WholeFilters::new();
        for (phase, hz) in
            (0..=PHASES).flat_map(|phase| (1..=160).map(move |step| (phase, 100 * step)))
        {
            let turn = |samples: f64| Complex64::cis(-TAU * f64::from(hz) / 44_100.0 * samples);
            let response = |taps: &[f32]| -> Complex64 {
                taps.iter().zip(0..).map(|(&tap, age)| f64::from(tap) * turn(age.into())).sum()
            };
            let error = response(&filters.0[phase]) / turn(7.0 + phase as f64 / PHASES as f64);
            let (db, microseconds) =
                (20.0 * error.norm().log10(), 1e6 * error.arg() / (TAU * f64::from(hz)));
            assert!(
                db.abs() < 0.1 && microseconds.abs() < 0.02,
                "{phase}, {hz} Hz: {db} dB, {microseconds} µs"
            );
        }
    }
}
