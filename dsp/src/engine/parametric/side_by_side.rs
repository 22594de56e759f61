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
use crate::simd::{LANES, Register, Simd, SimdBase, SimdFloat, fuses, register_lanes};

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
        // One register of each ear keeps the multipliers busy, and more would spill.
        for first in (0..LANES).step_by(register_lanes::<S>()) {
            self.registers::<S, SHARED, MOVES>(simd, first);
        }
    }

    #[inline(always)]
    fn registers<S: Simd, const SHARED: bool, const MOVES: bool>(&mut self, simd: S, first: usize) {
        let (len, input) = (self.sums.len(), self.input);
        let mut ears = [
            Ear::new(simd, self.designs[0], &self.state[0], first, len),
            Ear::new(simd, self.designs[1], &self.state[1], first, len),
        ];
        let (sums, odd_sums) = self.sums.as_chunks_mut::<2>();
        let pairs = input[0].as_chunks::<2>().0.iter().zip(input[1].as_chunks::<2>().0);
        let mut count = Register::<S>::splat(simd, 0.0);
        for (sums, (left, right)) in sums.iter_mut().zip(pairs) {
            count += 2.0;
            if MOVES {
                for ear in &mut ears {
                    ear.glide(2.0, count);
                }
            }
            for (sample, sums) in sums.iter_mut().enumerate() {
                for (place, ear) in ears.iter_mut().enumerate() {
                    let x = Register::<S>::splat(simd, [left, right][place][sample]);
                    sums.add(simd, (place, first), ear.tick::<SHARED>(x, sample));
                }
            }
        }
        if let [sums] = odd_sums {
            for (place, ear) in ears.iter_mut().enumerate() {
                ear.glide(1.0, count + 1.0);
                let x = Register::<S>::splat(simd, input[place][len - 1]);
                sums.add(simd, (place, first), ear.tick::<SHARED>(x, 0));
            }
        }
        for (ear, state) in ears.iter().zip(&mut *self.state) {
            ear.sections.store(state, first);
        }
    }
}

#[derive(Clone, Copy)]
struct Ear<S: Simd> {
    sections: Sections<Register<S>>,
    /// `a2 - k`, over the step and now.
    feedback: Ramp<Register<S>>,
    feedback_now: Register<S>,
    minus_k: Ramp<Register<S>>,
    /// `y'`
    before: Register<S>,
}

impl<S: Simd> Ear<S> {
    #[inline(always)]
    fn new(simd: S, designs: [&Design; 2], state: &State, first: usize, len: usize) -> Self {
        let sections @ Sections { y, v, a2, k, .. } =
            Sections::<Register<S>>::new(simd, designs, state, first, len);
        let feedback = Ramp { value: a2.value - k.value, slope: a2.slope - k.slope };
        let minus_k = Ramp { value: -k.value, slope: -k.slope };
        Self { sections, feedback, feedback_now: feedback.value, minus_k, before: y - v }
    }

    /// Moves the coefficients on by some `samples`, to those after `count` of the step.
    #[inline(always)]
    fn glide(&mut self, samples: f32, count: Register<S>) {
        // This one is too close to 1 to let rounding errors add up.
        self.feedback_now = self.feedback.after(count);
        self.minus_k.glide(samples);
        self.sections.band.glide(samples);
        self.sections.low.glide(samples);
    }

    /// `sample` is 0 and 1 in turn.
    #[inline(always)]
    fn tick<const SHARED: bool>(&mut self, x: Register<S>, sample: usize) -> Register<S> {
        let (own, feedback) = (&mut self.sections, self.feedback_now);
        // Without fused multiply-adds `k y'` can cancel a steady floor exactly, and leave `v` to become
        // denormal. So the floor changes with each sample, or else swallows a vanishing `v` first.
        let is_unfused = !fuses::<S>();
        let floor = if is_unfused && sample == 1 { 2.0 * FLOOR } else { FLOOR };
        let drive = match SHARED {
            true => own.band.value.mul_add(x, floor),
            false => own.drive(x, own.band.value, own.low.value),
        };
        own.v = match is_unfused && !SHARED {
            true => self.minus_k.value.mul_add(self.before, feedback.mul_add(own.v, drive)),
            false => feedback.mul_add(own.v, self.minus_k.value.mul_add(self.before, drive)),
        };
        self.before = own.y;
        own.y += own.v;
        own.y
    }
}
