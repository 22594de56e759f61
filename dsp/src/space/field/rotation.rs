//! Turns a sound field.
//!
//! A rotation mixes only harmonics of one degree. Their matrix `M` must take the gains of any plane
//! wave to those of the turned wave. A few waves `P` fix it: `M = Y(turned P) Y(P)⁺`.

use super::harmonics::{HIGHEST_ORDER, MOST_CHANNELS, harmonics, sampled};
use crate::Orientation;
use crate::geometry::{Vector, even_directions};
use crate::least_squares::pseudo_inverse;
use crate::simd::filled;

const WAVES: usize = 32;
/// The harmonics of the highest degree.
const WIDEST: usize = 2 * HIGHEST_ORDER + 1;
/// Smaller gains are rounding errors of zero.
const SMALLEST_GAIN: f64 = 1e-7;

#[derive(Clone)]
pub(crate) struct Rotation {
    waves: Vec<Vector>,
    /// `Y(P)⁺`: for each harmonic, the weight of each wave.
    weights: Vec<Vec<f64>>,
    /// For each harmonic, its gain into each one of its degree.
    gains: Vec<[f32; WIDEST]>,
    /// What they are for, and up to which order.
    turn: Option<(Orientation, usize)>,
}

impl Rotation {
    pub fn new() -> Self {
        let waves: Vec<Vector> = even_directions(WAVES).map(|wave| wave.to_vector()).collect();
        let basis = sampled(HIGHEST_ORDER, &waves);
        let of_degree = |l: usize| pseudo_inverse(&basis[l * l..][..2 * l + 1], 0.0);
        let weights = (0..=HIGHEST_ORDER).flat_map(of_degree).collect();
        Self { waves, weights, gains: filled([0.0; WIDEST], MOST_CHANNELS), turn: None }
    }

    pub fn is_for(&self, turn: Orientation, order: usize) -> bool {
        self.turn == Some((turn, order))
    }

    pub fn set(&mut self, turn: Orientation, order: usize) {
        if self.turn.replace((turn, order)) == Some((turn, order)) {
            return;
        }
        let mut sums = [[0.0; WIDEST]; MOST_CHANNELS];
        for (number, &wave) in self.waves.iter().enumerate() {
            let turned = harmonics(order, turn.turn(wave));
            for l in 0..=order {
                let degree = l * l..(l + 1) * (l + 1);
                for acn in degree.clone() {
                    let weight = self.weights[acn][number];
                    let terms = sums[acn].iter_mut().zip(&turned[degree.clone()]);
                    terms.for_each(|(sum, gain)| *sum += weight * gain);
                }
            }
        }
        for (gains, sums) in self.gains.iter_mut().zip(sums) {
            *gains = sums.map(|sum| if sum.abs() < SMALLEST_GAIN { 0.0 } else { sum as f32 });
        }
    }

    /// The gains of harmonic `acn` into those of its degree, from the first of them.
    pub fn gains(&self, acn: usize) -> &[f32] {
        &self.gains[acn][..2 * acn.isqrt() + 1]
    }
}
