//! The recursion of the parallel form and of partial fractions: every section has the same input.
//!
//! As [`design`](super::design) writes it, each `v` waits two multiply-adds for the one before. With
//! `y'` the output before `y`, the same recursion waits for one:
//!
//! `v ← (a2 - k) v - k y' + input`
//!
//! Moving the coefficients would cost as much as using them, so they move on every other sample.
//! That leaves a ripple at the Nyquist frequency, where every section's numerator is zero.

use super::design::Design;
use super::mixdown::LaneSums;
use super::sections::{FLOOR, Ramp, Sections, State};
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat, register_lanes};

/// One voice's step.
pub(super) struct Pass<'a> {
    /// From and to, for each ear.
    pub designs: [[&'a Design; 2]; 2],
    pub state: &'a mut [State; 2],
    pub input: [&'a [f32]; 2],
    pub sums: &'a mut [LaneSums],
}

impl Pass<'_> {
    /// Adds each section's output to its lane of the sums. With `SHARED` numerators, the mixdown
    /// applies them.
    #[inline(always)]
    pub fn run<S: Simd, const SHARED: bool, const MOVES: bool>(mut self, simd: S) {
        // The widest registers need both ears to keep them busy. Narrower ones can hold only one.
        if register_lanes::<S>() == LANES {
            self.ears::<S, SHARED, MOVES, 2>(simd, 0);
        } else {
            for ear in 0..2 {
                self.ears::<S, SHARED, MOVES, 1>(simd, ear);
            }
        }
    }

    #[inline(always)]
    fn ears<S: Simd, const SHARED: bool, const MOVES: bool, const EARS: usize>(
        &mut self,
        simd: S,
        first: usize,
    ) {
        let (len, last) = (self.sums.len(), first + EARS - 1);
        let mut ears = [Ear::new(simd, self.designs[first], &self.state[first], len); EARS];
        ears[EARS - 1] = Ear::new(simd, self.designs[last], &self.state[last], len);
        let (sums, odd_sums) = self.sums.as_chunks_mut::<2>();
        let input = [self.input[first], self.input[last]];
        let pairs = input[0].as_chunks::<2>().0.iter().zip(input[1].as_chunks::<2>().0);
        let mut count = Lanes::splat(simd, 0.0);
        for (sums, (left, right)) in sums.iter_mut().zip(pairs) {
            count += 2.0;
            if MOVES {
                for ear in &mut ears {
                    ear.glide(2.0, count);
                }
            }
            for (sample, sums) in sums.iter_mut().enumerate() {
                for (place, ear) in ears.iter_mut().enumerate() {
                    let x = Lanes::splat(simd, [left, right][place][sample]);
                    sums.add(first + place, ear.tick::<SHARED>(x));
                }
            }
        }
        if let [sums] = odd_sums {
            for (place, ear) in ears.iter_mut().enumerate() {
                ear.glide(1.0, count + 1.0);
                sums.add(
                    first + place,
                    ear.tick::<SHARED>(Lanes::splat(simd, input[place][len - 1])),
                );
            }
        }
        for (ear, state) in ears.iter().zip(&mut self.state[first..]) {
            ear.sections.store(state);
        }
    }
}

#[derive(Clone, Copy)]
struct Ear<S: Simd> {
    sections: Sections<S>,
    /// `a2 - k`, over the step and now.
    feedback: Ramp<S>,
    feedback_now: Lanes<S>,
    /// `y'`
    before: Lanes<S>,
}

impl<S: Simd> Ear<S> {
    #[inline(always)]
    fn new(simd: S, designs: [&Design; 2], state: &State, len: usize) -> Self {
        let sections @ Sections { y, v, a2, k, .. } = Sections::new(simd, designs, state, len);
        let feedback = Ramp { value: a2.value - k.value, slope: a2.slope - k.slope };
        Self { sections, feedback, feedback_now: feedback.value, before: y - v }
    }

    /// Moves the coefficients on by some `samples`, to those after `count` of the step.
    #[inline(always)]
    fn glide(&mut self, samples: f32, count: Lanes<S>) {
        // This one is too close to 1 to let rounding errors add up.
        self.feedback_now = self.feedback.after(count);
        self.sections.k.glide(samples);
        self.sections.band.glide(samples);
        self.sections.low.glide(samples);
    }

    #[inline(always)]
    fn tick<const SHARED: bool>(&mut self, x: Lanes<S>) -> Lanes<S> {
        let (own, feedback) = (&mut self.sections, self.feedback_now);
        let drive = match SHARED {
            true => own.band.value.mul_add(x, FLOOR),
            false => own.drive(x, own.band.value, own.low.value),
        };
        own.v = match register_lanes::<S>() {
            // Without fused multiply-adds `k y'` can cancel the floor exactly, so the floor must
            // swallow a vanishing `v` first. Four registers an ear hide the wait.
            4 => (-own.k.value).mul_add(self.before, feedback.mul_add(own.v, drive)),
            _ => feedback.mul_add(own.v, (-own.k.value).mul_add(self.before, drive)),
        };
        self.before = own.y;
        own.y += own.v;
        own.y
    }
}
