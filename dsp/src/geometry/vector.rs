//! Vectors in the listener's frame: x ahead, y left, z up.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vector {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Vector {
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn normalised(self) -> Self {
        self * self.length().recip()
    }

    /// The angle to `other` in radians, accurate near zero and near a half turn.
    pub fn angle_to(self, other: Self) -> f64 {
        self.cross(other).length().atan2(self.dot(other))
    }

    /// Two unit vectors at right angles to this unit vector and to each other. The first is
    /// horizontal.
    pub fn tangents(self) -> [Self; 2] {
        let sideways = Self::new(-self.y, self.x, 0.0);
        let first =
            if sideways.length() > 1e-6 { sideways.normalised() } else { Self::new(1.0, 0.0, 0.0) };
        [first, self.cross(first)]
    }

    /// This unit vector turned by `radians` towards a unit `tangent`.
    pub fn turned(self, tangent: Self, radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        self * cos + tangent * sin
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}
