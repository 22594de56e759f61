//! Reads a voice's window at each ear's delay, fading from the old delay to the new.

use super::design::Design;
use crate::engine::delay::{FractionFilters, KERNEL_TAPS};
use crate::simd::{Fir, LANES, Simd};

pub(super) struct DelayLine {
    fractions: FractionFilters,
    /// The new delay's filter, and the old one's less that, over the samples that either reads.
    taps: [Vec<f32>; 2],
    ears: [Fir; 2],
}

impl DelayLine {
    pub fn new(longest_step: usize, longest_delay: usize) -> Self {
        Self {
            fractions: FractionFilters::new(),
            taps: [0, 1].map(|_| vec![0.0; longest_delay]),
            ears: [0, 1].map(|_| Fir::new(longest_step)),
        }
    }

    /// How much of a voice's past it reads.
    pub fn window(&self) -> usize {
        self.ears[0].reach(self.taps[0].len()).next_multiple_of(LANES)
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
        for ((fir, from), to) in self.ears.iter_mut().zip(from).zip(to) {
            let nearest = from.delay.whole_samples.min(to.delay.whole_samples);
            let furthest = from.delay.whole_samples.max(to.delay.whole_samples);
            let [taps, fading] =
                self.taps.each_mut().map(|taps| &mut taps[..KERNEL_TAPS + furthest - nearest]);
            for (taps, design) in [(&mut *taps, to), (&mut *fading, from)] {
                if furthest > nearest {
                    taps.fill(0.0);
                }
                let own = &mut taps[furthest - design.delay.whole_samples..][..KERNEL_TAPS];
                own.copy_from_slice(&self.fractions.taps(design.delay, design.gain));
            }
            fading.iter_mut().zip(&*taps).for_each(|(old, new)| *old -= new);
            let moves = from.delay != to.delay || from.gain != to.gain;
            fir.filter(simd, &window[..window.len() - nearest], taps, moves.then_some(fading), len);
        }
        self.ears.each_mut().map(|fir| fir.result(len))
    }
}
