//! How a source's controls change over time.

use earfield_project::controls::SourceControl::{Azimuth, Distance, Doppler, Elevation};
use earfield_project::controls::{Kind, SourceControl, SourceValues};

/// A quicker move between two points is meant as a jump.
const SHORTEST_FLIGHT_SECONDS: f64 = 0.05;

/// The points of a path: a time in seconds, and the source's values then. There is at least one point, and
/// the times never decrease. An azimuth is as written, not wrapped: from 0 to 720 is two turns.
///
/// A source that is placed by x, y and z has those as its offsets, from a distance of zero.
#[derive(Clone)]
pub struct Motion(pub Vec<(f64, SourceValues)>);

impl Motion {
    pub fn still(values: SourceValues) -> Self {
        Self(vec![(0.0, values)])
    }

    /// Whether `control` leaves its default at any time.
    pub fn uses(&self, control: SourceControl) -> bool {
        self.0.iter().any(|(_, values)| values[control] != f64::from(control.row().default))
    }

    pub fn is_placed_by_xyz(&self) -> bool {
        self.0[0].1[Distance] == 0.0
    }

    /// Whether the source moves between points in x, y and z.
    pub fn has_straight_lines(&self) -> bool {
        self.0.iter().any(|(_, values)| values.offset() != self.0[0].1.offset())
    }

    /// The greatest distance from the head, in metres.
    pub fn furthest(&self) -> f32 {
        self.0.iter().map(|(_, values)| values.place().seen_from([0.0; 3]).1).fold(0.0, f32::max)
    }

    /// The highest speed towards or away from the head, times the share of Doppler, in metres a second. On a straight
    /// line that speed is highest at an end.
    pub fn highest_doppler_speed(&self) -> f64 {
        const INTERVAL: f64 = 0.01;
        if !self.uses(Doppler) {
            return 0.0;
        }
        let speed_from = |seconds: f64| {
            let [before, after] = [seconds, seconds + INTERVAL].map(|time| self.at(time));
            (after[Distance] - before[Distance]).abs() / INTERVAL * before[Doppler] / 100.0
        };
        let legs = self.0.windows(2).map(|points| (points[0].0, points[1].0));
        let flights = legs.filter(|(start, end)| end - start >= SHORTEST_FLIGHT_SECONDS);
        flights
            .flat_map(|(start, end)| [start, end - 2.0 * INTERVAL])
            .map(speed_from)
            .fold(0.0, f64::max)
    }

    /// Numbers move linearly between points, and switches change at a point. The first point's values hold
    /// before it, and the last point's after it. The place is always given as angles and a distance.
    pub fn at(&self, seconds: f64) -> SourceValues {
        let passed = self.0.partition_point(|point| point.0 <= seconds);
        let (start, from) = &self.0[passed.saturating_sub(1)];
        let (end, to) = &self.0[passed.min(self.0.len() - 1)];
        let fraction = if end > start { (seconds - start) / (end - start) } else { 0.0 };
        let mut values = SourceValues::from_fn(|control| match control.row().kind {
            Kind::Number(..) => from[control] + fraction * (to[control] - from[control]),
            _ => from[control],
        });
        if self.is_placed_by_xyz() {
            let (direction, metres) = values.place().seen_from([0.0; 3]);
            [values[Azimuth], values[Elevation], values[Distance]] =
                [direction.azimuth(), direction.elevation(), metres].map(f64::from);
            SourceControl::OFFSETS.into_iter().for_each(|axis| values[axis] = 0.0);
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_hold_and_two_points_at_one_time_are_a_jump() {
        let point = |time, azimuth| (time, SourceValues::from_fn(|_| azimuth));
        let motion = Motion(vec![point(1.0, 10.0), point(3.0, 730.0), point(3.0, -5.0)]);
        let azimuths = [0.0, 1.0, 2.0, 2.5, 3.0, 9.0].map(|seconds| motion.at(seconds)[Azimuth]);
        assert_eq!(azimuths, [10.0, 10.0, 370.0, 550.0, -5.0, -5.0]);
    }
}
