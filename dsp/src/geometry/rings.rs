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
    /// Leads to places in `rings`.
    elevations: Axis,
    /// Azimuths, with one repeated a turn away at each end. They lead to measurements.
    rings: Vec<Axis>,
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
        let elevations = groups.iter().map(|group| group[group.len() / 2].1.elevation());
        Some(Self {
            elevations: Axis::new(&elevations.zip(0..).collect::<Vec<_>>()),
            rings: groups.into_iter().map(ring).collect::<Option<_>>()?,
        })
    }

    /// The elevations of the lowest and the highest ring.
    pub fn extent(&self) -> (f32, f32) {
        self.elevations.ends()
    }

    #[inline(always)]
    pub fn neighbours(&self, direction: Direction) -> Neighbours {
        let ([below, above], up) = self.elevations.bracket(direction.elevation());
        let ([a, b], along_below) = self.rings[below as usize].bracket(direction.azimuth());
        let ([c, d], along_above) = self.rings[above as usize].bracket(direction.azimuth());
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

fn ring(members: &[(u32, Direction)]) -> Option<Axis> {
    let elevation = members[0].1.elevation();
    let mut points: Vec<_> = members.iter().map(|&(index, d)| (d.azimuth(), index)).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first, last) = (points[0], points[points.len() - 1]);
    points.insert(0, (last.0 - 360.0, last.1));
    points.push((first.0 + 360.0, first.1));

    let is_level = members[members.len() - 1].1.elevation() - elevation < 4.0 * SAME_ELEVATION;
    let is_closed = points.windows(2).all(|pair| pair[1].0 - pair[0].0 <= WIDEST_GAP);
    let is_pole = elevation.abs() > 89.0;
    (is_level && (is_closed || is_pole)).then(|| Axis::new(&points))
}

/// Ascending values that each have a number, with evenly spaced signposts in place of a search.
struct Axis {
    spans: Vec<Span>,
    /// For each cell, the span that it starts in.
    signposts: Vec<u32>,
    origin: f32,
    cells_per_unit: f32,
}

/// From one value to the next, or from the last to infinity.
struct Span {
    start: f32,
    end: f32,
    per_unit: f32,
    numbers: [u32; 2],
}

impl Axis {
    fn new(points: &[(f32, u32)]) -> Self {
        let (origin, last) = (points[0].0, points[points.len() - 1]);
        let ends = points[1..].iter().copied().chain([(f32::INFINITY, last.1)]);
        let span = |(&(start, first), (end, second)): (&(f32, u32), (f32, u32))| Span {
            start,
            end,
            per_unit: (end - start).max(f32::MIN_POSITIVE).recip(),
            numbers: [first, second],
        };
        let spans: Vec<Span> = points.iter().zip(ends).map(span).collect();
        let cells = 2 * points.len();
        let cells_per_unit = cells as f32 / (last.0 - origin).max(1.0);
        let signposts = (0..=cells)
            .map(|cell| origin + cell as f32 / cells_per_unit)
            .map(|start| spans.partition_point(|span| span.end < start) as u32)
            .collect();
        Self { spans, signposts, origin, cells_per_unit }
    }

    fn ends(&self) -> (f32, f32) {
        (self.origin, self.spans[self.spans.len() - 1].start)
    }

    /// The numbers of the values on either side of a finite `x`, and how far `x` is towards the second.
    #[inline(always)]
    fn bracket(&self, x: f32) -> ([u32; 2], f32) {
        let cell = ((x - self.origin) * self.cells_per_unit) as u32 as usize;
        let mut place = self.signposts[cell.min(self.signposts.len() - 1)] as usize;
        // One step is usual, and as a branch it could not be predicted.
        place += usize::from(self.spans[place].end <= x);
        while self.spans[place].end <= x {
            place += 1;
        }
        let span = &self.spans[place];
        (span.numbers, ((x - span.start) * span.per_unit).clamp(0.0, 1.0))
    }
}
