//! Which directions must have similar sections: those that are blended with each other.

use std::collections::BTreeMap;

use crate::geometry::{Grid, even_directions};

/// For each direction of `grid`, the others that it shares blends with, weighted by how much. The
/// weights sum to one.
pub(super) fn between_neighbours(grid: &Grid) -> Vec<Vec<(usize, f32)>> {
    // A slight tie to itself serves a direction that no probe comes near.
    let mut ties: Vec<BTreeMap<usize, f32>> =
        (0..grid.directions().len()).map(|own| [(own, 1e-6)].into()).collect();
    for probe in even_directions(40 * ties.len().max(1000)) {
        let neighbours = grid.neighbours(probe);
        for (own, own_weight) in neighbours.iter() {
            for (other, weight) in neighbours.iter().filter(|other| other.0 != own) {
                *ties[own].entry(other).or_default() += own_weight * weight;
            }
        }
    }
    let normalised = |ties: BTreeMap<usize, f32>| {
        let total: f32 = ties.values().sum();
        ties.into_iter().map(|(other, weight)| (other, weight / total)).collect()
    };
    ties.into_iter().map(normalised).collect()
}
