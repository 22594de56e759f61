//! Finds, in constant time, the measurements to blend for any direction.

use super::rings::Rings;
use super::triangles::Triangles;
use super::{Direction, Neighbours};

/// The directions of a set of measurements, indexed for lookup.
pub(crate) struct Grid {
    directions: Vec<Direction>,
    lookup: Lookup,
}

enum Lookup {
    Rings(Rings),
    Triangles(Triangles),
}

impl Grid {
    /// # Panics
    ///
    /// If there are no `directions`.
    pub fn new(directions: Vec<Direction>) -> Self {
        assert!(!directions.is_empty(), "a grid needs a direction");
        let lookup = match Rings::find(&directions) {
            Some(rings) => Lookup::Rings(rings),
            None => Lookup::Triangles(Triangles::new(&directions)),
        };
        Self { directions, lookup }
    }

    /// Rings from pole to pole, with `azimuth_steps` directions on the horizon and fewer towards the poles.
    pub fn in_rings(elevation_steps: u8, azimuth_steps: u8) -> Self {
        let rings = (0..=elevation_steps).flat_map(|ring| {
            let elevation = 180.0 * f32::from(ring) / f32::from(elevation_steps) - 90.0;
            let quarter = f32::from(azimuth_steps) / 4.0 * elevation.to_radians().cos();
            let count = (4.0 * (quarter - 1e-3).ceil()).max(1.0);
            (0..count as u8)
                .map(move |step| Direction::new(360.0 * f32::from(step) / count, elevation))
        });
        Self::new(rings.collect())
    }

    pub fn directions(&self) -> &[Direction] {
        &self.directions
    }

    #[inline(always)]
    pub fn neighbours(&self, direction: Direction) -> Neighbours {
        match &self.lookup {
            Lookup::Rings(rings) => rings.neighbours(direction),
            Lookup::Triangles(triangles) => triangles.neighbours(direction),
        }
    }

    /// The share of the sphere that each measurement serves. The shares sum to one.
    pub fn areas(&self) -> Vec<f32> {
        let probes = 8 * self.directions.len().max(1000);
        let mut areas = vec![0.0; self.directions.len()];
        for probe in even_directions(probes) {
            for (index, weight) in self.neighbours(probe).iter() {
                areas[index] += weight / probes as f32;
            }
        }
        areas
    }
}

/// `count` directions that share the sphere evenly, on a Fibonacci spiral.
pub(crate) fn even_directions(count: usize) -> impl Iterator<Item = Direction> {
    let golden_angle = 180.0 * (3.0 - 5.0_f64.sqrt());
    (0..count).map(move |index| {
        let height = (2 * index + 1) as f64 / count as f64 - 1.0;
        let azimuth = (index as f64 * golden_angle) % 360.0;
        Direction::new(azimuth as f32, height.asin().to_degrees() as f32)
    })
}

/// The places of all `directions`, or of an even selection if there are more than `most`.
pub(crate) fn spread_out(directions: &[Direction], most: usize) -> Vec<usize> {
    if directions.len() <= most {
        return (0..directions.len()).collect();
    }
    let grid = Grid::new(directions.to_vec());
    let nearest = |probe| grid.neighbours(probe).iter().max_by(|a, b| a.1.total_cmp(&b.1));
    let mut chosen: Vec<usize> = even_directions(most).filter_map(nearest).map(|n| n.0).collect();
    chosen.sort_unstable();
    chosen.dedup();
    chosen
}

#[cfg(test)]
mod tests {
    use super::super::Vector;
    use super::*;

    fn rings(elevations: &[f32], per_ring: usize) -> Vec<Direction> {
        let azimuths = (0..per_ring).map(|index| index as f32 * 360.0 / per_ring as f32);
        azimuths.flat_map(|a| elevations.iter().map(move |&e| Direction::new(a, e))).collect()
    }

    fn awkward_grids() -> Vec<Vec<Direction>> {
        let median_plane = (0..24).map(|step| {
            let (up, ahead) = f64::from(step * 15).to_radians().sin_cos();
            Direction::from_vector(Vector::new(ahead, 0.0, up))
        });
        vec![
            rings(&[-30.0, 0.0, 30.0], 24),
            rings(&[0.0], 4),
            even_directions(500).collect(),
            even_directions(500).filter(|d| d.azimuth().abs() < 60.0).collect(),
            median_plane.collect(),
            vec![Direction::new(30.0, 0.0), Direction::new(-30.0, 0.0)],
        ]
    }

    #[test]
    fn rings_give_the_bilinear_weights_of_the_papers() {
        let grid = Grid::new(rings(&[0.0, 15.0], 24));
        let neighbours = grid.neighbours(Direction::new(-3.0, 5.0));
        let weight_of = |azimuth, elevation| {
            let corner = Direction::new(azimuth, elevation);
            neighbours.blend(|index| f32::from(grid.directions()[index] == corner))
        };
        assert!((weight_of(0.0, 0.0) - 0.8 * 2.0 / 3.0).abs() < 1e-6);
        assert!((weight_of(-15.0, 0.0) - 0.2 * 2.0 / 3.0).abs() < 1e-6);
        assert!((weight_of(0.0, 15.0) - 0.8 / 3.0).abs() < 1e-6);
        assert!((weight_of(-15.0, 15.0) - 0.2 / 3.0).abs() < 1e-6);
    }

    #[test]
    fn barycentric_weights_point_back_at_the_direction() {
        let grid = Grid::new(even_directions(300).collect());
        for probe in even_directions(5001) {
            let blend =
                grid.neighbours(probe).iter().fold(Vector::new(0.0, 0.0, 0.0), |sum, (i, w)| {
                    sum + grid.directions()[i].to_vector() * f64::from(w)
                });
            assert!(Direction::from_vector(blend).degrees_to(probe) < 1e-3);
            assert!(blend.length() > 0.98, "the triangle is a small one");
        }
    }

    #[test]
    fn a_measured_direction_is_its_own_only_neighbour() {
        for grid in awkward_grids().into_iter().map(Grid::new) {
            for (own, &direction) in grid.directions().iter().enumerate() {
                let weight = grid.neighbours(direction).blend(|index| f32::from(index == own));
                assert!((weight - 1.0).abs() < 1e-6, "{direction:?} weighs {weight}");
            }
        }
    }

    #[test]
    fn weights_are_positive_and_sum_to_one_on_any_grid() {
        let poles = [Direction::new(0.0, 90.0), Direction::new(180.0, -90.0)];
        for grid in awkward_grids().into_iter().map(Grid::new) {
            for probe in even_directions(3000).chain(poles) {
                let weights = grid.neighbours(probe).weights;
                assert!(weights.iter().all(|&weight| weight >= 0.0));
                assert!((weights.iter().sum::<f32>() - 1.0).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn crowded_measurements_each_serve_less_of_the_sphere() {
        let elevations: Vec<f32> = (-8..=8).map(|step| step as f32 * 10.0).collect();
        let grid = Grid::new(rings(&elevations, 36));
        let ring_area = |elevation: f32| -> f32 {
            let on_ring = grid.directions().iter().map(|d| d.elevation() == elevation);
            grid.areas().iter().zip(on_ring).filter(|(_, on)| *on).map(|(area, _)| area).sum()
        };
        assert!((ring_area(60.0) / ring_area(0.0) - 0.5).abs() < 0.01);
    }
}
