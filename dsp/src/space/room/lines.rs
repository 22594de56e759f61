//! Sixteen delay lines, and the matrix that mixes them.

use super::ring::mirror;
use crate::simd::{Aligned, LANES, Lanes, Simd, SimdBase, prefetch, store_partial};

pub(super) const LINES: usize = 16;

/// Up to [`LANES`] samples of every line.
pub(super) type Frames<S> = [Lanes<S>; LINES];

pub(super) struct Lines {
    /// In samples. None is less than [`LANES`], so a run can be read before it is written.
    pub delays: [u32; LINES],
    /// A ring for each line, followed by a copy of its start.
    rings: Aligned,
    ring: usize,
    position: usize,
}

impl Lines {
    pub fn new(seconds: [f64; LINES], sample_rate: f64) -> Self {
        let delays = seconds.map(|seconds| LANES as u32 + (seconds * sample_rate) as u32);
        let ring =
            (delays.into_iter().max().unwrap_or(0) as usize + 2 * LANES).next_multiple_of(LANES);
        Self { delays, rings: Aligned::zeroed(LINES * (ring + LANES)), ring, position: 0 }
    }

    pub fn clear(&mut self) {
        self.rings.fill(0.0);
    }

    /// What comes out of each line next, or came `earlier` samples before that, up to [`LANES`].
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, earlier: usize) -> Frames<S> {
        let (mut frames, rings, ring) = (silence(simd), &*self.rings, self.ring as u32);
        let starts: [u32; LINES] = std::array::from_fn(|line| {
            let start = (self.position + self.ring - earlier) as u32 - self.delays[line];
            line as u32 * (ring + LANES as u32) + start.min(start.wrapping_sub(ring))
        });
        for (frame, start) in frames.iter_mut().zip(starts) {
            *frame = Lanes::from_slice(simd, &rings[start as usize..start as usize + LANES]);
        }
        frames
    }

    /// Starts fetching what the next `len` samples will read and write.
    #[inline(always)]
    pub fn prefetch(&self, len: usize) {
        for (line, &delay) in self.rings.chunks_exact(self.ring + LANES).zip(&self.delays) {
            for start in [self.position, (self.position + self.ring - delay as usize) % self.ring] {
                prefetch(&line[start..line.len().min(start + len)]);
            }
        }
    }

    /// Takes in the first `len` samples of `frames`.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, frames: &Frames<S>, len: usize) {
        let (ring, position) = (self.ring, self.position);
        if len == LANES && (LANES..ring - LANES).contains(&position) {
            let rings = &mut *self.rings;
            for (line, frame) in frames.iter().enumerate() {
                frame.store_slice(&mut rings[line * (ring + LANES) + position..][..LANES]);
            }
            self.position += LANES;
            return;
        }
        for (line, frame) in self.rings.chunks_exact_mut(ring + LANES).zip(frames) {
            store_partial(*frame, &mut line[position..][..len]);
            mirror(line, ring, position, len);
        }
        self.position = (position + len) % ring;
    }
}

/// For [`scatter`]: the signs that `pattern` has as bits, at the size that keeps the energy.
pub(super) const fn signs(pattern: u16) -> [f32; LINES] {
    let (mut signs, mut line) = ([0.25; LINES], 0);
    while line < LINES {
        signs[line] -= 0.5 * (pattern >> line & 1) as f32;
        line += 1;
    }
    signs
}

/// A Hadamard matrix after a change of some `signs`. It spreads every line over all the others.
#[inline(always)]
pub(super) fn scatter<S: Simd>(frames: &mut Frames<S>, signs: &[f32; LINES]) {
    for (frame, &sign) in frames.iter_mut().zip(signs) {
        *frame *= sign;
    }
    sums_and_differences::<S, 1>(frames);
    sums_and_differences::<S, 2>(frames);
    sums_and_differences::<S, 4>(frames);
    sums_and_differences::<S, 8>(frames);
}

#[inline(always)]
fn sums_and_differences<S: Simd, const SPAN: usize>(frames: &mut Frames<S>) {
    for pair in 0..LINES / 2 {
        let first = 2 * pair - pair % SPAN;
        let (a, b) = (frames[first], frames[first + SPAN]);
        (frames[first], frames[first + SPAN]) = (a + b, a - b);
    }
}

/// Nothing in any line.
#[inline(always)]
fn silence<S: Simd>(simd: S) -> Frames<S> {
    [Lanes::splat(simd, 0.0); LINES]
}
