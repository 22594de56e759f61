//! Bilinear lookup on grids made of rings of equal elevation, as in the convolution papers:
//!
//! `h = w_D (w_B h(θ1, φ1) + w_A h(θ2, φ1)) + w_C (w_B h(θ1, φ2) + w_A h(θ2, φ2))`
//!
//! Each ring has its own azimuths, and so its own `w_A` and `w_B`. Beyond the outermost ring,
//! that ring is used alone.

use super::{Direction, Neighbours};

/// Elevations closer than this, in degrees, are on one ring.
const SAME_ELEVATION: f32 = 0.05;
/// A ring with a wider gap, in degrees, is only an arc.
const WIDEST_GAP: f32 = 121.0;

pub(super) struct Rings {
    elevations: Axis,
    rings: Vec<Ring>,
}

struct Ring {
    /// Ascending, with one measurement repeated a turn away at each end.
    azimuths: Axis,
    measurements: Vec<u32>,
}

impl Rings {
    /// The rings that `directions` lie on, if they do.
    pub fn find(directions: &[Direction]) -> Option<Self> {
        let mut sorted: Vec<(u32, Direction)> = (0..).zip(directions.iter().copied()).collect();
        sorted.sort_by(|a, b| a.1.elevation().total_cmp(&b.1.elevation()));
        let groups: Vec<_> =
            sorted.chunk_by(|a, b| b.1.elevation() - a.1.elevation() < SAME_ELEVATION).collect();
        // Any symmetric grid has a few points at each of very many elevations. True rings are about
        // as far apart as their points, which makes the point count the square of the ring count.
        if groups.len().pow(2) > 2 * directions.len() {
            return None;
        }
        Some(Self {
            elevations: Axis::new(groups.iter().map(|g| g[g.len() / 2].1.elevation()).collect()),
            rings: groups.into_iter().map(Ring::new).collect::<Option<_>>()?,
        })
    }

    /// The elevations of the lowest and the highest ring.
    pub fn extent(&self) -> (f32, f32) {
        self.elevations.ends()
    }

    pub fn neighbours(&self, direction: Direction) -> Neighbours {
        let ([below, above], up) = self.elevations.bracket(direction.elevation());
        let ([a, b], along_below) = self.rings[below].bracket(direction.azimuth());
        let ([c, d], along_above) = self.rings[above].bracket(direction.azimuth());
        Neighbours {
            indices: [a, b, c, d],
            weights: [
                (1.0 - up) * (1.0 - along_below),
                (1.0 - up) * along_below,
                up * (1.0 - along_above),
                up * along_above,
            ],
        }
    }
}

impl Ring {
    fn new(members: &[(u32, Direction)]) -> Option<Self> {
        let elevation = members[0].1.elevation();
        let mut points: Vec<_> = members.iter().map(|&(index, d)| (d.azimuth(), index)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (first, last) = (points[0], points[points.len() - 1]);
        points.insert(0, (last.0 - 360.0, last.1));
        points.push((first.0 + 360.0, first.1));

        let is_level = members[members.len() - 1].1.elevation() - elevation < 4.0 * SAME_ELEVATION;
        let is_closed = points.windows(2).all(|pair| pair[1].0 - pair[0].0 <= WIDEST_GAP);
        let is_pole = elevation.abs() > 89.0;
        (is_level && (is_closed || is_pole)).then(|| {
            let (azimuths, measurements) = points.into_iter().unzip();
            Self { azimuths: Axis::new(azimuths), measurements }
        })
    }

    #[inline(always)]
    fn bracket(&self, azimuth: f32) -> ([u32; 2], f32) {
        let (places, along) = self.azimuths.bracket(azimuth);
        (places.map(|place| self.measurements[place]), along)
    }
}

/// Ascending values, with evenly spaced signposts into them in place of a search.
struct Axis {
    values: Vec<f32>,
    /// For each cell, the last value at or before its start.
    signposts: Vec<u32>,
    cells_per_unit: f32,
}

impl Axis {
    fn new(values: Vec<f32>) -> Self {
        let cells = 4 * values.len();
        let cells_per_unit = cells as f32 / (values[values.len() - 1] - values[0]).max(1.0);
        let signposts = (0..=cells)
            .map(|cell| values[0] + cell as f32 / cells_per_unit)
            .map(|start| values.partition_point(|&value| value < start).saturating_sub(1) as u32)
            .collect();
        Self { values, signposts, cells_per_unit }
    }

    fn ends(&self) -> (f32, f32) {
        (self.values[0], self.values[self.values.len() - 1])
    }

    /// The places of the values on either side of `x`, and how far `x` is towards the second.
    #[inline(always)]
    fn bracket(&self, x: f32) -> ([usize; 2], f32) {
        let last = self.values.len() - 1;
        let cell = ((x - self.values[0]) * self.cells_per_unit) as u32 as usize;
        let mut before = self.signposts[cell.min(self.signposts.len() - 1)] as usize;
        // One step is usual, and as a branch it could not be predicted.
        before += usize::from((before < last) & (self.values[last.min(before + 1)] <= x));
        while before < last && self.values[before + 1] <= x {
            before += 1;
        }
        let after = (before + 1).min(last);
        let span = self.values[after] - self.values[before];
        let along = if span > 0.0 { (x - self.values[before]) / span } else { 0.0 };
        ([before, after], along.max(0.0))
    }
}
