//! Directions on the sphere, and which measurements stand in for each of them.

mod direction;
mod gaps;
mod grid;
mod neighbours;
mod orientation;
mod panning;
mod rings;
mod triangles;
mod vector;

pub use direction::Direction;
pub(crate) use gaps::{fill_weights, gaps, gaps_beside};
pub(crate) use grid::{Grid, even_directions, spread_out};
pub(crate) use neighbours::Neighbours;
pub use orientation::Orientation;
pub(crate) use panning::Panning;
pub(crate) use vector::Vector;
