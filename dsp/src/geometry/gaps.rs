//! Where a set was not measured, and how to make up for it.

use super::rings::Rings;
use super::{Direction, Vector};

/// Degrees between the directions that fill a gap.
const SPACING: f32 = 10.0;
/// The rim of a gap is the measurements that are no more than this further than the nearest.
const RIM_DEGREES: f64 = 3.0;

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

/// Directions at the two sides that are far from every direction that is `measured` or among the `gaps`. Rings
/// may have such a gap, and a blend across it would never get as far to the side.
pub(crate) fn gaps_beside(measured: &[Direction], gaps: &[Direction]) -> Vec<Direction> {
    let is_far = |side: &Direction| {
        measured
            .iter()
            .chain(gaps.iter().filter(|gap| gap.elevation() == 0.0))
            .all(|known| known.degrees_to(*side) > 1.9 * SPACING)
    };
    let sides = [70.0, 90.0, 110.0, -70.0, -90.0, -110.0]
        .map(|azimuth| Direction::new(azimuth, 0.0))
        .into_iter()
        .filter(is_far);
    sides.filter(|side| !gaps.contains(side)).collect()
}

/// For each of `gaps`, the measurements to blend and their weights, which sum to one.
///
/// The measurements on the rim are weighted by the inverse square of their distance. Over a round
/// cap that is Poisson's kernel, which stretches a membrane across: the smoothest fill there is.
pub(crate) fn fill_weights(measured: &[Direction], gaps: &[Direction]) -> Vec<Vec<(usize, f32)>> {
    let [measured, gaps] = [measured, gaps]
        .map(|directions| directions.iter().map(|d| d.to_vector()).collect::<Vec<_>>());
    let mut is_on_rim = vec![false; measured.len()];
    for gap in &gaps {
        let nearest = measured.iter().map(|vector| vector.dot(*gap)).fold(-1.0, f64::max);
        let reach = (nearest.acos() + RIM_DEGREES.to_radians()).cos().min(nearest);
        is_on_rim
            .iter_mut()
            .zip(&measured)
            .for_each(|(is, vector)| *is |= vector.dot(*gap) >= reach);
    }
    let rim: Vec<usize> = (0..measured.len()).filter(|&index| is_on_rim[index]).collect();
    let weights = |gap: &Vector| {
        let closeness = |index: usize| 1.0 / (1.0 - measured[index].dot(*gap));
        let total: f64 = rim.iter().map(|&index| closeness(index)).sum();
        rim.iter().map(|&index| (index, (closeness(index) / total) as f32)).collect()
    };
    gaps.iter().map(weights).collect()
}

#[cfg(test)]
mod tests {
    use super::super::even_directions;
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
        let weights = fill_weights(&ring, &[Direction::new(0.0, 90.0)]).remove(0);
        assert_eq!(weights.len(), 12);
        assert!(weights.iter().all(|(_, weight)| (weight - 1.0 / 12.0).abs() < 1e-6));
    }
}
