//! The Kaiser-windowed sinc, for reading a signal between its samples.

use std::f64::consts::PI;

/// An ideal interpolator, tapered to nothing at `half_width` samples from its middle.
#[derive(Clone, Copy)]
pub(crate) struct WindowedSinc {
    pub half_width: usize,
    /// Trades bandwidth for ripple: the ripple is about `9 * (beta + 1)` dB down.
    pub beta: f64,
}

impl WindowedSinc {
    /// The weight of a sample that is `offset` samples from the point being read.
    pub fn at(self, offset: f64) -> f64 {
        let position = offset / self.half_width as f64;
        if offset == 0.0 {
            1.0
        } else if position.abs() >= 1.0 || offset.fract() == 0.0 {
            0.0
        } else {
            let window = bessel_i0(self.beta * (1.0 - position * position).sqrt());
            (PI * offset).sin() / (PI * offset) * window / bessel_i0(self.beta)
        }
    }
}

/// The modified Bessel function of order zero, from its power series.
pub(crate) fn bessel_i0(x: f64) -> f64 {
    let terms = (1..32).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
