//! Where a voice is, and what that means in a head's tables.

use super::delay::EarDelay;
use crate::Direction;
use crate::geometry::{Grid, Neighbours};

/// Everything that decides a voice's filters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    /// For the left and the right ear. They differ only close to the head.
    pub directions: [Direction; 2],
    pub gains: [f32; 2],
    /// The factor on both ear delays.
    pub head_size: f32,
}

/// How to make one ear's filter.
#[derive(Clone, Copy)]
pub(crate) struct EarBlend {
    pub neighbours: Neighbours,
    pub gain: f32,
    pub delay: EarDelay,
}

impl Pose {
    /// The same for both ears, at full gain.
    pub fn far(direction: Direction, head_size: f32) -> Self {
        Self { directions: [direction; 2], gains: [1.0; 2], head_size }
    }

    /// `delays` has the ear delays of each direction of `grid`, unless the mode is raw.
    #[inline(always)]
    pub fn look_up(&self, grid: &Grid, delays: Option<&[[f32; 2]]>) -> [EarBlend; 2] {
        let left = grid.neighbours(self.directions[0]);
        let right = if self.directions[1] == self.directions[0] {
            left
        } else {
            grid.neighbours(self.directions[1])
        };
        let blend = |ear: usize, neighbours: Neighbours| {
            let samples = delays.map_or(0.0, |delays| neighbours.blend(|index| delays[index][ear]));
            EarBlend {
                neighbours,
                gain: self.gains[ear],
                delay: EarDelay::new(samples * self.head_size),
            }
        };
        [blend(0, left), blend(1, right)]
    }
}
