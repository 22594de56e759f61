//! Sixteen delay lines, and the matrix that mixes them.

use crate::simd::{LANES, Lanes, Simd, SimdBase, load_padded, store_partial};

pub(super) const LINES: usize = 16;

/// Up to [`LANES`] samples of every line.
pub(super) type Frames<S> = [Lanes<S>; LINES];

pub(super) struct Lines {
    /// In samples. None is less than [`LANES`], so a run is read whole before it is written.
    pub delays: [usize; LINES],
    /// A ring for each line, followed by a copy of its start.
    rings: Vec<f32>,
    ring: usize,
    position: usize,
}

impl Lines {
    pub fn new(seconds: [f64; LINES], sample_rate: f64) -> Self {
        let delays = seconds.map(|seconds| LANES + (seconds * sample_rate) as usize);
        let ring = delays.into_iter().max().unwrap_or(0) + 2 * LANES;
        Self { delays, rings: vec![0.0; LINES * (ring + LANES)], ring, position: 0 }
    }

    pub fn clear(&mut self) {
        self.rings.fill(0.0);
    }

    /// What comes out of `line` next, or came `earlier` samples before that, up to [`LANES`].
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, line: usize, earlier: usize) -> Lanes<S> {
        let start = self.position + self.ring - self.delays[line] - earlier;
        let start = if start < self.ring { start } else { start - self.ring };
        load_padded(simd, &self.rings[line * (self.ring + LANES) + start..][..LANES])
    }

    /// Takes in the first `len` samples of `frames`.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, frames: &Frames<S>, len: usize) {
        let (ring, position) = (self.ring, self.position);
        for (line, frame) in self.rings.chunks_exact_mut(ring + LANES).zip(frames) {
            store_partial(*frame, &mut line[position..][..len]);
            if position + len > ring {
                line.copy_within(ring..position + len, 0);
            } else if position < LANES {
                line.copy_within(position..LANES, ring + position);
            }
        }
        self.position = (position + len) % ring;
    }
}

/// A Hadamard matrix after a change of some signs, which `pattern` has as bits. It keeps the energy
/// and spreads every line over all the others.
#[inline(always)]
pub(super) fn scatter<S: Simd>(frames: &mut Frames<S>, pattern: u16) {
    for (line, frame) in frames.iter_mut().enumerate() {
        *frame *= if pattern >> line & 1 == 1 { -0.25 } else { 0.25 };
    }
    for span in [1, 2, 4, 8] {
        for pair in 0..LINES / 2 {
            let first = 2 * pair - pair % span;
            (frames[first], frames[first + span]) =
                (frames[first] + frames[first + span], frames[first] - frames[first + span]);
        }
    }
}

/// Nothing in any line.
#[inline(always)]
pub(super) fn silence<S: Simd>(simd: S) -> Frames<S> {
    [Lanes::splat(simd, 0.0); LINES]
}
