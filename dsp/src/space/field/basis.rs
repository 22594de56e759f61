//! Least-squares fits of harmonics to what an ear hears in one bin, from directions all round.

use num_complex::Complex32;

use super::harmonics::{channels_of, sampled};
use crate::Direction;
use crate::least_squares::pseudo_inverse;
use crate::simd::{Bins, ComplexLanes, LANES, Lanes, Level, Simd, SimdBase, dispatch};

/// At how many directions the head is fitted.
pub(super) const PROBES: usize = 30 * LANES;

/// A number for each probe.
pub(super) type Pattern = Vec<Bins>;

pub(super) fn pattern(value_at: impl Fn(usize) -> Complex32) -> Pattern {
    (0..PROBES / LANES)
        .map(|vector| Bins::from_fn(|lane| value_at(vector * LANES + lane)))
        .collect()
}

/// The harmonics of one order at the probes, and their pseudo-inverse: a row for each.
pub(super) struct Basis {
    gains: Vec<[[f32; LANES]; PROBES / LANES]>,
    inverse: Vec<[[f32; LANES]; PROBES / LANES]>,
    level: Level,
}

impl Basis {
    pub fn new(order: usize, directions: &[Direction]) -> Self {
        let gains =
            sampled(order, &directions.iter().map(|each| each.to_vector()).collect::<Vec<_>>());
        let [inverse, gains] = [pseudo_inverse(&gains, 0.0), gains].map(|rows| {
            let vector = |acn: usize, at: usize| {
                std::array::from_fn(|lane| rows[acn][at * LANES + lane] as f32)
            };
            (0..channels_of(order)).map(|acn| std::array::from_fn(|at| vector(acn, at))).collect()
        });
        Self { gains, inverse, level: Level::new() }
    }

    /// What the probes give through these `weights`.
    pub fn pattern(&self, weights: &[Complex32]) -> Pattern {
        let mut sums = vec![Bins::default(); PROBES / LANES];
        dispatch!(self.level, simd => for (gains, &weight) in self.gains.iter().zip(weights) {
            for (gains, sum) in gains.iter().zip(&mut sums) {
                times_add(simd, ComplexLanes::splat(simd, weight), gains, sum.load(simd)).store(sum);
            }
        });
        sums
    }

    /// The weights whose pattern is nearest to `target`, at its mean power.
    pub fn fit(&self, target: &[Bins]) -> Vec<Complex32> {
        let mut weights = vec![Complex32::ZERO; self.inverse.len()];
        dispatch!(self.level, simd => for (inverse, weight) in self.inverse.iter().zip(&mut weights) {
            let mut sum = ComplexLanes::splat(simd, Complex32::ZERO);
            for (inverse, target) in inverse.iter().zip(target) {
                sum = times_add(simd, target.load(simd), inverse, sum);
            }
            *weight = Complex32::new(sum.re.reduce_sum(), sum.im.reduce_sum());
        });
        let wanted: f32 =
            target.iter().flat_map(|bins| bins.re.iter().chain(&bins.im)).map(|x| x * x).sum();
        // The mean square of a harmonic of degree l is 1 / (2l + 1).
        let powers = weights
            .iter()
            .enumerate()
            .map(|(acn, weight)| weight.norm_sqr() / (2 * acn.isqrt() + 1) as f32);
        let gain = (wanted / (PROBES as f32 * powers.sum::<f32>() + 1e-30)).sqrt().min(2.0);
        weights.into_iter().map(|weight| weight * gain).collect()
    }

    /// The same for the levels of `target`, with the phases that the weights `start` give.
    pub fn fit_levels(&self, target: &[Bins], start: &[Complex32]) -> Vec<Complex32> {
        let mut heard = self.pattern(start);
        for (heard, target) in heard.iter_mut().zip(target) {
            for lane in 0..LANES {
                let power =
                    |bins: &Bins| bins.re[lane] * bins.re[lane] + bins.im[lane] * bins.im[lane];
                let gain = (power(target) / (power(heard) + 1e-20)).sqrt();
                (heard.re[lane], heard.im[lane]) = (gain * heard.re[lane], gain * heard.im[lane]);
            }
        }
        self.fit(&heard)
    }
}

/// `values * factors + sum`
#[inline(always)]
fn times_add<S: Simd>(
    simd: S,
    values: ComplexLanes<S>,
    factors: &[f32; LANES],
    sum: ComplexLanes<S>,
) -> ComplexLanes<S> {
    let factors = Lanes::load_array_ref(simd, factors);
    ComplexLanes::new(values.re * factors + sum.re, values.im * factors + sum.im)
}
