//! A [`Biquad`] that gives a vector of samples at a time, so that no sample waits for the one before.
//!
//! With `p` a pole and `r` twice its residue, the response is `h[n] = Re(r p^(n-1))` after its first
//! sample. So all that came before a vector is one complex number `s`:
//!
//! `y[n] = Σ h[n-k] x[k] + Re(r pⁿ s)`, and after `N` samples `s ← p^N s + Σ p^(N-1-k) x[k]`
//!
//! Unlike the direct form, this is accurate in single precision at a low cutoff.

use std::array::from_fn;

use num_complex::{Complex32, Complex64};

use crate::simd::{Bins, LANES, Lanes, Simd, SimdBase, SimdFloat};
use crate::space::biquad::Biquad;

/// What the filter rings out to, in place of denormal numbers.
const FLOOR: f32 = 1e-20;
/// A smaller factor adds nothing that can be heard, and could make a denormal number.
const SMALLEST_FACTOR: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct VectorBiquad {
    /// `h`, after a vector of zeros.
    response: [f32; 2 * LANES],
    /// `r pⁿ`
    from_state: Bins,
    /// The real and the imaginary parts of `p^(LANES-1-k)`, before a vector of zeros.
    to_state: [[f32; 2 * LANES]; 2],
    /// `p^N`, for every length that a vector can have.
    decays: [Complex32; LANES + 1],
    state: Complex32,
}

impl VectorBiquad {
    pub fn new(biquad: Biquad) -> Self {
        let (first, pole, residue) = biquad.partial_fractions();
        let single = |x: f64| if x.abs() < SMALLEST_FACTOR { 0.0 } else { x as f32 };
        let power = |factor: Complex64, n: usize| {
            let value = factor * pole.powu(n as u32);
            Complex32::new(single(value.re), single(value.im))
        };
        let to_state: [Complex32; 2 * LANES] = from_fn(|k| {
            (LANES - 1).checked_sub(k).map_or(Complex32::ZERO, |n| power(Complex64::ONE, n))
        });
        Self {
            response: from_fn(|place| match place.checked_sub(LANES) {
                None => 0.0,
                Some(0) => first as f32,
                Some(n) => power(2.0 * residue, n - 1).re,
            }),
            from_state: Bins::from_fn(|n| power(2.0 * residue, n)),
            to_state: [to_state.map(|value| value.re), to_state.map(|value| value.im)],
            decays: from_fn(|n| power(Complex64::ONE, n)),
            state: Complex32::ZERO,
        }
    }

    pub fn reset(&mut self) {
        self.state = Complex32::ZERO;
    }

    /// Filters the first `len` samples of `vectors`. The rest of the last one must be finite, and
    /// stays so.
    pub fn filter<S: Simd>(&mut self, simd: S, vectors: &mut [[f32; LANES]], len: usize) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (mut state, from_state) = (self.state, self.from_state.load(simd));
                let mut responses = [Lanes::splat(simd, 0.0); LANES];
                for (k, response) in responses.iter_mut().enumerate() {
                    *response = Lanes::from_slice(simd, &self.response[LANES - k..][..LANES]);
                }
                for (vector, start) in vectors.iter_mut().zip((0..len).step_by(LANES)) {
                    let mut sums = [Lanes::splat(simd, FLOOR); 2];
                    for (k, response) in responses.iter().enumerate() {
                        sums[k % 2] = response.mul_add(vector[k], sums[k % 2]);
                    }
                    let output = from_state.re.mul_add(state.re, sums[0])
                        + from_state.im.mul_add(-state.im, sums[1]);

                    let (input, len) =
                        (Lanes::load_array_ref(simd, vector), LANES.min(len - start));
                    let mut added = [FLOOR; 2];
                    for (added, weights) in added.iter_mut().zip(&self.to_state) {
                        let weights = Lanes::from_slice(simd, &weights[LANES - len..][..LANES]);
                        *added += (input * weights).reduce_sum();
                    }
                    state = state * self.decays[len] + Complex32::new(added[0], added[1]);
                    output.store_array(vector);
                }
                self.state = state;
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use earfield_measure::{difference_db, noise};

    use super::*;
    use crate::InstructionSet;
    use crate::simd::dispatch;

    #[test]
    fn it_sounds_as_the_plain_filter_does_in_calls_of_any_length() {
        let input = noise(1, (1..=100).sum());
        for mut plain in [
            Biquad::low_pass(290.0, 384_000.0),
            Biquad::high_pass(290.0, 384_000.0),
            Biquad::low_pass(7000.0, 28_000.0),
            Biquad::low_pass(3600.0, 8000.0),
        ] {
            let fresh = VectorBiquad::new(plain);
            let expected: Vec<f64> = input.iter().map(|&x| plain.tick(x).into()).collect();
            for level in InstructionSet::available().map(|set| set.level().unwrap()) {
                let (mut filter, mut output) = (fresh.clone(), Vec::<f32>::new());
                for len in 1..=100 {
                    let mut vectors = [[1.0; LANES]; 7];
                    vectors.as_flattened_mut()[..len]
                        .copy_from_slice(&input[output.len()..][..len]);
                    dispatch!(level, simd => filter.filter(simd, &mut vectors, len));
                    output.extend(&vectors.as_flattened()[..len]);
                }
                assert!(difference_db(&output, &expected) < -110.0);
            }
        }
    }
}
