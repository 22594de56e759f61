//! Motion that follows the song: Spin and paths.
//!
//! A source's place is a function of its values and of the song position alone, so playing from any bar, looping
//! and bouncing agree:
//!
//! `place = distance × direction + offset + size × turned(shape(bars / length + phase))`
//!
//! The direction includes Spin. A [`Shape`] is turned by the direction's azimuth, so the shape always faces the
//! listener: a fly-by passes the head at the source's distance, wherever the source is.

mod course;
mod drawn;
mod shape;
mod spline;
#[cfg(test)]
mod tests;

pub use self::course::{Course, HeardPlace, Progress};
pub use self::drawn::{DrawnPath, DrawnPoints};
pub use self::shape::Shape;

/// Ahead, to the left and up.
pub type Point = [f32; 3];

/// What moves a source with the song position. A later variant needs its place set more often.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum OwnMotion {
    None,
    /// Between two places, the renderer follows the same arc as Spin.
    Spin,
    Path,
}
