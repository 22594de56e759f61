//! The shapes of paths. A shape's points are relative to the source's place, in units of Path Size: away from the
//! listener, to the listener's left, and up. No built-in shape goes further than 1 from the place.

use std::f64::consts::TAU;

use super::drawn::DrawnPath;
use crate::controls::SourceControl::{Path, PathLength, PathSize};

const SPIRAL_TURNS: f64 = 4.0;
const SPIRAL_RISE_DEGREES: f64 = 70.0;
/// For each axis of Wander, the size and the cycles a lap of three sines. The rates share no short period.
const WANDER: [[(f64, f64); 3]; 3] = [
    [(0.13, 0.786), (0.08, 1.272), (0.04, 2.058)],
    [(0.50, 0.618), (0.28, 1.414), (0.12, 2.236)],
    [(0.18, 0.437), (0.10, 1.144), (0.05, 1.732)],
];

/// The entries of the Path control, in its order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    None,
    Circle,
    Eight,
    Pendulum,
    FlyBy,
    Spiral,
    Wander,
    Drawn,
}

impl Shape {
    pub const ALL: [Self; Path.row().entries().len()] = {
        use Shape::*;
        [None, Circle, Eight, Pendulum, FlyBy, Spiral, Wander, Drawn]
    };

    /// The shape for a `plain` value of the Path control.
    pub fn of(plain: f64) -> Self {
        Self::ALL[(plain as usize).min(Self::ALL.len() - 1)]
    }

    /// A Path Size in metres and a Path Length in bars that suit the shape.
    pub fn usual_size_and_length(self) -> [f32; 2] {
        let [size, length] = [PathSize, PathLength].map(|control| control.row().default);
        match self {
            Self::FlyBy => [15.0, 2.0],
            Self::Pendulum => [size, 2.0],
            Self::Spiral => [size, 8.0],
            _ => [size, length],
        }
    }

    /// The point after so many `laps`. The `phase` is in laps too.
    pub(super) fn point(self, laps: f64, phase: f64, drawn: &DrawnPath) -> [f64; 3] {
        let share = share_of_lap(laps + phase);
        let (sin, cos) = (TAU * share).sin_cos();
        match self {
            Self::None => [0.0; 3],
            Self::Circle => [cos, sin, 0.0],
            Self::Eight => [2.0 / 3.0 * sin * cos, sin, 0.0],
            Self::Pendulum => {
                // A swing of 30° each way, on a string that is 1 / (2 sin 15°) long.
                let (angle, string) = (TAU / 12.0 * sin, 0.5 / (TAU / 24.0).sin());
                [0.0, string * angle.sin(), string * (1.0 - angle.cos())]
            }
            Self::FlyBy => [0.0, 1.0 - 2.0 * share, 0.0],
            Self::Spiral => {
                let (left, ahead) = (TAU * SPIRAL_TURNS * share).sin_cos();
                let (up, level) = (SPIRAL_RISE_DEGREES.to_radians() * (1.0 - cos) / 2.0).sin_cos();
                [level * ahead, level * left, up]
            }
            // The phase shifts each sine by another amount, so two phases are two different walks.
            Self::Wander => WANDER.map(|sines| {
                let sine = |((size, rate), shifts): ((f64, f64), f64)| {
                    size * (TAU * (rate * laps + shifts * phase)).sin()
                };
                sines.into_iter().zip([1.0, -2.0, 3.0]).map(sine).sum()
            }),
            Self::Drawn => drawn.at(share),
        }
    }
}

/// From 0 to 1, before the song's start too. A bar line that a host gives a little early starts the new lap.
pub(super) fn share_of_lap(laps: f64) -> f64 {
    (laps - (laps + 1e-8).floor()).max(0.0)
}
