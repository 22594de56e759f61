//! Computes a voice's filter coefficients from the model's parameters around the voice's direction.
//!
//! A section's denominator `A = 1 + a1 z⁻¹ + a2 z⁻²` runs on its output `y` and that output's
//! last change `v`:
//!
//! `v ← a2 v - k y + input`, `y ← y + v`, where `k = 1 + a1 + a2`
//!
//! That takes three multiply-adds, as the papers' direct form does. But for a low section `a1` is so
//! close to -2 that single precision cannot place the poles, whereas `k` is small and exact.

use std::array::from_fn;

use crate::Form;
use crate::engine::EarBlend;
use crate::engine::delay::EarDelay;
use crate::model::{Bank, Tuned};
use crate::simd::{LANES, Simd};

/// One ear's filter.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Design {
    pub a2: [f32; LANES],
    pub k: [f32; LANES],
    /// The gain on `x[n] - x[n-1]`, with `1 + z⁻¹` to follow: the band-pass part. In the parallel
    /// form it is the only gain, on `x[n]`, and the whole numerator follows.
    pub band: [f32; LANES],
    /// The gain on `x[n] + x[n-1]`: the low-pass part.
    pub low: [f32; LANES],
    /// The gain of the direct path, or of the whole chain.
    pub level: f32,
    pub delay: EarDelay,
    /// Applied with the delay.
    pub gain: f32,
}

impl Design {
    /// Designs the left and the right ear in place. `form` has the structure of the model's own.
    pub fn set_pair<S: Simd>(
        simd: S,
        pair: &mut [Self; 2],
        model: &Tuned,
        form: Form,
        blends: &[EarBlend; 2],
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                for (ear, design) in pair.iter_mut().enumerate() {
                    *design = Self::new(model, form, &blends[ear], ear);
                }
            },
        );
    }

    #[inline(always)]
    fn new(model: &Tuned, form: Form, blend: &EarBlend, ear: usize) -> Self {
        let bank = Bank::blend(&model.banks, blend.neighbours, ear);
        let mut terms = bank.terms::<f32>(form.structure());
        match form {
            Form::Parallel => terms.m1[0] = terms.m0[0],
            Form::PartialFractions => terms = terms.partial_fractions(model.sections),
            Form::Chain => {}
        }
        let scale: [f32; LANES] = from_fn(|i| (1.0 + terms.a1[i] + terms.a0[i]).recip());
        Self {
            a2: from_fn(|i| 1.0 - 2.0 * terms.a1[i] * scale[i]),
            k: from_fn(|i| 4.0 * terms.a0[i] * scale[i]),
            band: from_fn(|i| terms.m1[i] * scale[i]),
            low: from_fn(|i| terms.m0[i] * scale[i]),
            level: terms.level,
            delay: blend.delay,
            gain: blend.gain,
        }
    }
}
