//! The last stage before the headphones, on every output: a limiter.

mod limiter;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use self::limiter::Limiter;

/// What the audio thread shares with the other threads. It outlasts any one output.
#[derive(Default)]
pub struct SafetyFlags {
    /// The audio thread sets it when a sample is over full scale, and the session takes it.
    pub was_limited: AtomicBool,
    /// The audio thread sets it at any sound, and the session clears it for a new output.
    pub has_sounded: AtomicBool,
}

pub struct Safety {
    flags: Arc<SafetyFlags>,
    limiter: Limiter,
}

impl Safety {
    pub fn new(sample_rate: u32, flags: Arc<SafetyFlags>) -> Self {
        Self { flags, limiter: Limiter::new(sample_rate) }
    }

    pub fn process(&mut self, [left, right]: [&mut [f32]; 2]) {
        let was_over = self.limiter.process([left, right]);
        self.flags.was_limited.fetch_or(was_over, SeqCst);
        if left.iter().chain(&*right).any(|&sample| sample != 0.0) {
            self.flags.has_sounded.store(true, SeqCst);
        }
    }
}
