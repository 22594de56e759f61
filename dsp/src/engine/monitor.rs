//! What any thread may know of a GPU engine.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// Who is making the sound of a GPU engine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceState {
    /// The device.
    Playing,
    /// The processor, until the device is on time again.
    Late,
    /// The processor, for good, for the reason given.
    Failed(String),
}

/// Watches a GPU engine from any thread but the audio thread.
#[derive(Clone, Debug, Default)]
pub struct DeviceMonitor(pub(super) Arc<Shared>);

#[derive(Debug, Default)]
pub(super) struct Shared {
    pub launches: AtomicU64,
    pub bytes: AtomicU64,
    pub covered_samples: AtomicU64,
    pub is_late: AtomicBool,
    /// Jobs with a lower number have been played already.
    #[cfg(feature = "opencl")]
    pub next_due: AtomicU64,
    pub failure: OnceLock<String>,
    pub skipped: OnceLock<Vec<String>>,
    #[cfg(feature = "opencl")]
    pub is_closing: AtomicBool,
}

impl DeviceMonitor {
    /// Who made the latest sound.
    pub fn state(&self) -> DeviceState {
        match self.0.failure.get() {
            Some(cause) => DeviceState::Failed(cause.clone()),
            None if self.0.is_late.load(Ordering::Relaxed) => DeviceState::Late,
            None => DeviceState::Playing,
        }
    }

    /// For each device that was left out because it cannot build or run the kernels, its name and why.
    pub fn skipped(&self) -> &[String] {
        self.0.skipped.get().map_or(&[], Vec::as_slice)
    }

    /// How many samples the processor has had to make so far.
    pub fn covered_samples(&self) -> u64 {
        self.0.covered_samples.load(Ordering::Relaxed)
    }

    /// How many kernels have been launched so far.
    pub fn launches(&self) -> u64 {
        self.0.launches.load(Ordering::Relaxed)
    }

    /// How many bytes have moved to and from the devices so far.
    pub fn bytes_moved(&self) -> u64 {
        self.0.bytes.load(Ordering::Relaxed)
    }
}
