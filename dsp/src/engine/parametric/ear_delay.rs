//! Reads a voice's window at each ear's delay, fading from the old delay to the new.

use super::design::Design;
use crate::engine::delay::{FractionFilters, KERNEL_TAPS};
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat, ramp};

/// Samples that are worked on together, to keep the multipliers busy.
const TILE: usize = 2 * LANES;

pub(super) struct DelayLine {
    fractions: FractionFilters,
    /// The new delay's filter, and the old one's less that, over the samples that either reads.
    taps: [Vec<f32>; 2],
    /// For each ear, the result at the end.
    delayed: [Vec<f32>; 2],
}

impl DelayLine {
    pub fn new(longest_step: usize, longest_delay: usize) -> Self {
        let delayed = [0, 1].map(|_| vec![0.0; longest_step.next_multiple_of(TILE)]);
        Self {
            fractions: FractionFilters::new(),
            taps: [0, 1].map(|_| vec![0.0; longest_delay]),
            delayed,
        }
    }

    /// How much of a voice's past it reads.
    pub fn window(&self) -> usize {
        (self.delayed[0].len() + self.taps[0].len()).next_multiple_of(LANES)
    }

    /// The last `len` samples of `window` as each ear hears them.
    #[inline(always)]
    pub fn delay<S: Simd>(
        &mut self,
        simd: S,
        window: &[f32],
        [from, to]: [&[Design; 2]; 2],
        len: usize,
    ) -> [&mut [f32]; 2] {
        // Whole tiles that end with the step: the first may begin before it.
        let padded = len.next_multiple_of(TILE);
        for ear in 0..2 {
            let (old, new) = (from[ear].delay, to[ear].delay);
            let furthest = old.whole_samples.max(new.whole_samples);
            let span = KERNEL_TAPS + old.whole_samples.abs_diff(new.whole_samples);
            let [taps, difference] = self.taps.each_mut().map(|taps| &mut taps[..span]);
            for (taps, design) in [(&mut *taps, &to[ear]), (&mut *difference, &from[ear])] {
                taps.fill(0.0);
                let own = &mut taps[furthest - design.delay.whole_samples..][..KERNEL_TAPS];
                own.copy_from_slice(&self.fractions.taps(design.delay, design.gain));
            }
            difference.iter_mut().zip(&*taps).for_each(|(old, new)| *old -= new);

            let samples = &window[window.len() + 1 - padded - furthest - KERNEL_TAPS..];
            let output = &mut self.delayed[ear][..padded];
            if old == new && from[ear].gain == to[ear].gain {
                filter::<S, false>(simd, samples, [taps, difference], len, output);
            } else {
                filter::<S, true>(simd, samples, [taps, difference], len, output);
            }
        }
        self.delayed.each_mut().map(|delayed| &mut delayed[padded - len..padded])
    }
}

/// Filters `samples` with `taps`, and with `difference` fading out over the last `len` of `output`.
#[inline(always)]
fn filter<S: Simd, const FADES: bool>(
    simd: S,
    samples: &[f32],
    [taps, difference]: [&[f32]; 2],
    len: usize,
    output: &mut [f32],
) {
    let (slope, first_weight) = (-1.0 / len as f32, output.len() as f32 / len as f32);
    for (tile, output) in output.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
        let (mut new, mut fading) = ([Lanes::splat(simd, 0.0); 2], [Lanes::splat(simd, 0.0); 2]);
        let spans = samples[tile * TILE..].array_windows::<TILE>();
        for ((&tap, &difference), span) in taps.iter().zip(difference).zip(spans) {
            for half in 0..2 {
                let samples = Lanes::from_slice(simd, &span[half * LANES..][..LANES]);
                new[half] = samples.mul_add(tap, new[half]);
                if FADES {
                    fading[half] = samples.mul_add(difference, fading[half]);
                }
            }
        }
        for half in 0..2 {
            let weight = ramp(simd, first_weight, slope, tile * TILE + half * LANES);
            fading[half]
                .mul_add(weight, new[half])
                .store_slice(&mut output[half * LANES..][..LANES]);
        }
    }
}
