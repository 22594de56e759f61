//! Ear delays that give the short filters back their measured time difference.
//!
//! A minimum-phase pair has a time difference of its own, since a shadowed ear lags. The delays
//! supply the rest, `d`. A delay that both ears share cannot be heard, so it is not estimated,
//! which keeps its jitter out of moving sounds. With `T` the largest `|d|`:
//!
//! `left = (T - d)² / 4T`, `right = (T + d)² / 4T`
//!
//! These differ by `d`, start at zero, and change most slowly in the nearer and louder ear.

use std::f64::consts::TAU;

use crate::Direction;
use crate::geometry::Grid;

/// No head is wider than this, in seconds of travel.
const LONGEST_DIFFERENCE: f32 = 1.5e-3;
const SMOOTHING_RADIUS_DEGREES: f64 = 6.0;

/// For each direction of `grid`, the delays of the left and the right ear in samples, given the
/// seconds of time difference that its filters are `missing`.
pub(crate) fn ear_delays(grid: &Grid, missing: &[f32], sample_rate: f64) -> Vec<[f32; 2]> {
    let in_samples =
        |seconds: &f32| seconds.clamp(-LONGEST_DIFFERENCE, LONGEST_DIFFERENCE) * sample_rate as f32;
    let differences = smoothed(grid, &missing.iter().map(in_samples).collect::<Vec<_>>());
    let largest = differences.iter().fold(0.01_f32, |largest, d| largest.max(d.abs()));
    let split = |d: &f32| [largest - d, largest + d].map(|sum| sum * sum / (4.0 * largest));
    differences.iter().map(split).collect()
}

/// Each value averaged with the mean on a small circle around it. Unlike a mean over neighbouring
/// measurements, this is not drawn towards the denser side of an uneven grid.
fn smoothed(grid: &Grid, values: &[f32]) -> Vec<f32> {
    const PROBES: u8 = 8;
    let around = |direction: &Direction| {
        let centre = direction.to_vector();
        let [east, north] = centre.tangents();
        let probes = (0..PROBES).map(|probe| {
            let heading = east.turned(north, TAU * f64::from(probe) / f64::from(PROBES));
            Direction::from_vector(centre.turned(heading, SMOOTHING_RADIUS_DEGREES.to_radians()))
        });
        probes.map(|probe| grid.neighbours(probe).blend(|index| values[index])).sum::<f32>()
    };
    let directions = grid.directions().iter().zip(values);
    directions.map(|(direction, own)| (own + around(direction) / f32::from(PROBES)) / 2.0).collect()
}
