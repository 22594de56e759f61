//! Where a sound comes from, and the shortest way from there to somewhere else.

use super::Vector;

/// A direction as seen from the middle of the listener's head. The default is straight ahead.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Direction {
    azimuth: f32,
    elevation: f32,
}

impl Direction {
    /// Azimuth in degrees is 0 ahead and positive to the left, and wraps. Elevation in degrees is
    /// positive up, and stops at ±90. A renderer ignores a direction made of anything but
    /// finite angles.
    #[inline]
    pub fn new(azimuth: f32, elevation: f32) -> Self {
        let elevation = if elevation.is_finite() { elevation.clamp(-90.0, 90.0) } else { f32::NAN };
        Self { azimuth: wrap(azimuth), elevation }
    }

    /// Degrees to the left of straight ahead, from -180 to 180.
    pub fn azimuth(self) -> f32 {
        self.azimuth
    }

    /// Degrees above the horizon, from -90 to 90.
    pub fn elevation(self) -> f32 {
        self.elevation
    }

    /// The direction of a vector of any length, with x ahead, y to the left and z up. That of the
    /// zero vector is straight ahead.
    pub fn from_xyz(xyz: [f32; 3]) -> Self {
        // Adding zero takes the sign off a negative zero, which would point behind.
        let [x, y, z] = xyz.map(|part| f64::from(part) + 0.0);
        Self::from_vector(Vector::new(x, y, z))
    }

    /// The unit vector, with x ahead, y to the left and z up.
    #[inline(always)]
    pub fn to_xyz(self) -> [f32; 3] {
        let (left, ahead) = self.azimuth.to_radians().sin_cos();
        let (up, horizontal) = self.elevation.to_radians().sin_cos();
        [ahead * horizontal, left * horizontal, up]
    }

    pub(crate) fn is_finite(self) -> bool {
        self.azimuth.is_finite() && self.elevation.is_finite()
    }

    /// With left and right exchanged.
    pub(crate) fn mirrored(self) -> Self {
        Self::new(-self.azimuth, self.elevation)
    }

    pub(crate) fn opposite(self) -> Self {
        Self::new(self.azimuth - 180.0_f32.copysign(self.azimuth), -self.elevation)
    }

    pub(crate) fn from_vector(vector: Vector) -> Self {
        let Vector { x, y, z } = vector;
        let horizontal = (x * x + y * y).sqrt();
        Self::new(y.atan2(x).to_degrees() as f32, z.atan2(horizontal).to_degrees() as f32)
    }

    /// [`Self::to_xyz`] in double precision, which grids and short arcs need.
    pub(crate) fn to_vector(self) -> Vector {
        let (left, ahead) = f64::from(self.azimuth).to_radians().sin_cos();
        let (up, horizontal) = f64::from(self.elevation).to_radians().sin_cos();
        Vector::new(ahead * horizontal, left * horizontal, up)
    }

    /// The length of the shortest arc to `other`, in degrees.
    pub(crate) fn degrees_to(self, other: Self) -> f32 {
        self.to_vector().angle_to(other.to_vector()).to_degrees() as f32
    }

    /// No less than [`Self::degrees_to`], and free of trigonometry.
    pub(crate) fn degrees_to_at_most(self, other: Self) -> f32 {
        wrap(other.azimuth - self.azimuth).abs() + (other.elevation - self.elevation).abs()
    }

    /// The point a `fraction` of the way along the shortest arc to `target`.
    #[inline]
    pub(crate) fn towards(self, target: Self, fraction: f32) -> Self {
        // Over a few degrees, away from the poles, a straight line in the two angles stays within
        // a tenth of a degree of the arc. Nearly all motion takes this path.
        if self.degrees_to_at_most(target) < 6.0 && self.elevation.abs() < 80.0 {
            return Self::new(
                self.azimuth + fraction * wrap(target.azimuth - self.azimuth),
                self.elevation + fraction * (target.elevation - self.elevation),
            );
        }
        self.along_arc(target, fraction)
    }

    fn along_arc(self, target: Self, fraction: f32) -> Self {
        let (from, to) = (self.to_vector(), target.to_vector());
        let across = to - from * from.dot(to);
        // Between opposite points every way is as short: go round the head, not over it.
        let tangent = if across.length() > 1e-6 { across.normalised() } else { from.tangents()[0] };
        Self::from_vector(from.turned(tangent, f64::from(fraction) * from.angle_to(to)))
    }
}

/// The same angle, from -180 to 180 degrees.
#[inline]
fn wrap(degrees: f32) -> f32 {
    if degrees.abs() <= 180.0 {
        return degrees;
    }
    let turn = degrees.rem_euclid(360.0);
    if turn > 180.0 { turn - 360.0 } else { turn }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn azimuth_wraps_and_elevation_stops_at_the_poles() {
        assert_eq!(Direction::new(270.0, 100.0), Direction::new(-90.0, 90.0));
        assert_eq!(Direction::new(-725.0, 0.0).azimuth(), -5.0);
        assert!(!Direction::new(f32::INFINITY, 0.0).is_finite());
    }

    #[test]
    fn positive_azimuth_is_to_the_left() {
        assert!((Direction::new(90.0, 0.0).to_vector().y - 1.0).abs() < 1e-12);
    }

    #[test]
    fn x_is_ahead_y_left_and_z_up() {
        for (xyz, azimuth, elevation) in [
            ([2.0, 0.0, 0.0], 0.0, 0.0),
            ([0.0, 0.5, 0.0], 90.0, 0.0),
            ([0.0, -3.0, 3.0], -90.0, 45.0),
            ([-0.0, 0.0, 0.0], 0.0, 0.0),
        ] {
            assert_eq!(Direction::from_xyz(xyz), Direction::new(azimuth, elevation));
        }
        let direction = Direction::new(-140.0, 25.0);
        assert!(Direction::from_xyz(direction.to_xyz()).degrees_to(direction) < 1e-4);
    }

    #[test]
    fn the_way_from_179_to_minus_179_is_behind_the_head() {
        let (from, to) = (Direction::new(179.0, 0.0), Direction::new(-179.0, 0.0));
        assert!((from.degrees_to(to) - 2.0).abs() < 1e-4);
        assert_eq!(from.towards(to, 0.5).azimuth().abs(), 180.0);
    }

    #[test]
    fn the_way_across_the_top_passes_the_pole() {
        let middle = Direction::new(0.0, 80.0).towards(Direction::new(180.0, 80.0), 0.5);
        assert!(middle.elevation() > 89.999);
    }

    #[test]
    fn the_way_to_the_opposite_side_stays_at_ear_height() {
        let middle = Direction::new(90.0, 0.0).towards(Direction::new(-90.0, 0.0), 0.5);
        assert!(middle.degrees_to(Direction::new(180.0, 0.0)) < 1e-3);
    }

    #[test]
    fn short_moves_stay_on_the_arc() {
        for elevation in [-79.0, -45.0, 0.0, 45.0, 60.0, 79.0] {
            let (from, to) =
                (Direction::new(10.0, elevation), Direction::new(15.0, elevation + 0.9));
            let exact = Direction::from_vector(from.to_vector() + to.to_vector());
            assert!(from.towards(to, 0.5).degrees_to(exact) < 0.1);
        }
    }
}
