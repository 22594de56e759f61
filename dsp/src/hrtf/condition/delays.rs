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

use super::levels::Levels;
use crate::Direction;
use crate::geometry::Grid;
use crate::hrtf::Responses;
use crate::spectrum::Analyser;

/// No head is wider than this, in seconds of travel.
const LONGEST_DIFFERENCE: f32 = 1.5e-3;
const SMOOTHING_RADIUS_DEGREES: f64 = 6.0;

/// For each direction, the delays of the left and the right ear in seconds.
pub(super) fn ear_delays(
    levels: &Levels,
    filters: &Responses,
    analyser: &Analyser,
) -> Vec<[f32; 2]> {
    let missing = filters.pairs().zip(&levels.itds).map(|([left, right], measured)| {
        let own = analyser.itd(&analyser.spectrum(left), &analyser.spectrum(right));
        (measured - own).clamp(-LONGEST_DIFFERENCE, LONGEST_DIFFERENCE)
    });
    let differences = smoothed(&levels.grid, &missing.collect::<Vec<_>>());
    let largest = differences.iter().fold(1e-6_f32, |largest, d| largest.max(d.abs()));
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
