//! Where a source is at a song position, and the way back from a place to the values that give the place.

use std::array::from_fn;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::{AtomicF32, AtomicF64};
use earfield_dsp::{Direction, Renderer, Source};

use super::Point;
use super::drawn::DrawnPath;
use super::shape::{Shape, share_of_lap};
use crate::controls::SourceControl::{
    self, Azimuth, Distance, Path, PathLength, PathMirror, PathPhase, PathSize, Spin,
};
use crate::controls::SourceValues;

/// A source's motion, seen at one song position. All of it is real-time safe.
#[derive(Clone, Copy)]
pub struct Course<'a> {
    /// The azimuth includes `spin_degrees`.
    values: SourceValues,
    spin_degrees: f32,
    bars: f64,
    pub shape: Shape,
    drawn: &'a DrawnPath,
}

impl<'a> Course<'a> {
    #[inline]
    pub fn new(mut values: SourceValues, drawn: &'a DrawnPath, bars: f64) -> Self {
        let spin_degrees =
            if values.is_on(Spin) { 360.0 * (bars * values[Spin]).fract() as f32 } else { 0.0 };
        values[Azimuth] += f64::from(spin_degrees);
        Self { values, spin_degrees, bars, shape: Shape::of(values[Path]), drawn }
    }

    /// The values with Spin added to the azimuth, and the path added to the offsets.
    #[inline]
    pub fn values_now(&self) -> SourceValues {
        match self.shape {
            Shape::None => self.values,
            _ => self.values_at(self.point_after(0.0)),
        }
    }

    /// Where the source is now.
    pub fn heard_place(&self) -> HeardPlace {
        let (direction, metres) = self.values_now().place().seen_from([0.0; 3]);
        let on_path = self.in_metres(self.point_after(0.0)).map(|part| part as f32);
        let level_metres =
            self.values[Distance] as f32 * self.values.direction().elevation().to_radians().cos();
        HeardPlace {
            direction,
            metres,
            spin_degrees: self.spin_degrees,
            offset: self.values.offset(),
            on_path,
            is_across_the_head: level_metres + on_path[0] < 0.0 && on_path[0] != 0.0,
        }
    }

    /// The direction and the distance of a `point` of the shape.
    pub fn place_of(&self, point: Point) -> (Direction, f32) {
        self.values_at(point.map(f64::from)).place().seen_from([0.0; 3])
    }

    /// The inverse of [`Self::place_of`].
    pub fn point_at(&self, direction: Direction, metres: f32) -> Point {
        let [wanted, centre] = [(direction, metres), self.place_of([0.0; 3])]
            .map(|(direction, metres)| direction.to_xyz().map(|part| f64::from(part * metres)));
        let from_centre =
            turned(from_fn(|axis| wanted[axis] - centre[axis]), -self.values[Azimuth]);
        let scales = self.in_metres([1.0; 3]);
        from_fn(|axis| (from_centre[axis] / scales[axis]) as f32)
    }

    /// `count` places along one lap, from its start to its end. Wander has no laps, and gives the way ahead.
    pub fn outline(&self, count: usize) -> impl Iterator<Item = (Direction, f32)> {
        let first = if self.shape == Shape::Wander { 0.0 } else { -self.share_of_lap() };
        (0..count).map(move |step| {
            // The very end of a lap would be the start of the next.
            let share = (step as f64 / (count - 1) as f64).min(1.0 - 1e-6);
            self.place_of(self.point_after(first + share).map(|part| part as f32))
        })
    }

    fn share_of_lap(&self) -> f64 {
        share_of_lap(self.bars / self.values[PathLength] + self.values[PathPhase] / 360.0)
    }

    /// The shape's point, so many `laps` from now.
    fn point_after(&self, laps: f64) -> [f64; 3] {
        let laps = self.bars / self.values[PathLength] + laps;
        self.shape.point(laps, self.values[PathPhase] / 360.0, self.drawn)
    }

    fn in_metres(&self, [away, left, up]: [f64; 3]) -> [f64; 3] {
        let left = if self.values.is_on(PathMirror) { -left } else { left };
        [away, left, up].map(|part| part * self.values[PathSize])
    }

    fn values_at(&self, point: [f64; 3]) -> SourceValues {
        let (mut values, way) = (self.values, turned(self.in_metres(point), self.values[Azimuth]));
        SourceControl::OFFSETS
            .into_iter()
            .zip(way)
            .for_each(|(axis, metres)| values[axis] += metres);
        values
    }
}

/// Turns a point to the left, about the vertical axis.
fn turned([x, y, z]: [f64; 3], degrees: f64) -> [f64; 3] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [x * cos - y * sin, x * sin + y * cos, z]
}

/// Where a source is heard at one moment, after Spin, its offsets and its path.
#[derive(Clone, Copy, Debug)]
pub struct HeardPlace {
    pub direction: Direction,
    /// It may be outside the renderer's range, which then plays the nearest distance that it has.
    pub metres: f32,
    spin_degrees: f32,
    offset: [f32; 3],
    /// What the path adds, in metres on the shape's axes.
    on_path: [f32; 3],
    /// Whether the path has taken the source past the listener, to the side opposite its azimuth.
    is_across_the_head: bool,
}

impl HeardPlace {
    /// The angles and the distance to give the source, so that at this moment it would be heard in `direction` at
    /// `metres`, or as near to there as it can come. The offsets and the path stay as they are.
    pub fn angles_for(&self, direction: Direction, metres: f32) -> (Direction, f32) {
        let unspun =
            |azimuth: f32, elevation| Direction::new(azimuth - self.spin_degrees, elevation);
        if (self.offset, self.on_path) == ([0.0; 3], [0.0; 3]) {
            return (unspun(direction.azimuth(), direction.elevation()), metres);
        }
        let wanted = direction.to_xyz();
        let [x, y, z] = from_fn(|axis| wanted[axis] * metres - self.offset[axis]);
        let [away, left, up] = self.on_path;
        // Before the turn by the azimuth, the source is at (level + away, left, height + up).
        let reach = (x * x + y * y - left * left).max(0.0).sqrt();
        let height = z - up;
        let lowest = (Renderer::DISTANCES.start().powi(2) - height * height).max(0.0).sqrt();
        let level = (if self.is_across_the_head { -reach } else { reach } - away).max(lowest);
        let azimuth = y.atan2(x) - left.atan2(level + away);
        (unspun(azimuth.to_degrees(), height.atan2(level).to_degrees()), level.hypot(height))
    }
}

/// How far a source has come. Only the audio thread changes it.
#[derive(Default)]
pub struct Progress {
    /// The song position at the end of the last block.
    bars: AtomicF64,
    /// How much of its line a fly-by had then covered.
    share_of_line: AtomicF32,
    has_odd_restarts: AtomicBool,
}

impl Progress {
    pub fn bars(&self) -> f64 {
        self.bars.load(Relaxed)
    }

    /// Records the block's `course`. When a fly-by starts again, `source` fades across and does not sweep back past
    /// the head. Returns whether the song has moved the source.
    #[inline]
    pub fn advance(&self, course: &Course, source: &mut Source) -> bool {
        let is_new_position = self.bars() != course.bars;
        self.bars.store(course.bars, Relaxed);
        let share = if course.shape == Shape::FlyBy { course.share_of_lap() } else { f64::NAN };
        if (self.share_of_line.load(Relaxed) - share as f32).abs() > 0.5 {
            self.has_odd_restarts.fetch_not(Relaxed);
        }
        self.share_of_line.store(share as f32, Relaxed);
        // `source` is new in every block, and a player fades whenever its count of teleports differs from the last.
        if self.has_odd_restarts.load(Relaxed) {
            source.teleport(source.place);
        }
        is_new_position && (course.shape != Shape::None || course.values.is_on(Spin))
    }
}
