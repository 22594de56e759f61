//! Values from the network. Each stands until its parameter changes, so whoever came last has it.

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
    const COUNT: usize = Self::Mute as usize + 1;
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

    fn count(&self, control: Control) -> u32 {
        self.0[control as usize].load(Relaxed)
    }
}

/// One source's values, each with its parameter's count of changes when it came.
#[derive(Clone, Copy, Default)]
pub struct Overrides([Option<(f32, u32)>; Control::COUNT]);

impl Overrides {
    pub fn get(&self, control: Control, changes: &Changes) -> Option<f32> {
        let (value, count) = self.0[control as usize]?;
        (count == changes.count(control)).then_some(value)
    }

    pub fn set(&mut self, control: Control, value: f32, changes: &Changes) {
        self.0[control as usize] = Some((value, changes.count(control)));
    }

    pub fn release_place(&mut self) {
        Control::PLACE.into_iter().for_each(|control| self.0[control as usize] = None);
    }
}
