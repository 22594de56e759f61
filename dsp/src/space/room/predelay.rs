//! Holds the reverberation back until the first reflections have passed.

use super::{METRES_A_SECOND, Room};
use crate::simd::filled;

const FADE_SECONDS: f32 = 0.04;

pub(super) struct Predelay {
    sample_rate: f32,
    latency: usize,
    ring: Vec<f32>,
    position: usize,
    /// The delay that fades out and the one that fades in, in samples. `None` before any sound.
    delays: Option<[usize; 2]>,
    /// From 0 to 1.
    fade: f32,
}

impl Predelay {
    pub fn new(sample_rate: f32, latency: usize) -> Self {
        let mut this =
            Self { sample_rate, latency, ring: Vec::new(), position: 0, delays: None, fade: 1.0 };
        this.ring = filled(0.0, (this.samples_for(*Room::SIZES.end()) + 1).next_power_of_two());
        this
    }

    /// About the time that sound takes to the side walls and back, in a room of `size`.
    pub fn samples_for(&self, size: f32) -> usize {
        (0.5 * size / METRES_A_SECOND * self.sample_rate) as usize + self.latency
    }

    pub fn reset(&mut self) {
        self.ring.fill(0.0);
        (self.delays, self.fade) = (None, 1.0);
    }

    /// Takes a sample and gives one. A new `delay` fades in once the last has.
    #[inline(always)]
    pub fn tick(&mut self, sample: f32, delay: usize) -> f32 {
        let delays = self.delays.get_or_insert([delay; 2]);
        if self.fade >= 1.0 && delays[1] != delay {
            (*delays, self.fade) = ([delays[1], delay], 0.0);
        }
        let mask = self.ring.len() - 1;
        self.position = (self.position + 1) & mask;
        self.ring[self.position] = sample;
        let [old, new] = delays.map(|delay| self.ring[self.position.wrapping_sub(delay) & mask]);
        if self.fade >= 1.0 {
            return new;
        }
        self.fade += 1.0 / (FADE_SECONDS * self.sample_rate);
        old + self.fade * self.fade * (3.0 - 2.0 * self.fade) * (new - old)
    }
}
