//! Vectors of complex numbers. Real and imaginary parts are kept apart, so that a product needs no shuffles.

use std::f32::consts::TAU;
use std::marker::PhantomData;
use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use num_complex::Complex32;

use super::lanes::{LANES, Lanes, Register, Vector};

/// [`LANES`] of them in memory. Each part fills one cache line.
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

    /// A register of them, from lane `first` on.
    #[inline(always)]
    pub fn part<S: Simd>(&self, simd: S, first: usize) -> ComplexRegister<S> {
        Complex::part(simd, [&self.re, &self.im], first)
    }
}

pub(crate) type ComplexLanes<S> = Complex<S, Lanes<S>>;
pub(crate) type ComplexRegister<S> = Complex<S, Register<S>>;

/// Some in registers.
#[derive(Clone, Copy)]
pub(crate) struct Complex<S, V> {
    pub re: V,
    pub im: V,
    simd: PhantomData<S>,
}

impl<S: Simd, V: Vector<S>> Complex<S, V> {
    #[inline(always)]
    pub fn new(re: V, im: V) -> Self {
        Self { re, im, simd: PhantomData }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self::new(V::splat(simd, value.re), V::splat(simd, value.im))
    }

    #[inline(always)]
    pub fn part(simd: S, [re, im]: [&[f32; LANES]; 2], first: usize) -> Self {
        Self::new(V::part(simd, re, first), V::part(simd, im, first))
    }

    #[inline(always)]
    pub fn store_part(self, bins: &mut Bins, first: usize) {
        self.re.store_part(&mut bins.re, first);
        self.im.store_part(&mut bins.im, first);
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    #[inline(always)]
    pub fn scaled(self, factor: f32) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    /// `self * factor + sum`
    #[inline(always)]
    pub fn scaled_add(self, factor: f32, sum: Self) -> Self {
        Self::new(self.re.mul_add(factor, sum.re), self.im.mul_add(factor, sum.im))
    }

    /// `self * other + sum`
    #[inline(always)]
    pub fn mul_add(self, other: Self, sum: Self) -> Self {
        Self::new(
            (-self.im).mul_add(other.im, self.re.mul_add(other.re, sum.re)),
            self.re.mul_add(other.im, self.im.mul_add(other.re, sum.im)),
        )
    }
}

impl<S: Simd> ComplexLanes<S> {
    #[inline(always)]
    pub fn load(simd: S, re: &[f32; LANES], im: &[f32; LANES]) -> Self {
        Self::new(Lanes::load_array_ref(simd, re), Lanes::load_array_ref(simd, im))
    }

    /// The lanes of both in turn: from their lower halves, then from their upper.
    #[inline(always)]
    pub fn interleave([first, second]: [Self; 2]) -> [Self; 2] {
        let (re, im) = (first.re.interleave(second.re), first.im.interleave(second.im));
        [Self::new(re.0, im.0), Self::new(re.1, im.1)]
    }

    #[inline(always)]
    pub fn deinterleave([first, second]: [Self; 2]) -> [Self; 2] {
        let (re, im) = (first.re.deinterleave(second.re), first.im.deinterleave(second.im));
        [Self::new(re.0, im.0), Self::new(re.1, im.1)]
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

    /// `e` to the power of each, to about a thousandth, for real parts from -3 to 3.
    #[inline(always)]
    pub fn exp(self) -> Self {
        const HALVINGS: u32 = 4;
        let radians = (self.im * (1.0 / TAU)).round_ties_even().mul_add(-TAU, self.im);
        let small = Self::new(self.re, radians).scaled(1.0 / (1 << HALVINGS) as f32);
        let one = Self::splat(self.re.simd, Complex32::ONE);
        let mut power = one;
        for term in [4.0, 3.0, 2.0, 1.0] {
            power = small.scaled(1.0 / term).mul_add(power, one);
        }
        for _ in 0..HALVINGS {
            power = power * power;
        }
        power
    }

    /// The square of each one's size, added to `sum`.
    #[inline(always)]
    pub fn add_power(self, sum: Lanes<S>) -> Lanes<S> {
        self.add_dot(self, sum)
    }

    /// The product of the real parts and that of the imaginary parts, added to `sum`.
    #[inline(always)]
    pub fn add_dot(self, other: Self, sum: Lanes<S>) -> Lanes<S> {
        self.re.mul_add(other.re, self.im.mul_add(other.im, sum))
    }

    /// `sum += self * other`
    #[inline(always)]
    pub fn multiply_into(self, other: Self, sum: &mut Bins) {
        self.mul_add(other, sum.load(self.re.simd)).store(sum);
    }
}

impl<S: Simd, V: Vector<S>> Mul for Complex<S, V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // NEON can subtract a product, but cannot subtract from one.
        Self::new(
            (-self.im).mul_add(other.im, self.re * other.re),
            self.re.mul_add(other.im, self.im * other.re),
        )
    }
}

impl<S: Simd, V: Vector<S>> Add for Complex<S, V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<S: Simd, V: Vector<S>> Sub for Complex<S, V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}
