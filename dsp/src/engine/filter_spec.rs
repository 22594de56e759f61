//! The directions, gains and head size that select a voice's filters, and their lookup in a head's tables.

use super::delay::EarDelay;
use crate::Direction;
use crate::geometry::{Grid, Neighbours};

/// Everything that decides a voice's filters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FilterSpec {
    /// For the left and the right ear. The two directions differ only in the near field.
    pub directions: [Direction; 2],
    pub gains: [f32; 2],
    /// The factor on both ear delays.
    pub head_size: f32,
}

/// How to make one ear's filter.
#[derive(Clone, Copy, Default)]
pub(crate) struct EarBlend {
    pub neighbours: Neighbours,
    pub gain: f32,
    pub delay: EarDelay,
}

impl FilterSpec {
    /// A far-field source: one direction for both ears, at unity gain.
    pub fn far(direction: Direction, head_size: f32) -> Self {
        Self { directions: [direction; 2], gains: [1.0; 2], head_size }
    }

    /// Finds each ear's neighbours and weights. `delays` has the ear delays for each direction of
    /// `grid`, and is `None` in raw mode.
    #[inline(always)]
    pub fn look_up(&self, grid: &Grid, delays: Option<&[[f32; 2]]>) -> [EarBlend; 2] {
        let left = grid.neighbours(self.directions[0]);
        let right = if self.directions[1] == self.directions[0] {
            left
        } else {
            grid.neighbours(self.directions[1])
        };
        [self.for_ear(0, left, delays), self.for_ear(1, right, delays)]
    }

    #[inline(always)]
    fn for_ear(&self, ear: usize, neighbours: Neighbours, delays: Option<&[[f32; 2]]>) -> EarBlend {
        let samples = match delays {
            Some(delays) => neighbours.blend(|index| delays[index][ear]),
            None => 0.0,
        };
        EarBlend {
            neighbours,
            gain: self.gains[ear],
            delay: EarDelay::new(samples * self.head_size),
        }
    }
}
