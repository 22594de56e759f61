//! What engines play: a pair of filters, and perhaps of ear delays, for each direction.

use crate::geometry::{Direction, Grid};

/// Pairs of impulse responses, all of one length: left ear, then right.
#[derive(Clone)]
pub(crate) struct Responses {
    samples: Vec<f32>,
    taps: usize,
}

impl Responses {
    /// # Panics
    ///
    /// Unless `samples` is a whole number of pairs of `taps` samples.
    pub fn new(samples: Vec<f32>, taps: usize) -> Self {
        assert!(taps > 0 && samples.len().is_multiple_of(2 * taps));
        Self { samples, taps }
    }

    pub fn taps(&self) -> usize {
        self.taps
    }

    pub fn pair(&self, index: usize) -> [&[f32]; 2] {
        [0, 1].map(|ear| &self.samples[(2 * index + ear) * self.taps..][..self.taps])
    }

    pub fn pairs(&self) -> impl ExactSizeIterator<Item = [&[f32]; 2]> {
        (0..self.samples.len() / (2 * self.taps)).map(|index| self.pair(index))
    }

    /// Every response, with no regard to ears.
    pub fn each(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.samples.chunks_exact(self.taps)
    }

    pub fn peak(&self) -> f32 {
        self.samples.iter().fold(0.0, |peak, x| peak.max(x.abs()))
    }

    pub fn scale(&mut self, factor: f32) {
        self.samples.iter_mut().for_each(|sample| *sample *= factor);
    }
}

/// A head at one sample rate, in the time domain.
pub(crate) struct Filters {
    pub sample_rate: f64,
    pub grid: Grid,
    /// A pair for each direction of the grid.
    pub responses: Responses,
    /// For each direction, the samples that each ear waits before its filter. `None` in raw mode,
    /// where the delay is inside the response.
    pub ear_delays: Option<Vec<[f32; 2]>>,
    /// What diffuse-field equalisation took out of every response, as a filter that puts it back.
    /// Empty in raw mode.
    pub diffuse_colour: Vec<f32>,
}

impl Filters {
    /// Each ear's filter for `direction`, without its delay.
    pub fn blended(&self, direction: Direction) -> [Vec<f32>; 2] {
        let neighbours = self.grid.neighbours(direction);
        [0, 1].map(|ear| {
            let tap = |tap| neighbours.blend(|index| self.responses.pair(index)[ear][tap]);
            (0..self.responses.taps()).map(tap).collect()
        })
    }

    pub fn is_raw(&self) -> bool {
        self.ear_delays.is_none()
    }
}
