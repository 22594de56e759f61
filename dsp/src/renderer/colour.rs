//! Switches diffuse-field equalisation off, by putting back what it took out.
//!
//! Every direction was divided by the same curve, so one filter on the finished mix undoes it for
//! any number of sources and any engine, and the switch is a plain crossfade.

use crate::simd::{Fir, Level, add_faded, dispatch, filled};
use crate::space::{Glide, Pace};

pub(super) struct Colour {
    /// What the colour adds to the plain sound, oldest sample's tap first. Empty in raw mode.
    taps: Vec<f32>,
    fir: Fir,
    /// For each ear, the samples that the filter reaches back to, then room for those of a call.
    histories: [Vec<f32>; 2],
    past: usize,
    /// 0 for the equalised sound, 1 for the coloured.
    pub amount: Glide<f32>,
}

impl Colour {
    pub fn new(colour: &[f32], longest_len: usize) -> Self {
        let mut taps: Vec<f32> = colour.iter().rev().copied().collect();
        taps.last_mut().into_iter().for_each(|newest| *newest -= 1.0);
        let past = Fir::new(1).reach(taps.len());
        let histories = [0, 1].map(|_| filled(0.0, past + longest_len));
        Self { taps, fir: Fir::new(longest_len), histories, past, amount: Glide::new(0.0) }
    }

    pub fn tail(&self) -> usize {
        self.taps.len().saturating_sub(1)
    }

    pub fn reset(&mut self) {
        self.histories.iter_mut().for_each(|history| history[..self.past].fill(0.0));
    }

    pub fn process(
        &mut self,
        level: Level,
        ears: &mut [&mut [f32]; 2],
        to_block_end: usize,
        pace: Pace,
    ) {
        if self.taps.is_empty() {
            return;
        }
        let len = ears[0].len();
        let amounts = self.amount.advance(len, to_block_end, pace);
        for (ear, history) in ears.iter_mut().zip(&mut self.histories) {
            if amounts == (0.0, 0.0) && len >= self.past {
                history[..self.past].copy_from_slice(&ear[len - self.past..]);
                continue;
            }
            let history = &mut history[..self.past + len];
            history[self.past..].copy_from_slice(ear);
            if amounts != (0.0, 0.0) {
                dispatch!(level, simd => add_faded(simd, ear, self.fir.filter(simd, history, &self.taps, None, len), amounts));
            }
            history.copy_within(len.., 0);
        }
    }
}
