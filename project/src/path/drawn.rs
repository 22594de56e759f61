//! A path that the user has drawn: its points, and the curve through them that the audio thread reads.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex};

use atomic_float::AtomicF32;
use serde::{Deserialize, Serialize};

use super::Point;
use super::spline::{self, KNOTS};
use crate::sync::locked;

/// The points of a closed path, on the axes of a [`Shape`](super::Shape). They are always within the limits,
/// since reading them from JSON checks them too. The default is a loop to start from.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(try_from = "Vec<Point>")]
pub struct DrawnPoints(Vec<Point>);

impl DrawnPoints {
    pub const FEWEST: usize = 3;
    pub const MOST: usize = 32;
    /// The limit of each coordinate. At the smallest Path Size it is 100 m.
    pub const FURTHEST: f32 = 1000.0;

    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The curve from the point at `index` to the next point.
    pub fn span(&self, index: usize) -> impl Iterator<Item = Point> + use<> {
        spline::span(&self.0, index).map(|point| point.map(|part| part as f32))
    }
}

impl Default for DrawnPoints {
    fn default() -> Self {
        Self(vec![
            [0.0, 0.0, 0.0],
            [-0.2, 0.7, 0.0],
            [-0.9, 0.6, 0.0],
            [-1.1, -0.3, 0.0],
            [-0.4, -0.7, 0.0],
        ])
    }
}

impl std::ops::Deref for DrawnPoints {
    type Target = [Point];

    fn deref(&self) -> &[Point] {
        &self.0
    }
}

impl TryFrom<Vec<Point>> for DrawnPoints {
    type Error = String;

    fn try_from(points: Vec<Point>) -> Result<Self, String> {
        let (fewest, most, furthest) = (Self::FEWEST, Self::MOST, Self::FURTHEST);
        if !(fewest..=most).contains(&points.len()) {
            return Err(format!("a drawn path has {fewest} to {most} points"));
        }
        if !points.as_flattened().iter().all(|part| part.abs() <= furthest) {
            return Err(format!("a drawn path's coordinates are from -{furthest} to {furthest}"));
        }
        Ok(Self(points))
    }
}

/// One source's drawn path. The audio thread calls only [`Self::at`].
pub struct DrawnPath {
    points: Mutex<DrawnPoints>,
    /// Written while `points` is locked. A block that reads during a change gets a place between the old curve and
    /// the new, so the reader needs no lock.
    knots: Box<[[AtomicF32; 3]; KNOTS]>,
}

impl Default for DrawnPath {
    fn default() -> Self {
        static USUAL: LazyLock<[Point; KNOTS]> =
            LazyLock::new(|| spline::knots(&DrawnPoints::default()));
        Self {
            points: Mutex::default(),
            knots: Box::new(USUAL.map(|knot| knot.map(AtomicF32::new))),
        }
    }
}

impl DrawnPath {
    pub fn points(&self) -> DrawnPoints {
        locked(&self.points).clone()
    }

    /// The points to store: `None` while they are the default.
    pub fn saved(&self) -> Option<DrawnPoints> {
        Some(self.points()).filter(|points| !points.is_default())
    }

    /// The new points are heard from the next block. The caller tells the host that the state has changed.
    pub fn set(&self, points: DrawnPoints) {
        let mut own = locked(&self.points);
        if *own != points {
            let knots = spline::knots(&points);
            let parts = self.knots.as_flattened().iter().zip(knots.as_flattened());
            parts.for_each(|(shared, &part)| shared.store(part, Relaxed));
            *own = points;
        }
    }

    /// The place after a `share` of a lap, from 0 to 1. Real-time safe.
    pub(super) fn at(&self, share: f64) -> [f64; 3] {
        spline::at(share, |index| self.knots[index].each_ref().map(|part| part.load(Relaxed)))
    }
}
