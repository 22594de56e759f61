//! Linear least squares, for tables that are made once.

/// Rows that give, from a function's values at some points, its least-squares weights in a `basis`.
/// Each row of that is one function at those points. Unless the functions are independent, the
/// `regularisation`, which is the `λ` of `(AᵀA + λ)⁻¹ Aᵀ`, must be above zero.
pub(crate) fn pseudo_inverse(basis: &[Vec<f64>], regularisation: f64) -> Vec<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Gauss-Jordan on the normal equations, which are positive definite and need no pivoting.
    let augmented = |row: &Vec<f64>| {
        basis.iter().map(|other| dot(row, other)).chain(row.iter().copied()).collect()
    };
    let mut rows: Vec<Vec<f64>> = basis.iter().map(augmented).collect();
    rows.iter_mut().enumerate().for_each(|(place, row)| row[place] += regularisation);
    for place in 0..rows.len() {
        let pivot: Vec<f64> = rows[place].iter().map(|value| value / rows[place][place]).collect();
        for row in &mut rows {
            let factor = row[place];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[place] = pivot;
    }
    rows.iter().map(|row| row[basis.len()..].to_vec()).collect()
}
