//! The first diffuser's delays. All sixteen take the same signal, so they are taps on one line.

use super::lines::{Frames, LINES, delays};
use crate::simd::{Aligned, LANES, Simd, load_each};

pub(super) struct Spread {
    /// The `past` samples that the taps reach back to, then room for those in hand.
    line: Aligned,
    past: usize,
    /// Where each tap reads for the first sample in hand.
    taps: [u32; LINES],
}

impl Spread {
    pub fn new(seconds: [f64; LINES], sample_rate: f64, longest_len: usize) -> Self {
        let delays = delays(seconds, sample_rate);
        let past = (delays.into_iter().max().unwrap_or(0) as usize).next_multiple_of(LANES);
        let taps = delays.map(|delay| past as u32 - delay);
        Self { line: Aligned::zeroed(past + longest_len), past, taps }
    }

    pub fn clear(&mut self) {
        self.line.fill(0.0);
    }

    /// Where the next samples go.
    #[inline(always)]
    pub fn input(&mut self) -> &mut [[f32; LANES]] {
        self.line[self.past..].as_chunks_mut().0
    }

    /// What each tap gives from sample `start` of those in hand.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, start: usize) -> Frames<S> {
        load_each(simd, &self.line[start..], &self.taps)
    }

    /// Is done with the `len` samples in hand.
    pub fn advance(&mut self, len: usize) {
        self.line.copy_within(len..len + self.past, 0);
    }
}
