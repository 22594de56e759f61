//! The filters of Robert Bristow-Johnson's Audio EQ Cookbook.

use std::f64::consts::{LN_2, TAU};

use crate::space::Biquad;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Peak,
    LowShelf,
    HighShelf,
    LowPass,
    HighPass,
    BandPass,
    Notch,
    AllPass,
}

#[derive(Clone, Copy)]
pub(super) enum Width {
    Q(f64),
    Octaves(f64),
    /// Of a shelf. At 1 it is as steep as it can be with no overshoot.
    Slope(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Filter {
    pub kind: Kind,
    pub hz: f64,
    pub gain_db: f64,
    pub width: Width,
}

impl Filter {
    /// One that lies above the band moves to its edge, and so does to the band what it would have done.
    pub fn biquad(self, sample_rate: f64) -> Biquad {
        let (omega, a) =
            (TAU * (self.hz / sample_rate).min(0.499), 10.0_f64.powf(self.gain_db / 40.0));
        let (sin, cos) = omega.sin_cos();
        let alpha = sin
            * match self.width {
                Width::Q(q) => 0.5 / q,
                Width::Octaves(octaves) => (LN_2 / 2.0 * octaves * omega / sin).min(8.0).sinh(),
                Width::Slope(slope) => {
                    0.5 * ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).max(0.01).sqrt()
                }
            };
        let poles = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
        let shelf = |sign: f64| {
            let (middle, root) = (a + 1.0 - sign * (a - 1.0) * cos, 2.0 * a.sqrt() * alpha);
            [middle + root, 2.0 * (sign * (a - 1.0) - (a + 1.0) * cos), middle - root]
        };
        let (numerator, denominator) = match self.kind {
            Kind::Peak => {
                [a, 1.0 / a].map(|gain| [1.0 + alpha * gain, -2.0 * cos, 1.0 - alpha * gain]).into()
            }
            Kind::LowShelf => (shelf(1.0).map(|b| a * b), shelf(-1.0)),
            Kind::HighShelf => (shelf(-1.0).map(|b| a * b), shelf(1.0)),
            Kind::LowPass => ([0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)), poles),
            Kind::HighPass => ([0.5, -1.0, 0.5].map(|b| b * (1.0 + cos)), poles),
            Kind::BandPass => ([alpha, 0.0, -alpha], poles),
            Kind::Notch => ([1.0, -2.0 * cos, 1.0], poles),
            Kind::AllPass => ([poles[2], poles[1], poles[0]], poles),
        };
        Biquad::from_coefficients(numerator, denominator)
    }
}
