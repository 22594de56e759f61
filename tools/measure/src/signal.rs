//! Signals to play, and comparisons in the time domain.

use std::f64::consts::TAU;

/// A unit sample, then silence.
pub fn impulse(len: usize) -> Vec<f32> {
    (0..len).map(|index| f32::from(index == 0)).collect()
}

/// White noise between -0.5 and 0.5, the same for the same `seed`.
pub fn noise(seed: u64, len: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| random.f32() - 0.5).collect()
}

/// A tone with a peak of 0.5.
pub fn sine(hz: f64, sample_rate: f64, len: usize) -> Vec<f32> {
    (0..len).map(|index| 0.5 * (TAU * hz * index as f64 / sample_rate).sin() as f32).collect()
}

/// The sum of squares.
pub fn energy(signal: &[f32]) -> f64 {
    signal.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The energy of the difference over that of `reference`, in dB.
///
/// # Panics
///
/// If the lengths differ, or if the reference is silent and so proves nothing.
pub fn difference_db<T: Copy + Into<f64>>(actual: &[f32], reference: &[T]) -> f64 {
    assert_eq!(actual.len(), reference.len());
    let (error, total) =
        actual.iter().zip(reference).fold((0.0, 0.0), |(error, total), (&a, &r)| {
            (error + (f64::from(a) - r.into()).powi(2), total + r.into().powi(2))
        });
    assert!(total > 0.0, "the reference is silent");
    crate::db(error / total)
}
