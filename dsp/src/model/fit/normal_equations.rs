//! Linear least squares in at most 49 unknowns, on the stack.
//!
//! A fit solves a few hundred thousand of these, so they are written for the SIMD lanes and not
//! handed to a general library.

use super::super::parameters::MOST_PARAMETERS;
use super::axis::Curve;
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat};

const WIDTH: usize = MOST_PARAMETERS.next_multiple_of(LANES);

type Row = [f32; WIDTH];

/// `JᵀJ δ = -Jᵀr`, for residuals `r + J δ`. Only the lower triangle of the matrix is kept.
pub(super) struct NormalEquations {
    matrix: [Row; MOST_PARAMETERS],
    right: Row,
    unknowns: usize,
}

impl NormalEquations {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, slopes: &[Curve], residuals: &Curve) -> Self {
        let mut equations =
            Self { matrix: [[0.0; WIDTH]; _], right: [0.0; WIDTH], unknowns: slopes.len() };
        for (row, slope) in slopes.iter().enumerate() {
            equations.right[row] = -dot(simd, slope, residuals);
            for (entry, other) in equations.matrix[row].iter_mut().zip(&slopes[..=row]) {
                *entry = dot(simd, slope, other);
            }
        }
        equations
    }

    /// Adds one more residual, with its slope for each of a few unknowns, in ascending order.
    #[inline(always)]
    pub fn add(&mut self, weight: f32, residual: f32, slopes: &[(usize, f32)]) {
        for (count, &(row, slope)) in slopes.iter().enumerate() {
            self.right[row] -= weight * slope * residual;
            for &(column, other) in &slopes[..=count] {
                self.matrix[row][column] += weight * slope * other;
            }
        }
    }

    /// The solution by Cholesky's method, with `regularisation` added to the diagonal to shorten it.
    #[inline(always)]
    pub fn solve<S: Simd>(&self, simd: S, regularisation: impl Fn(usize) -> f32) -> Row {
        // Entries that are still to come are zero, so dot products can take whole vectors.
        let mut lower = [[0.0; WIDTH]; MOST_PARAMETERS];
        let (mut inverse_diagonal, mut solution) = ([0.0; WIDTH], [0.0; WIDTH]);
        for column in 0..self.unknowns {
            let (known, pivot_row) = (column.next_multiple_of(LANES), lower[column]);
            let pivot_row = &pivot_row[..known];
            let pivot = self.matrix[column][column] + regularisation(column)
                - dot(simd, pivot_row, pivot_row);
            let inverse = pivot.max(1e-9).sqrt().recip();
            inverse_diagonal[column] = inverse;
            solution[column] = (self.right[column] - dot(simd, pivot_row, &solution)) * inverse;
            for (lower, matrix) in
                lower[..self.unknowns].iter_mut().zip(&self.matrix).skip(column + 1)
            {
                lower[column] = (matrix[column] - dot(simd, pivot_row, lower)) * inverse;
            }
        }
        for row in (0..self.unknowns).rev() {
            let value = solution[row] * inverse_diagonal[row];
            solution.iter_mut().zip(&lower[row]).for_each(|(rest, entry)| *rest -= value * entry);
            solution[row] = value;
        }
        solution
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let mut sum = Lanes::splat(simd, 0.0);
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        sum = Lanes::load_array_ref(simd, a).mul_add(Lanes::load_array_ref(simd, b), sum);
    }
    sum.reduce_sum()
}
