//! Where a set was not measured, and how to make up for it.

use super::Direction;
use super::rings::Rings;

/// Degrees between the directions that fill a gap.
const SPACING: f32 = 10.0;

/// Directions that complete the sphere. A grid of rings is completed with more rings.
pub(crate) fn gaps(measured: &[Direction]) -> Vec<Direction> {
    let candidates = (-9..=9).flat_map(|ring| {
        let elevation = ring as f32 * SPACING;
        // An even count keeps left and right, and front and back, alike.
        let count = (2.0 * (180.0 / SPACING * elevation.to_radians().cos()).round()).max(1.0);
        (0..count as usize)
            .map(move |index| Direction::new(index as f32 * 360.0 / count, elevation))
    });
    if let Some(rings) = Rings::find(measured) {
        let (lowest, highest) = rings.extent();
        let is_outside = |elevation: f32| {
            let margin = if elevation.abs() == 90.0 { 1.0 } else { SPACING / 2.0 };
            elevation < lowest - margin || elevation > highest + margin
        };
        return candidates.filter(|candidate| is_outside(candidate.elevation())).collect();
    }
    let vectors: Vec<_> = measured.iter().map(|direction| direction.to_vector()).collect();
    // An even grid of n points leaves nothing further than about 160° / √n from a measurement.
    let reach_degrees = (200.0 / (measured.len() as f64).sqrt()).clamp(15.0, 30.0);
    let reach = reach_degrees.to_radians().cos();
    candidates
        .filter(|candidate| {
            let candidate = candidate.to_vector();
            vectors.iter().all(|vector| vector.dot(candidate) < reach)
        })
        .collect()
}

/// For each of `gaps`, the measurements to blend and their weights, which sum to one.
///
/// Weights fall with the fourth power of distance: next to the rim of a gap the nearest
/// measurements decide, and in its middle the whole rim does.
pub(crate) fn fill_weights<'a>(
    measured: &[Direction],
    gaps: &'a [Direction],
) -> impl Iterator<Item = Vec<(usize, f32)>> + 'a {
    let vectors: Vec<_> = measured.iter().map(|direction| direction.to_vector()).collect();
    gaps.iter().map(move |gap| {
        let gap = gap.to_vector();
        let closeness: Vec<f64> = vectors.iter().map(|v| (1.0 - v.dot(gap)).powi(-2)).collect();
        // Lowering every weight lets far measurements drop out without a step.
        let floor = 0.1 * closeness.iter().copied().fold(0.0, f64::max);
        let total: f64 = closeness.iter().map(|weight| (weight - floor).max(0.0)).sum();
        let kept = closeness.iter().enumerate().filter(|(_, weight)| **weight > floor);
        kept.map(|(index, weight)| (index, ((weight - floor) / total) as f32)).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::super::grid::even_directions;
    use super::*;

    #[test]
    fn a_whole_sphere_has_no_gaps() {
        assert_eq!(gaps(&even_directions(200).collect::<Vec<_>>()), []);
    }

    #[test]
    fn only_the_missing_cap_is_filled() {
        let measured: Vec<_> = even_directions(1000).filter(|d| d.elevation() > -40.0).collect();
        let gaps = gaps(&measured);
        assert!(gaps.iter().all(|gap| gap.elevation() < -45.0));
        assert!(gaps.iter().any(|gap| gap.elevation() == -90.0));
    }

    #[test]
    fn a_pole_is_the_mean_of_the_ring_below_it() {
        let ring: Vec<_> = (0..12).map(|step| Direction::new(step as f32 * 30.0, 0.0)).collect();
        let weights = fill_weights(&ring, &[Direction::new(0.0, 90.0)]).next().unwrap();
        assert_eq!(weights.len(), 12);
        assert!(weights.iter().all(|(_, weight)| (weight - 1.0 / 12.0).abs() < 1e-6));
    }
}
