//! The near field's low-pass, `y ← pole y + (1 - pole) x`, a vector of samples at a time.
//!
//! One after another, each sample would wait for the last. Here a vector first filters itself as if from
//! silence, by adding itself 1, 2, 4 and 8 samples late. Only the state then passes from one to the next.

use num_complex::Complex32;

use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat, load_padded, store_partial};

/// Where long waves give way to short ones, for a head.
const CROSSOVER_HZ: f64 = 1200.0;
/// What the filter rings out to, in place of denormal numbers.
const FLOOR: f32 = 1e-20;

/// The pole's powers, from the first.
pub(crate) struct Crossover([f32; LANES]);

impl Crossover {
    pub fn new(sample_rate: f64) -> Self {
        let pole = (-std::f64::consts::TAU * CROSSOVER_HZ / sample_rate).exp();
        Self(std::array::from_fn(|lane| pole.powi(lane as i32 + 1) as f32))
    }

    pub fn response(hz: f32, sample_rate: f64) -> Complex32 {
        let pole = Self::new(sample_rate).0[0];
        (1.0 - pole)
            / (1.0 - pole * Complex32::cis(-std::f32::consts::TAU * hz / sample_rate as f32))
    }

    /// `state` is the last output.
    #[inline(always)]
    pub fn low_pass<S: Simd>(&self, simd: S, state: &mut f32, samples: &[f32], output: &mut [f32]) {
        let (powers, silence, mut last) = (&self.0, Lanes::splat(simd, 0.0), *state);
        for (samples, output) in samples.chunks(LANES).zip(output.chunks_mut(LANES)) {
            let mut own = load_padded(simd, samples).mul_add(1.0 - powers[0], FLOOR);
            own = silence.slide::<15>(own).mul_add(powers[0], own);
            own = silence.slide::<14>(own).mul_add(powers[1], own);
            own = silence.slide::<12>(own).mul_add(powers[3], own);
            own = silence.slide::<8>(own).mul_add(powers[7], own);
            store_partial(Lanes::load_array_ref(simd, powers).mul_add(last, own), output);
            last = powers[LANES - 1] * last + own.to_array()[LANES - 1];
        }
        *state = output.last().copied().unwrap_or(*state);
    }
}

#[cfg(test)]
mod tests {
    use earfield_measure::{difference_db, noise};

    use super::*;
    use crate::InstructionSet;
    use crate::simd::dispatch;

    #[test]
    fn steps_of_any_length_are_the_plain_recursion() {
        let (samples, pole) = (noise(1, 1000), (-std::f64::consts::TAU * 0.025).exp());
        let next = |y: &mut f64, &x: &f32| {
            *y = pole * *y + (1.0 - pole) * f64::from(x);
            Some(*y)
        };
        let expected: Vec<f64> = samples.iter().scan(0.0, next).collect();
        for (set, len) in
            InstructionSet::available().flat_map(|set| [1, 16, 77].map(|len| (set, len)))
        {
            let (crossover, mut state, mut output) = (Crossover::new(48e3), 0.0, [0.0; 1000]);
            for (samples, output) in samples.chunks(len).zip(output.chunks_mut(len)) {
                dispatch!(set.level().unwrap(), simd => crossover.low_pass(simd, &mut state, samples, output));
            }
            assert!(difference_db(&output, &expected) < -130.0, "{set}, {len}");
        }
    }
}
