//! A second-order section, for the few filters that run once on a mix.

use std::f64::consts::{PI, SQRT_2};

use num_complex::Complex64;

#[derive(Clone, Copy)]
pub(crate) struct Biquad {
    b: [f64; 3],
    a: [f64; 2],
    state: [f64; 2],
}

impl Biquad {
    pub fn from_coefficients(b: [f64; 3], a: [f64; 3]) -> Self {
        Self { b: b.map(|b| b / a[0]), a: [a[1] / a[0], a[2] / a[0]], state: [0.0; 2] }
    }

    /// At a frequency that is this `share` of the sample rate.
    pub fn response(&self, share: f64) -> Complex64 {
        let (Self { b, a, .. }, z) = (self, Complex64::cis(-2.0 * PI * share));
        (b[0] + z * (b[1] + z * b[2])) / (1.0 + z * (a[0] + z * a[1]))
    }

    /// For how many samples it rings, until it has fallen by 100 dB.
    pub fn ring_samples(&self) -> f64 {
        let half_gap = Complex64::from(0.25 * self.a[0] * self.a[0] - self.a[1]).sqrt();
        -5.0 / (half_gap + 0.5 * self.a[0].abs()).norm().clamp(1e-9, 1.0 - 1e-12).log10()
    }

    /// Butterworth's, as is the next.
    pub fn low_pass(hz: f64, sample_rate: f64) -> Self {
        Self::new(hz, sample_rate, |squared| [squared, 2.0 * squared, squared])
    }

    pub fn high_pass(hz: f64, sample_rate: f64) -> Self {
        Self::new(hz, sample_rate, |_| [1.0, -2.0, 1.0])
    }

    fn new(hz: f64, sample_rate: f64, numerator: fn(f64) -> [f64; 3]) -> Self {
        let omega = (PI * hz / sample_rate).tan();
        let squared = omega * omega;
        let scale = (1.0 + SQRT_2 * omega + squared).recip();
        let a = [2.0 * (squared - 1.0), 1.0 - SQRT_2 * omega + squared];
        Self { b: numerator(squared).map(|b| b * scale), a: a.map(|a| a * scale), state: [0.0; 2] }
    }

    /// The first sample of the response, one of the two conjugate poles, and its residue.
    pub fn partial_fractions(&self) -> (f64, Complex64, Complex64) {
        let Self { b, a, .. } = *self;
        let pole = Complex64::new(-0.5 * a[0], (a[1] - 0.25 * a[0] * a[0]).sqrt());
        let numerator = (b[1] - a[0] * b[0]) * pole + (b[2] - a[1] * b[0]);
        (b[0], pole, numerator / (pole - pole.conj()))
    }

    pub fn reset(&mut self) {
        self.state = [0.0; 2];
    }

    #[inline(always)]
    pub fn tick(&mut self, sample: f32) -> f32 {
        let x = f64::from(sample);
        let y = self.b[0] * x + self.state[0];
        // The tiny constant is what the state rings out to, in place of denormal numbers.
        self.state =
            [self.b[1] * x - self.a[0] * y + self.state[1], self.b[2] * x - self.a[1] * y + 1e-25];
        y as f32
    }
}
