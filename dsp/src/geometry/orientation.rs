//! Which way the listener's head is turned.

use super::{Direction, Vector};

/// A rotation of the head. The default looks straight ahead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orientation {
    /// A unit quaternion.
    w: f64,
    axis: Vector,
}

impl Default for Orientation {
    fn default() -> Self {
        Self { w: 1.0, axis: Vector::new(0.0, 0.0, 0.0) }
    }
}

impl Orientation {
    /// As in ADM-OSC, in degrees: `yaw` turns the head to the left, then `pitch` lifts the nose,
    /// then `roll` tilts the head to the right.
    pub fn new(yaw: f32, pitch: f32, roll: f32) -> Self {
        let about = |x, y, z, degrees: f32| {
            let (sin, cos) = (f64::from(degrees).to_radians() / 2.0).sin_cos();
            Self { w: cos, axis: Vector::new(x, y, z) * sin }
        };
        about(0.0, 0.0, 1.0, yaw)
            .then(about(0.0, -1.0, 0.0, pitch))
            .then(about(1.0, 0.0, 0.0, roll))
    }

    /// From a quaternion of any length but zero, with x ahead, y to the left and z up.
    pub fn from_quaternion(w: f32, x: f32, y: f32, z: f32) -> Self {
        let (w, axis) = (f64::from(w), Vector::new(x.into(), y.into(), z.into()));
        let scale = (w * w + axis.dot(axis)).sqrt().recip();
        Self { w: w * scale, axis: axis * scale }
    }

    /// From the way that the nose points and the way that the top of the head points, with x ahead, y to
    /// the left and z up.
    ///
    /// The vectors may have any length, and need not be at right angles: `forward` is kept, and `up`
    /// decides only the roll. If a vector is zero or the two are parallel, the result is not
    /// [finite](Self::is_finite).
    pub fn from_forward_and_up(forward: [f32; 3], up: [f32; 3]) -> Self {
        let [forward, up] =
            [forward, up].map(|[x, y, z]| Vector::new(x.into(), y.into(), z.into()).normalised());
        let nose = Direction::from_vector(forward);
        let unrolled = Self::new(nose.azimuth(), nose.elevation(), 0.0);
        let top = unrolled.inverse().turn(up);
        let has_roll = forward.cross(up).length() > 1e-6;
        let roll = if has_roll { (-top.y).atan2(top.z).to_degrees() as f32 } else { f32::NAN };
        Self::new(nose.azimuth(), nose.elevation(), roll)
    }

    /// Yaw, pitch and roll, as [`Self::new`] takes them.
    pub fn angles(self) -> [f32; 3] {
        let nose = Direction::from_vector(self.turn(Vector::new(1.0, 0.0, 0.0)));
        let [left, up] =
            [Vector::new(0.0, 1.0, 0.0), Vector::new(0.0, 0.0, 1.0)].map(|axis| self.turn(axis));
        [nose.azimuth(), nose.elevation(), left.z.atan2(up.z).to_degrees() as f32]
    }

    /// This rotation, and then `next` about the axes of the head after this rotation.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self {
            w: self.w * next.w - self.axis.dot(next.axis),
            axis: next.axis * self.w + self.axis * next.w + self.axis.cross(next.axis),
        }
    }

    /// The rotation that undoes this one.
    #[must_use]
    pub fn inverse(self) -> Self {
        Self { w: self.w, axis: self.axis * -1.0 }
    }

    /// Where a source that is at `direction` in the room lies for the turned head.
    pub fn hears(self, direction: Direction) -> Direction {
        if self.axis == Self::default().axis {
            direction
        } else {
            self.hears_vector(direction.to_vector())
        }
    }

    /// As [`Self::hears`], for a direction given as a `vector`.
    pub(crate) fn hears_vector(self, vector: Vector) -> Direction {
        Direction::from_vector(self.inverse().turn(vector))
    }

    /// False if the arguments were not finite or described no rotation. A renderer ignores such a value.
    pub fn is_finite(self) -> bool {
        (self.w + self.axis.length()).is_finite()
    }

    /// The quaternion, in the order of [`Self::from_quaternion`].
    pub(crate) fn quaternion(self) -> [f32; 4] {
        [self.w, self.axis.x, self.axis.y, self.axis.z].map(|part| part as f32)
    }

    /// Of the two quaternions of this rotation, the one that is nearer to `other`'s quaternion.
    pub(crate) fn nearest_to(self, other: Self) -> Self {
        match self.w * other.w + self.axis.dot(other.axis) < 0.0 {
            true => Self { w: -self.w, axis: self.axis * -1.0 },
            false => self,
        }
    }

    /// The angle of the rotation, the shorter way round.
    pub(crate) fn degrees(self) -> f32 {
        (2.0 * self.axis.length().atan2(self.w.abs())).to_degrees() as f32
    }

    /// A `fraction` of this rotation, about the same axis.
    pub(crate) fn part(self, fraction: f32) -> Self {
        let (sin, cos) = (f64::from(fraction * self.degrees()).to_radians() / 2.0).sin_cos();
        let scale = sin / self.axis.length().max(f64::MIN_POSITIVE);
        Self { w: cos, axis: self.axis * scale.copysign(self.w) }
    }

    pub(crate) fn turn(self, vector: Vector) -> Vector {
        let twice = self.axis.cross(vector) * 2.0;
        vector + twice * self.w + self.axis.cross(twice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_angle_moves_the_world_the_other_way() {
        let heard = |[yaw, pitch, roll]: [f32; 3], azimuth| {
            Orientation::new(yaw, pitch, roll).hears(Direction::new(azimuth, 0.0))
        };
        assert!(heard([30.0, 0.0, 0.0], 0.0).degrees_to(Direction::new(-30.0, 0.0)) < 1e-4);
        assert!(heard([0.0, 30.0, 0.0], 0.0).degrees_to(Direction::new(0.0, -30.0)) < 1e-4);
        assert!(heard([0.0, 0.0, 30.0], 90.0).degrees_to(Direction::new(90.0, -30.0)) < 1e-4);
    }

    #[test]
    fn the_nose_points_at_yaw_and_pitch_whatever_the_roll() {
        let head = Orientation::new(120.0, 40.0, -70.0);
        assert!(head.hears(Direction::new(120.0, 40.0)).degrees_to(Direction::default()) < 1e-4);
        for (angle, expected) in head.angles().into_iter().zip([120.0, 40.0, -70.0]) {
            assert!((angle - expected).abs() < 1e-4);
        }
    }
}
