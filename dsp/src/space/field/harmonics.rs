//! Real spherical harmonics in ACN order, with Schmidt's semi-normalisation (SN3D).
//!
//! Number `l² + l + m` has degree `l`. It is `Q(l, |m|, z)` times the real part of `(x + iy)^|m|`, or
//! for a negative `m` the imaginary part, where
//!
//! `√(l² - m²) Q(l) = (2l - 1) z Q(l - 1) - √((l - 1)² - m²) Q(l - 2)`

use num_complex::Complex64;

use crate::geometry::Vector;

pub(crate) const HIGHEST_ORDER: usize = 7;
pub(super) const MOST_CHANNELS: usize = channels_of(HIGHEST_ORDER);

pub(crate) const fn channels_of(order: usize) -> usize {
    (order + 1) * (order + 1)
}

/// The gains of a plane wave from a unit vector. Those above `order` are zero.
pub(super) fn harmonics(order: usize, Vector { x, y, z }: Vector) -> [f64; MOST_CHANNELS] {
    let (mut gains, mut around, mut first) = ([0.0; MOST_CHANNELS], Complex64::ONE, 1.0);
    for m in 0..=order {
        if m > 1 {
            first *= ((2 * m - 1) as f64 / (2 * m) as f64).sqrt();
        }
        let root = |l: usize| ((l * l - m * m) as f64).sqrt();
        let (mut before, mut now) = (0.0, first);
        for l in m..=order {
            gains[l * l + l - m] = now * around.im;
            gains[l * l + l + m] = now * around.re;
            (before, now) = (now, ((2 * l + 1) as f64 * z * now - root(l) * before) / root(l + 1));
        }
        around *= Complex64::new(x, y);
    }
    gains
}

/// A row for each harmonic up to `order`, of its values at the `points`.
pub(super) fn sampled(order: usize, points: &[Vector]) -> Vec<Vec<f64>> {
    let gains: Vec<_> = points.iter().map(|&point| harmonics(order, point)).collect();
    (0..channels_of(order)).map(|acn| gains.iter().map(|gains| gains[acn]).collect()).collect()
}
