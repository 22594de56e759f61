//! Switches diffuse-field equalisation off, by putting back what it took out.
//!
//! Every direction was divided by the same curve, so one filter on the finished mix undoes it for
//! any number of sources and any engine, and the switch is a plain crossfade.

use crate::scene::{Glide, Pace};
use crate::simd::{LANES, Lanes, Level, Simd, SimdBase, SimdFloat, dispatch, ramp, store_partial};

pub(super) struct Colour {
    /// Last tap first, so that they line up with the history. Empty in raw mode.
    reversed_taps: Vec<f32>,
    /// For each ear, the samples that the filter reaches back to, then room for those of a call.
    histories: [Vec<f32>; 2],
    /// 0 for the equalised sound, 1 for the coloured.
    amount: Glide<f32>,
}

impl Colour {
    pub fn new(taps: &[f32], longest_len: usize) -> Self {
        Self {
            reversed_taps: taps.iter().rev().copied().collect(),
            histories: [0, 1].map(|_| vec![0.0; taps.len() + longest_len + LANES]),
            amount: Glide::new(0.0),
        }
    }

    pub fn tail(&self) -> usize {
        self.reversed_taps.len().saturating_sub(1)
    }

    pub fn set_heard(&mut self, is_heard: bool) {
        self.amount.set_target(f32::from(is_heard));
    }

    pub fn finish_glide(&mut self) {
        self.amount.finish();
    }

    pub fn reset(&mut self) {
        self.histories.iter_mut().for_each(|history| history.fill(0.0));
    }

    pub fn process(
        &mut self,
        level: Level,
        ears: [&mut [f32]; 2],
        to_block_end: usize,
        pace: Pace,
    ) {
        if self.reversed_taps.is_empty() {
            return;
        }
        let (len, past) = (ears[0].len(), self.tail());
        let amounts = self.amount.advance(len, to_block_end, pace);
        for (ear, history) in ears.into_iter().zip(&mut self.histories) {
            history[past..][..len].copy_from_slice(ear);
            if amounts != (0.0, 0.0) {
                dispatch!(level, simd => filter(simd, &self.reversed_taps, history, amounts, ear));
            }
            history.copy_within(len..len + past, 0);
        }
    }
}

#[inline(always)]
fn filter<S: Simd>(
    simd: S,
    reversed: &[f32],
    history: &[f32],
    amounts: (f32, f32),
    ear: &mut [f32],
) {
    let slope = (amounts.1 - amounts.0) / ear.len() as f32;
    for start in (0..ear.len()).step_by(LANES) {
        let (mut plain, mut coloured) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
        for (&tap, samples) in reversed.iter().zip(history[start..].array_windows()) {
            plain = Lanes::load_array_ref(simd, samples);
            coloured = plain.mul_add(tap, coloured);
        }
        let amount = ramp(simd, amounts.0, slope, start);
        store_partial((coloured - plain).mul_add(amount, plain), &mut ear[start..]);
    }
}
