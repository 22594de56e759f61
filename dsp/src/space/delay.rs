//! Keeps what goes past an engine in time with it, if the engine has latency.

use std::collections::VecDeque;

use crate::simd::reserved;

pub(crate) struct Delay(VecDeque<f32>);

impl Delay {
    pub fn new(samples: usize) -> Self {
        let mut waiting = VecDeque::from(reserved(samples + 1));
        waiting.resize(samples, 0.0);
        Self(waiting)
    }

    pub fn samples(&self) -> usize {
        self.0.len()
    }

    pub fn reset(&mut self) {
        self.0.iter_mut().for_each(|sample| *sample = 0.0);
    }

    #[inline(always)]
    pub fn tick(&mut self, sample: f32) -> f32 {
        self.0.push_back(sample);
        self.0.pop_front().unwrap_or(0.0)
    }

    /// Adds `input`, which may end early in place of silence, to `sums`.
    pub fn add(&mut self, input: &[f32], sums: &mut [f32]) {
        if self.0.is_empty() {
            return sums.iter_mut().zip(input).for_each(|(sum, sample)| *sum += sample);
        }
        for (index, sum) in sums.iter_mut().enumerate() {
            *sum += self.tick(input.get(index).copied().unwrap_or(0.0));
        }
    }
}
