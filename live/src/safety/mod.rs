//! The last stage before the headphones, on every output: a limiter and a mute.

mod limiter;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use self::limiter::Limiter;

const MUTE_SECONDS: f32 = 0.002;
const UNMUTE_SECONDS: f32 = 0.1;

/// What the audio thread shares with the other threads. It outlasts any one output.
#[derive(Default)]
pub struct SafetyFlags {
    /// The JACK graph shows a loop, which mutes the ears. The loop watcher sets and clears it.
    pub has_graph_loop: AtomicBool,
    /// The audio thread sets it when a sample is over full scale, and the session takes it.
    pub was_limited: AtomicBool,
    /// The audio thread sets it at any sound, and the session clears it for a new output.
    pub has_sounded: AtomicBool,
}

pub struct Safety {
    flags: Arc<SafetyFlags>,
    limiter: Limiter,
    /// From 0, which is muted, to 1.
    level: f32,
    sample_rate: f32,
}

impl SafetyFlags {
    fn is_muted(&self) -> bool {
        self.has_graph_loop.load(SeqCst)
    }
}

impl Safety {
    pub fn new(sample_rate: u32, flags: Arc<SafetyFlags>) -> Self {
        Self {
            level: (!flags.is_muted()).into(),
            flags,
            limiter: Limiter::new(sample_rate),
            sample_rate: sample_rate as f32,
        }
    }

    pub fn process(&mut self, [left, right]: [&mut [f32]; 2]) {
        let was_over = self.limiter.process([left, right]);
        self.fade([left, right]);
        self.flags.was_limited.fetch_or(was_over, SeqCst);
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
