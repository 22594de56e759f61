//! Real and complex vectors, in registers and in memory.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use num_complex::Complex32;

pub(crate) const LANES: usize = 16;

pub(crate) type Lanes<S> = fearless_simd::f32x16<S>;

/// One register's worth of them.
pub(crate) type Register<S> = <S as Simd>::f32s;

/// How many of them one register holds.
#[inline(always)]
pub(crate) fn register_lanes<S: Simd>() -> usize {
    <S::f32s as SimdBase<S>>::LEN
}

/// Up to [`LANES`] samples from the start of `samples`, then zeros.
#[inline(always)]
pub(crate) fn load_padded<S: Simd>(simd: S, samples: &[f32]) -> Lanes<S> {
    match samples.first_chunk() {
        Some(whole) => Lanes::load_array_ref(simd, whole),
        None => {
            let mut padded = [0.0; LANES];
            padded[..samples.len()].copy_from_slice(samples);
            Lanes::load_array(simd, padded)
        }
    }
}

/// Stores as many of `lanes` as fit at the start of `samples`.
#[inline(always)]
pub(crate) fn store_partial<S: Simd>(lanes: Lanes<S>, samples: &mut [f32]) {
    match samples.first_chunk_mut() {
        Some(whole) => lanes.store_array(whole),
        None => samples.copy_from_slice(&lanes.to_array()[..samples.len()]),
    }
}

/// Samples `start..` of the line that leaves `from` just before sample 0 and rises by `slope`.
#[inline(always)]
pub(crate) fn ramp<S: Simd>(simd: S, from: f32, slope: f32, start: usize) -> Lanes<S> {
    (Lanes::from_fn(simd, |lane| (lane + 1) as f32) + start as f32).mul_add(slope, from)
}

/// In each lane, the sum of all lanes of one of the `vectors`.
#[inline(always)]
pub(crate) fn sum_each<S: Simd>(mut vectors: [Lanes<S>; LANES]) -> Lanes<S> {
    for halvings in 1..LANES.ilog2() + 1 {
        for pair in 0..LANES >> halvings {
            let (even, odd) = vectors[2 * pair].deinterleave(vectors[2 * pair + 1]);
            vectors[pair] = even + odd;
        }
    }
    vectors[0]
}

/// [`LANES`] complex numbers in memory. Real and imaginary parts are kept apart, so that a product
/// needs no shuffles, and each fills one cache line.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Bins {
    pub re: [f32; LANES],
    pub im: [f32; LANES],
}

impl Bins {
    pub fn from_fn(value_at: impl FnMut(usize) -> Complex32) -> Self {
        let values: [Complex32; LANES] = std::array::from_fn(value_at);
        Self { re: values.map(|value| value.re), im: values.map(|value| value.im) }
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> ComplexLanes<S> {
        ComplexLanes::load(simd, &self.re, &self.im)
    }
}

/// [`LANES`] complex numbers in registers.
#[derive(Clone, Copy)]
pub(crate) struct ComplexLanes<S: Simd> {
    pub re: Lanes<S>,
    pub im: Lanes<S>,
}

impl<S: Simd> ComplexLanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self { re: Lanes::splat(simd, value.re), im: Lanes::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn load(simd: S, re: &[f32; LANES], im: &[f32; LANES]) -> Self {
        Self { re: Lanes::load_array_ref(simd, re), im: Lanes::load_array_ref(simd, im) }
    }

    /// The lanes of both in turn: from their lower halves, then from their upper.
    #[inline(always)]
    pub fn interleave([first, second]: [Self; 2]) -> [Self; 2] {
        let (re, im) = (first.re.interleave(second.re), first.im.interleave(second.im));
        [Self { re: re.0, im: im.0 }, Self { re: re.1, im: im.1 }]
    }

    #[inline(always)]
    pub fn deinterleave([first, second]: [Self; 2]) -> [Self; 2] {
        let (re, im) = (first.re.deinterleave(second.re), first.im.deinterleave(second.im));
        [Self { re: re.0, im: im.0 }, Self { re: re.1, im: im.1 }]
    }

    #[inline(always)]
    pub fn store(self, bins: &mut Bins) {
        self.store_parts(&mut bins.re, &mut bins.im);
    }

    #[inline(always)]
    pub fn store_parts(self, re: &mut [f32; LANES], im: &mut [f32; LANES]) {
        self.re.store_array(re);
        self.im.store_array(im);
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn scaled(self, factor: f32) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `self * factor + sum`
    #[inline(always)]
    pub fn scaled_add(self, factor: f32, sum: Self) -> Self {
        Self { re: self.re.mul_add(factor, sum.re), im: self.im.mul_add(factor, sum.im) }
    }

    /// `sum += self * other`
    #[inline(always)]
    pub fn multiply_into(self, other: Self, sum: &mut Bins) {
        let before = sum.load(self.re.simd);
        Self {
            re: (-self.im).mul_add(other.im, self.re.mul_add(other.re, before.re)),
            im: self.re.mul_add(other.im, self.im.mul_add(other.re, before.im)),
        }
        .store(sum);
    }
}

impl<S: Simd> Mul for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            // NEON can subtract a product, but cannot subtract from one.
            re: (-self.im).mul_add(other.im, self.re * other.re),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

impl<S: Simd> Add for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}
