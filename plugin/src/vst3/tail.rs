//! Decides when to tell a VST3 host that the tail length has changed.
//!
//! VST3 has no flag for the tail: hosts ask for it again with the latency, and may restart the plugin to do so. So a
//! change waits until it has settled, and a tail that has only died away is not reported.

use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use crate::instance::Instance;

/// A tail that has changed by less is not worth a restart.
const TOLERANCE_SECONDS: f64 = 0.02;
const SETTLING_TIME: Duration = Duration::from_millis(500);

/// Used only on the host's main thread.
pub struct TailWatch {
    /// The tail in samples that the host last read, and the tail in seconds that the settings implied then. `None` if
    /// the host has not read the tail, and so needs no update.
    read: Option<(u32, f32)>,
    /// The current tail in samples, and when it last changed.
    newest: (u32, Instant),
}

impl TailWatch {
    pub fn new() -> Self {
        Self { read: None, newest: (0, Instant::now()) }
    }

    /// The host asks for the tail, in samples.
    pub fn read(&mut self, instance: &Instance) -> u32 {
        self.read.insert((instance.tail_samples(), instance.link.planned_tail_seconds())).0
    }

    /// The host has been told to ask again.
    pub fn forget(&mut self) {
        self.read = None;
    }

    pub fn is_outdated(&mut self, instance: &Instance) -> bool {
        let Some((read_samples, planned_seconds)) = self.read else { return false };
        let samples = instance.tail_samples();
        if self.newest.0 != samples {
            self.newest = (samples, Instant::now());
        }
        let growth_seconds =
            (f64::from(samples) - f64::from(read_samples)) / instance.sample_rate.load(SeqCst);
        let has_new_settings = planned_seconds != instance.link.planned_tail_seconds();
        let change_seconds = if has_new_settings { growth_seconds.abs() } else { growth_seconds };
        change_seconds > TOLERANCE_SECONDS && self.newest.1.elapsed() > SETTLING_TIME
    }
}
