//! The Monitor's limiter, with a switch and a bypass that do not click.
//!
//! Off, it has no latency and leaves the sound alone. Bypassed, it keeps its latency, for which the host still
//! compensates.

use std::collections::VecDeque;

use earfield_dsp::Limiter;

use super::fade::{Fade, sane_sample};
use super::stream::Stream;

pub struct Limiting {
    limiter: Limiter,
    /// The input, as late as the limiter's output.
    delayed: VecDeque<[f32; 2]>,
    /// Scratch for the limiter's output.
    limited: [Vec<f32>; 2],
    switch: Fade,
    bypass: Fade,
    /// How many samples the limiter has had since it was last cleared.
    fed_samples: usize,
}

impl Limiting {
    pub fn new(stream: Stream) -> Self {
        let limiter = Limiter::new(stream.sample_rate);
        let latency = limiter.latency_samples();
        Self {
            limiter,
            delayed: vec![[0.0; 2]; latency].into(),
            limited: [0, 1].map(|_| vec![0.0; stream.longest_block]),
            switch: Fade::new(stream.sample_rate),
            bypass: Fade::new(stream.sample_rate),
            fed_samples: 0,
        }
    }

    /// The latency while the limiter is on.
    pub fn latency_samples(&self) -> usize {
        self.delayed.len()
    }

    pub fn reset(&mut self) {
        self.clear();
        self.switch.reset();
    }

    fn clear(&mut self) {
        self.bypass.reset();
        if std::mem::take(&mut self.fed_samples) > 0 {
            self.limiter.reset();
            self.delayed.iter_mut().for_each(|frame| *frame = [0.0; 2]);
        }
    }

    /// Limits `ears` in place. Returns the lowest gain that was heard.
    pub fn process(&mut self, is_on: bool, is_bypassed: bool, ears: [&mut [f32]; 2]) -> f32 {
        if !is_on && !self.switch.is_heard() {
            self.clear();
            self.switch.turn_off_at_once();
            return 1.0;
        }
        let [left, right] = ears;
        if !self.switch.has_started() {
            // Nothing came before, so the silence in the delay is the right start.
            self.fed_samples = self.delayed.len();
        }
        let [limited_left, limited_right] = self.limited.each_mut().map(|it| &mut it[..left.len()]);
        for index in 0..left.len() {
            (limited_left[index], limited_right[index]) =
                (sane_sample(left, index), sane_sample(right, index));
        }
        let lowest_gain = self.limiter.process(limited_left, limited_right);
        for index in 0..left.len() {
            let direct = [sane_sample(left, index), sane_sample(right, index)];
            let delayed = self.delayed.pop_front().unwrap_or_default();
            self.delayed.push_back(direct);
            let late =
                self.bypass.mix(is_bypassed, [limited_left[index], limited_right[index]], delayed);
            let is_filled = self.fed_samples >= self.delayed.len();
            self.fed_samples = self.fed_samples.saturating_add(1);
            [left[index], right[index]] = self.switch.mix(is_on && is_filled, direct, late);
        }
        if is_bypassed { 1.0 } else { lowest_gain }
    }
}
