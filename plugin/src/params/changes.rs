//! Counts changes of parameters, so that a value from the network can stand until the next.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// What the network can set of a source.
#[derive(Clone, Copy)]
pub enum Control {
    Azimuth,
    Elevation,
    Distance,
    /// As a factor.
    Gain,
    Mute,
}

impl Control {
    pub const PLACE: [Self; 3] = [Self::Azimuth, Self::Elevation, Self::Distance];
    pub const COUNT: usize = Self::Mute as usize + 1;
}

/// How often each of one source's parameters has changed. Any thread counts.
#[derive(Default)]
pub struct Changes(Arc<[AtomicU32; Control::COUNT]>);

impl Changes {
    /// The callback for the parameter behind `control`.
    pub fn counting<T>(&self, control: Control) -> Arc<dyn Fn(T) + Send + Sync> {
        let counts = Arc::clone(&self.0);
        Arc::new(move |_| _ = counts[control as usize].fetch_add(1, Relaxed))
    }

    pub fn count(&self, control: Control) -> u32 {
        self.0[control as usize].load(Relaxed)
    }
}
