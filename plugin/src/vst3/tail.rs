//! When a VST3 host must hear of a new tail.
//!
//! VST3 has no flag for the tail: hosts ask for it again with the latency, and may restart the plugin to
//! do so. So a change waits until it has settled, and a tail that has only died away is not told.

use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use crate::instance::Instance;

/// A tail that has changed by less is not worth a restart.
const TOLERANCE_SECONDS: f64 = 0.02;
const SETTLES: Duration = Duration::from_millis(500);

/// Only the host's main thread uses it.
pub struct TailWatch {
    /// The samples that the host has read, and the seconds that the settings asked for then. A host that
    /// has not asked cannot have it wrong.
    read: Option<(u32, f32)>,
    /// The tail, and since when it has been that.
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
        change_seconds > TOLERANCE_SECONDS && self.newest.1.elapsed() > SETTLES
    }
}
