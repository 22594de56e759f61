//! The first diffuser's delays: eight taps on a line for the left input, and eight on a line for the right.

use super::lines::{Frames, LINES, delays};
use crate::simd::{Aligned, LANES, Simd, load_each};

pub(super) struct Spread {
    /// One line after the other. Each has the `past` samples that the taps reach back to, then room for those in hand.
    lines: Aligned,
    line_len: usize,
    past: usize,
    /// Where each tap reads for the first sample in hand.
    taps: [u32; LINES],
}

impl Spread {
    /// `longest_len` is a whole number of vectors.
    pub fn new(seconds: [f64; LINES], sample_rate: f64, longest_len: usize) -> Self {
        let delays = delays(seconds, sample_rate);
        let past = (delays.into_iter().max().unwrap_or(0) as usize).next_multiple_of(LANES);
        let line_len = past + longest_len;
        let taps = std::array::from_fn(|tap| (tap % 2 * line_len + past) as u32 - delays[tap]);
        Self { lines: Aligned::zeroed(2 * line_len), line_len, past, taps }
    }

    pub fn clear(&mut self) {
        self.lines.fill(0.0);
    }

    /// Where the next samples of a `line` go.
    #[inline(always)]
    pub fn input(&mut self, line: usize) -> &mut [[f32; LANES]] {
        self.lines[line * self.line_len..][self.past..self.line_len].as_chunks_mut().0
    }

    /// What each tap gives from sample `start` of those in hand.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, start: usize) -> Frames<S> {
        load_each(simd, &self.lines[start..], &self.taps)
    }

    /// Drops the `len` oldest samples, once the samples in hand have been read.
    pub fn advance(&mut self, len: usize) {
        for line in self.lines.chunks_mut(self.line_len) {
            line.copy_within(len..len + self.past, 0);
        }
    }
}
