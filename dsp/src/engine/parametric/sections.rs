//! Sixteen sections in the lanes of a vector, with coefficients that move in a straight line from one
//! [`Design`] to the next.

use bytemuck::{Pod, Zeroable};

use super::design::Design;
use crate::simd::{LANES, Simd, Vector};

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

impl State {
    /// Has the sections ring on for an `other` voice too.
    #[inline(always)]
    pub(super) fn take_over(&mut self, other: &mut Self) {
        let (own, other): (&mut [f32; 3 * LANES], [f32; 3 * LANES]) =
            (bytemuck::cast_mut(self), bytemuck::cast(std::mem::take(other)));
        own.iter_mut().zip(other).for_each(|(own, other)| *own += other);
    }
}

/// A coefficient during a step.
#[derive(Clone, Copy)]
pub(super) struct Ramp<V> {
    /// Just before the first sample, unless it has been moved on by [`Self::glide`].
    pub value: V,
    /// The change in a sample.
    pub slope: V,
}

impl<V> Ramp<V> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, [from, to]: [&[f32; LANES]; 2], first: usize, len: usize) -> Self
    where
        V: Vector<S>,
    {
        let value = V::part(simd, from, first);
        Self { value, slope: (V::part(simd, to, first) - value) * (1.0 / len as i32 as f32) }
    }

    #[inline(always)]
    pub fn after<S: Simd>(self, samples: V) -> V
    where
        V: Vector<S>,
    {
        self.slope.mul_add(samples, self.value)
    }

    /// Rounding errors add up, to about -105 dB in a step.
    #[inline(always)]
    pub fn glide<S: Simd>(&mut self, samples: f32)
    where
        V: Vector<S>,
    {
        self.value += self.slope * samples;
    }
}

/// One ear's [`State`] and [`Design`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Sections<V> {
    pub y: V,
    pub v: V,
    pub x: V,
    pub a2: Ramp<V>,
    pub k: Ramp<V>,
    pub band: Ramp<V>,
    pub low: Ramp<V>,
}

impl<V> Sections<V> {
    /// Those from `first` on.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        [from, to]: [&Design; 2],
        state: &State,
        first: usize,
        len: usize,
    ) -> Self
    where
        V: Vector<S>,
    {
        Self {
            y: V::part(simd, &state.y, first),
            v: V::part(simd, &state.v, first),
            x: V::part(simd, &state.x, first),
            a2: Ramp::new(simd, [&from.a2, &to.a2], first, len),
            k: Ramp::new(simd, [&from.k, &to.k], first, len),
            band: Ramp::new(simd, [&from.band, &to.band], first, len),
            low: Ramp::new(simd, [&from.low, &to.low], first, len),
        }
    }

    /// Takes the next input `x`, and returns it as the numerators with these gains leave it.
    #[inline(always)]
    pub fn drive<S: Simd>(&mut self, x: V, band: V, low: V) -> V
    where
        V: Vector<S>,
    {
        let before = std::mem::replace(&mut self.x, x);
        band.mul_add(x - before, low.mul_add(x + before, FLOOR))
    }

    #[inline(always)]
    pub fn store<S: Simd>(&self, state: &mut State, first: usize)
    where
        V: Vector<S>,
    {
        self.y.store_part(&mut state.y, first);
        self.v.store_part(&mut state.v, first);
        self.x.store_part(&mut state.x, first);
    }
}
