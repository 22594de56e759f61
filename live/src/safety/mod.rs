//! The last stage before the headphones, on every output: a limiter, a search for feedback, and a mute.

mod feedback;
mod limiter;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use self::feedback::FeedbackDetector;
use self::limiter::Limiter;

const MUTE_SECONDS: f32 = 0.002;
const UNMUTE_SECONDS: f32 = 0.1;

/// What the audio thread shares with the other threads. It outlasts any one output.
#[derive(Default)]
pub struct SafetyFlags {
    /// The JACK graph shows a loop, which mutes the ears. The loop watcher sets and clears it.
    pub has_graph_loop: AtomicBool,
    /// The sound has fed back, which mutes the ears. The audio thread sets it, and the session clears it for the user.
    pub has_feedback: AtomicBool,
    /// The audio thread sets it when a sample is over full scale, and the session takes it.
    pub was_limited: AtomicBool,
    /// The audio thread sets it at any sound, and the session clears it for a new output.
    pub has_sounded: AtomicBool,
}

pub struct Safety {
    flags: Arc<SafetyFlags>,
    limiter: Limiter,
    detector: FeedbackDetector,
    /// From 0, which is muted, to 1.
    level: f32,
    sample_rate: f32,
}

impl SafetyFlags {
    fn is_muted(&self) -> bool {
        self.has_graph_loop.load(SeqCst) || self.has_feedback.load(SeqCst)
    }
}

impl Safety {
    pub fn new(sample_rate: u32, flags: Arc<SafetyFlags>) -> Self {
        Self {
            level: (!flags.is_muted()).into(),
            flags,
            limiter: Limiter::new(sample_rate),
            detector: FeedbackDetector::new(sample_rate, fastrand::Rng::new()),
            sample_rate: sample_rate as f32,
        }
    }

    /// The ears were made of the `inputs`. With none, as for a file, nothing can feed back and nothing is searched.
    pub fn process(&mut self, inputs: &[&[f32]], [left, right]: [&mut [f32]; 2]) {
        let mut start = 0;
        while start < left.len() {
            let end = left.len().min(start + self.detector.samples_left_in_hop());
            let (left, right) = (&mut left[start..end], &mut right[start..end]);
            let was_over = self.limiter.process([left, right]);
            let part = inputs.iter().filter_map(|input| input.get(start..end));
            if inputs.is_empty() || self.flags.is_muted() {
                self.detector.reset();
            } else if self.detector.process(part, [left, right], was_over, self.limiter.gain()) {
                self.flags.has_feedback.store(true, SeqCst);
            }
            self.fade([left, right]);
            self.flags.was_limited.fetch_or(was_over, SeqCst);
            start = end;
        }
        if left.iter().chain(&*right).any(|&sample| sample != 0.0) {
            self.flags.has_sounded.store(true, SeqCst);
        }
    }

    fn fade(&mut self, [left, right]: [&mut [f32]; 2]) {
        let seconds = if self.flags.is_muted() { -MUTE_SECONDS } else { UNMUTE_SECONDS };
        let slope = 1.0 / (seconds * self.sample_rate);
        for (left, right) in left.iter_mut().zip(right) {
            self.level = (self.level + slope).clamp(0.0, 1.0);
            (*left, *right) = (*left * self.level, *right * self.level);
        }
    }
}
