//! A bank's level along the axis, and how it changes with each parameter.
//!
//! With `x = w / Ω`, a section has `D = 1 - x² + j d x`, `LP = 1 / D` and `BP = j d x / D`. A level
//! in nepers changes by `Re(δH / H)`. The loops are plain, for the compiler to vectorise.

use num_complex::Complex32;

use super::super::parameters::GAIN_KNEE;
use super::super::{Bank, Structure};
use super::axis::{Curve, POINTS};

pub(super) struct Response {
    re: Curve,
    im: Curve,
}

#[inline(always)]
fn quotient(numerator: Complex32, denominator: Complex32) -> Complex32 {
    numerator * denominator.conj() * denominator.norm_sqr().recip()
}

/// One section at one frequency.
struct Point {
    x_squared: f32,
    /// `j d x`
    damped: Complex32,
    denominator: Complex32,
}

impl Point {
    #[inline(always)]
    fn new(bank: &Bank, section: usize, w: f32) -> Self {
        let x = w * bank.omega[section].recip();
        let damped = Complex32::new(0.0, bank.damping[section] * x);
        Self { x_squared: x * x, damped, denominator: Complex32::new(1.0 - x * x, damped.im) }
    }

    /// The numerator of a parallel section, without its gain.
    #[inline(always)]
    fn pass(&self, section: usize) -> Complex32 {
        if section == 0 { Complex32::ONE } else { self.damped }
    }

    /// The numerator of a chain's section, and its value at zero frequency.
    #[inline(always)]
    fn boosted(&self, section: usize, gain: f32) -> (Complex32, f32) {
        let at_zero = if section == 0 { gain * gain } else { 1.0 };
        (Complex32::new(at_zero - self.x_squared, gain * self.damped.im), at_zero)
    }
}

impl Response {
    #[inline(always)]
    pub fn new(structure: Structure, bank: &Bank, sections: usize, warped: &Curve) -> Self {
        let (mut re, mut im) = ([bank.level; POINTS], [0.0; POINTS]);
        for section in 0..sections {
            let gain = bank.gain[section];
            for ((re, im), &w) in re.iter_mut().zip(&mut im).zip(warped) {
                let (point, before) = (Point::new(bank, section, w), Complex32::new(*re, *im));
                Complex32 { re: *re, im: *im } = match structure {
                    Structure::Parallel => {
                        before + quotient(point.pass(section), point.denominator) * gain
                    }
                    Structure::Chain => {
                        before * quotient(point.boosted(section, gain).0, point.denominator)
                    }
                };
            }
        }
        Self { re, im }
    }

    #[inline(always)]
    pub fn nepers(&self, point: usize) -> f32 {
        0.5 * (self.re[point].powi(2) + self.im[point].powi(2)).max(1e-12).ln()
    }

    /// How often the response winds round zero, which counts the pairs of zeros outside the unit
    /// circle. A minimum-phase bank has none; any other carries a delay of its own.
    #[inline(always)]
    pub fn windings(&self) -> u32 {
        let crossing = |point: usize| {
            let ([re, next_re], [im, next_im]) =
                ([self.re[point - 1], self.re[point]], [self.im[point - 1], self.im[point]]);
            let is_upward = next_im > 0.0;
            let is_left_of_zero = (re * next_im - next_re * im < 0.0) == is_upward;
            i32::from((im > 0.0) != is_upward && is_left_of_zero) * if is_upward { 1 } else { -1 }
        };
        (1..POINTS).map(crossing).sum::<i32>().unsigned_abs() + u32::from(self.re[0] < 0.0)
    }

    /// Fills `slopes` with a curve for each parameter, scaled by `weights`.
    #[inline(always)]
    pub fn slopes(
        &self,
        structure: Structure,
        bank: &Bank,
        warped: &Curve,
        weights: &Curve,
        slopes: &mut [Curve],
    ) {
        let (sections, [by_level]) = slopes.as_chunks_mut::<3>() else { return };
        let inverse: [Complex32; POINTS] = std::array::from_fn(|p| {
            quotient(weights[p].into(), Complex32::new(self.re[p], self.im[p]))
        });
        let (inverse_re, inverse_im) =
            (inverse.map(|value| value.re), inverse.map(|value| value.im));
        *by_level = match structure {
            Structure::Parallel => inverse_re.map(|re| re * bank.level),
            Structure::Chain => *weights,
        };
        for (section, [by_frequency, by_damping, by_gain]) in sections.iter_mut().enumerate() {
            let gain = bank.gain[section];
            let gain_slope = gain.hypot(GAIN_KNEE);
            let is_band_pass = f32::from(section > 0);
            for p in 0..POINTS {
                let point = Point::new(bank, section, warped[p]);
                // δD / D for a change of ln d and of ln Ω.
                let widening = quotient(point.damped, point.denominator);
                let rising = quotient((2.0 * point.x_squared).into(), point.denominator) - widening;
                [by_frequency[p], by_damping[p], by_gain[p]] = match structure {
                    Structure::Parallel => {
                        let inverse = Complex32::new(inverse_re[p], inverse_im[p]);
                        let share = quotient(point.pass(section), point.denominator) * inverse;
                        let (up, wider) = (-rising - is_band_pass, -widening + is_band_pass);
                        [gain * (share * up).re, gain * (share * wider).re, gain_slope * share.re]
                    }
                    Structure::Chain => {
                        let (numerator, at_zero) = point.boosted(section, gain);
                        let own_widening = quotient(point.damped * gain, numerator).re;
                        let real_part = quotient(2.0.into(), numerator).re;
                        let up = point.x_squared * real_part - own_widening - rising.re;
                        let louder = own_widening + (1.0 - is_band_pass) * at_zero * real_part;
                        [
                            up * weights[p],
                            (own_widening - widening.re) * weights[p],
                            louder * weights[p],
                        ]
                    }
                };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::parameters::Parameters;
    use super::super::axis::Axis;
    use super::*;

    #[test]
    fn slopes_match_small_changes_of_each_parameter() {
        let axis = Axis::new(48_000.0);
        let values = [-3.0, 0.4, 0.5, -2.0, -0.5, 0.8, -0.7, -1.5, -0.6, 0.2];
        for structure in [Structure::Parallel, Structure::Chain] {
            let bank = |index: usize, change: f32| {
                Parameters::from_fn(3, |i| values[i] + if i == index { change } else { 0.0 })
                    .to_bank(structure)
            };
            let response =
                |index, change| Response::new(structure, &bank(index, change), 3, &axis.warped);
            let mut slopes = [[0.0; POINTS]; 10];
            response(0, 0.0).slopes(
                structure,
                &bank(0, 0.0),
                &axis.warped,
                &[1.0; POINTS],
                &mut slopes,
            );
            for (index, slope) in slopes.iter().enumerate() {
                let (up, down) = (response(index, 0.002), response(index, -0.002));
                for (point, slope) in slope.iter().enumerate() {
                    let expected = (up.nepers(point) - down.nepers(point)) / 0.004;
                    assert!(
                        (slope - expected).abs() < 2e-3 * expected.abs().max(1.0),
                        "{structure:?}, {index}: {slope} {expected}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_notch_that_overshoots_is_not_minimum_phase() {
        let windings = |gain: f32| {
            let mut bank = Bank::idle(Structure::Parallel);
            (bank.omega[1], bank.damping[1], bank.gain[1]) = (0.3, 0.4, gain);
            Response::new(Structure::Parallel, &bank, 2, &Axis::new(48_000.0).warped).windings()
        };
        assert_eq!([3.0, -0.9, -1.1].map(windings), [0, 0, 1]);
    }
}
