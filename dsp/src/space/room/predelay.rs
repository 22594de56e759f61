//! Holds the reverberation back until the first reflections have passed.

use super::Room;
use super::ring::mirror;
use crate::simd::filled;
use crate::space::distance::METRES_A_SECOND;

const FADE_SECONDS: f32 = 0.04;

pub(super) struct Predelay {
    sample_rate: f32,
    latency: usize,
    /// A ring, followed by a copy of its start.
    line: Vec<f32>,
    ring: usize,
    position: usize,
    /// The delay that fades out and the one that fades in, in samples. `None` while there is no room.
    delays: Option<[usize; 2]>,
    /// From 0 to 1.
    fade: f32,
}

impl Predelay {
    pub fn new(sample_rate: f32, latency: usize, longest_len: usize) -> Self {
        let (line, ring, position) = Default::default();
        let mut this = Self { sample_rate, latency, line, ring, position, delays: None, fade: 1.0 };
        this.ring =
            this.samples_for(*Room::SIZES.end(), *Room::PRE_DELAYS_MS.end()) + 2 * longest_len;
        this.line = filled(0.0, this.ring + longest_len);
        this
    }

    /// About the time that sound takes to the side walls and back, in a room of `size`, and `extra_ms`.
    pub fn samples_for(&self, size: f32, extra_ms: f32) -> usize {
        ((0.5 * size / METRES_A_SECOND + extra_ms / 1000.0) * self.sample_rate) as usize
            + self.latency
    }

    pub fn clear(&mut self) {
        self.line.fill(0.0);
    }

    /// Has the next delay hold at once.
    pub fn forget_delay(&mut self) {
        (self.delays, self.fade) = (None, 1.0);
    }

    /// Delays `samples`. A new `delay` fades in once the last has.
    pub fn process(&mut self, samples: &mut [f32], delay: usize) {
        let (ring, position, len) = (self.ring, self.position, samples.len());
        self.line[position..][..len].copy_from_slice(samples);
        mirror(&mut self.line, ring, position, len);
        self.position = (position + len) % ring;
        let start = |delay: usize| {
            if delay <= position { position - delay } else { position + ring - delay }
        };
        if self.has_settled(delay) {
            return samples.copy_from_slice(&self.line[start(delay)..][..len]);
        }
        for (index, sample) in samples.iter_mut().enumerate() {
            let [old, new] = self.advance_fade(delay).map(|delay| self.line[start(delay) + index]);
            *sample = old + self.fade * self.fade * (3.0 - 2.0 * self.fade) * (new - old);
        }
    }

    /// Lets `len` samples pass while it is empty.
    pub fn skip(&mut self, len: usize, delay: usize) {
        if !self.has_settled(delay) {
            (0..len).for_each(|_| _ = self.advance_fade(delay));
        }
    }

    fn has_settled(&mut self, delay: usize) -> bool {
        self.delays.get_or_insert([delay; 2])[1] == delay && self.fade >= 1.0
    }

    /// Moves on by a sample, and gives the two delays for it.
    #[inline(always)]
    fn advance_fade(&mut self, delay: usize) -> [usize; 2] {
        let delays = self.delays.get_or_insert([delay; 2]);
        if self.fade >= 1.0 {
            if delays[1] == delay {
                return [delay; 2];
            }
            (*delays, self.fade) = ([delays[1], delay], 0.0);
        }
        self.fade += 1.0 / (FADE_SECONDS * self.sample_rate);
        *delays
    }
}
