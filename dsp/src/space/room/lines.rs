//! Sixteen delay lines, and the matrix that mixes them.
//!
//! The lines follow each other round one ring, each as long as its delay. So a line writes where the
//! one ahead has just read, and memory is fetched once for both. That counts when many renderers take
//! turns, and each finds its lines gone from the caches.

use super::ring::mirror;
use crate::simd::{
    Aligned, LANES, Lanes, Places, Simd, SimdBase, SimdFloat, load_each, prefetch_at, store_each,
};

pub(super) const LINES: usize = 16;

/// Up to [`LANES`] samples of every line.
pub(super) type Frames<S> = [Lanes<S>; LINES];

/// In samples. None is less than [`LANES`], so a run can be read before it is written.
pub(super) fn delays(seconds: [f64; LINES], sample_rate: f64) -> [u32; LINES] {
    seconds.map(|seconds| LANES as u32 + (seconds * sample_rate) as u32)
}

pub(super) struct Lines {
    pub delays: [u32; LINES],
    /// The ring, followed by a copy of its start.
    samples: Aligned,
    ring: u32,
    /// Where each line is read next, at its earliest, and written next.
    reads: [u32; LINES],
    writes: [u32; LINES],
}

impl Lines {
    /// Lines that can also be read up to `earliest` samples further back.
    pub fn new(seconds: [f64; LINES], sample_rate: f64, earliest: usize) -> Self {
        let (delays, mut ring) = (delays(seconds, sample_rate), 0);
        // A short run is written as a whole vector too, which must not reach the line ahead.
        let writes = delays.map(|delay| {
            ring += (delay + (earliest + LANES) as u32).next_multiple_of(LANES as u32);
            ring - LANES as u32
        });
        let reads = std::array::from_fn(|line| writes[line] - delays[line] - earliest as u32);
        let samples = Aligned::zeroed(ring as usize + earliest + 2 * LANES);
        Self { delays, samples, ring, reads, writes }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    /// Takes in a run of `len` samples, and returns what comes out of each line meanwhile.
    #[inline(always)]
    pub fn delay<S: Simd>(&mut self, simd: S, frames: &Frames<S>, len: usize) -> Frames<S> {
        self.write(frames);
        let delayed = load_each(simd, &self.samples, &self.reads);
        self.advance(simd, len);
        delayed
    }

    /// For each line, its samples from the earliest that can be read next.
    #[inline(always)]
    pub fn upcoming(&self) -> impl Iterator<Item = &[f32]> {
        let samples = &*self.samples;
        self.reads.iter().map(|&start| &samples[start as usize..])
    }

    /// Starts fetching the vector that lies so many ahead of where each line is read.
    #[inline(always)]
    pub fn prefetch(&self, vectors_ahead: usize) {
        let samples = &*self.samples;
        for &start in &self.reads {
            prefetch_at(samples, start as usize + vectors_ahead * LANES);
        }
    }

    /// Takes in `frames`, of which [`Self::advance`] says how much counts.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, frames: &Frames<S>) {
        store_each(frames, &mut self.samples, &self.writes);
    }

    /// Ends a run of `len` samples.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, len: usize) {
        let (ring, copied) = (self.ring, self.samples.len() as u32 - self.ring);
        let writes = Places::load_array_ref(simd, &self.writes);
        if (writes - copied).reduce_max() > ring - copied - LANES as u32 {
            mirror_all(&mut self.samples, ring as usize, &self.writes);
        }
        for places in [&mut self.reads, &mut self.writes] {
            let next = Places::load_array_ref(simd, places) + len as u32;
            next.min(next - ring).store_array(places);
        }
    }
}

/// For when a line has been written near either end of the ring.
#[cold]
fn mirror_all(samples: &mut [f32], ring: usize, writes: &[u32; LINES]) {
    for &start in writes {
        mirror(samples, ring, start as usize, LANES);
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
    for ([a, b], signs) in frames.as_chunks_mut().0.iter_mut().zip(signs.as_chunks::<2>().0) {
        let first = *a * signs[0];
        (*a, *b) = (b.mul_add(signs[1], first), b.mul_add(-signs[1], first));
    }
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
