//! What a head does to bass, so that Direct Bass can go past the engine and still add up with what goes through.

use crate::Direction;
use crate::geometry::Grid;

pub(crate) struct HeadBass {
    /// Halfway between the earliest ear's delay and the latest's.
    pub delay_samples: usize,
    /// For a source at the side, by how many samples each ear is off that delay.
    widest_lag: f32,
    grid: Grid,
    /// For each direction, the root of the ears' mean power.
    gains: Vec<f32>,
}

impl HeadBass {
    /// `delays_at_the_side` are those of the near ear and of the far ear, in samples.
    pub fn new(delays_at_the_side: [f32; 2], gain: impl Fn(Direction) -> f32) -> Self {
        let ([near, far], grid) = (delays_at_the_side, Grid::in_rings(12, 24));
        let gains = grid.directions().iter().copied().map(gain).collect();
        let delay_samples = ((near + far) / 2.0).round() as usize;
        Self { delay_samples, widest_lag: (far - near) / 2.0, grid, gains }
    }

    pub fn gain(&self, direction: Direction) -> f32 {
        self.grid.neighbours(direction).blend(|index| self.gains[index])
    }

    /// By about how many samples each ear's high band is off [`Self::delay_samples`].
    pub fn lag(&self, direction: Direction) -> f32 {
        self.widest_lag * direction.to_xyz()[1]
    }
}
