//! Sixteen sections in the lanes of a vector, with coefficients that move in a straight line from one
//! [`Design`] to the next.

use bytemuck::{Pod, Zeroable};

use super::design::Design;
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat};

/// Added to every section's input, at -360 dB. A section then rings out towards this and not towards
/// zero, and never meets a denormal number.
pub(super) const FLOOR: f32 = 1e-18;

/// One ear's sections between steps. Devices keep the same.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct State {
    pub y: [f32; LANES],
    pub v: [f32; LANES],
    /// Each section's last input.
    x: [f32; LANES],
}

/// A coefficient during a step.
#[derive(Clone, Copy)]
pub(super) struct Ramp<S: Simd> {
    /// Just before the first sample, unless it has been moved on by [`Self::glide`].
    pub value: Lanes<S>,
    /// The change in a sample.
    pub slope: Lanes<S>,
}

impl<S: Simd> Ramp<S> {
    #[inline(always)]
    fn new(simd: S, from: &[f32; LANES], to: &[f32; LANES], len: usize) -> Self {
        let value = Lanes::load_array_ref(simd, from);
        Self { value, slope: (Lanes::load_array_ref(simd, to) - value) * (1.0 / len as i32 as f32) }
    }

    #[inline(always)]
    pub fn after(self, samples: Lanes<S>) -> Lanes<S> {
        self.slope.mul_add(samples, self.value)
    }

    /// Rounding errors add up, to about -105 dB in a step.
    #[inline(always)]
    pub fn glide(&mut self, samples: f32) {
        self.value += self.slope * samples;
    }
}

/// One ear's [`State`] and [`Design`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Sections<S: Simd> {
    pub y: Lanes<S>,
    pub v: Lanes<S>,
    pub x: Lanes<S>,
    pub a2: Ramp<S>,
    pub k: Ramp<S>,
    pub band: Ramp<S>,
    pub low: Ramp<S>,
}

impl<S: Simd> Sections<S> {
    #[inline(always)]
    pub fn new(simd: S, [from, to]: [&Design; 2], state: &State, len: usize) -> Self {
        Self {
            y: Lanes::load_array_ref(simd, &state.y),
            v: Lanes::load_array_ref(simd, &state.v),
            x: Lanes::load_array_ref(simd, &state.x),
            a2: Ramp::new(simd, &from.a2, &to.a2, len),
            k: Ramp::new(simd, &from.k, &to.k, len),
            band: Ramp::new(simd, &from.band, &to.band, len),
            low: Ramp::new(simd, &from.low, &to.low, len),
        }
    }

    /// Takes the next input `x`, and returns it as the numerators with these gains leave it.
    #[inline(always)]
    pub fn drive(&mut self, x: Lanes<S>, band: Lanes<S>, low: Lanes<S>) -> Lanes<S> {
        let before = std::mem::replace(&mut self.x, x);
        band.mul_add(x - before, low.mul_add(x + before, FLOOR))
    }

    #[inline(always)]
    pub fn store(&self, state: &mut State) {
        self.y.store_array(&mut state.y);
        self.v.store_array(&mut state.v);
        self.x.store_array(&mut state.x);
    }
}
