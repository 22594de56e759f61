//! Play, pause, loop and position, shared by all threads.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};

use atomic_float::AtomicF64;

#[derive(Default)]
pub struct Transport {
    /// The audio thread turns it off at the end of the file.
    pub is_playing: AtomicBool,
    pub is_looping: AtomicBool,
    /// Whether the audio thread has ever found no packet while playing.
    pub has_starved: AtomicBool,
    /// What the audio thread has reached, and after which seek.
    played: (AtomicF64, AtomicU32),
    /// The newest seek, and its count.
    wanted: (AtomicF64, AtomicU32),
}

impl Transport {
    pub fn playing(is_looping: bool) -> Self {
        Self { is_playing: true.into(), is_looping: is_looping.into(), ..Self::default() }
    }

    pub fn seek(&self, seconds: f64) {
        self.wanted.0.store(seconds.max(0.0), SeqCst);
        self.wanted.1.fetch_add(1, SeqCst);
    }

    /// Where it plays, or is about to.
    pub fn seconds(&self) -> f64 {
        let (count, wanted) = self.last_seek();
        if self.played.1.load(SeqCst) == count { self.played.0.load(SeqCst) } else { wanted }
    }

    /// Its count, and its seconds or newer ones.
    pub(super) fn last_seek(&self) -> (u32, f64) {
        (self.wanted.1.load(SeqCst), self.wanted.0.load(SeqCst))
    }

    pub(super) fn reach(&self, seconds: f64, seek: u32) {
        self.played.0.store(seconds, SeqCst);
        self.played.1.store(seek, SeqCst);
    }
}
