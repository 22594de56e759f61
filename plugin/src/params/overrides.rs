//! A source's values from the network. Each stands until its parameter changes, so whoever came last
//! has it. The audio thread reads all but the name.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;

use crate::sync::locked;

#[derive(Clone, Copy)]
pub enum Control {
    Azimuth,
    Elevation,
    /// As a share of [`Self::MostMetres`].
    Distance,
    Width,
    /// As a factor.
    Gain,
    Mute,
    /// ADM-OSC's `dref`: the share of the most metres within which distance changes nothing.
    ReferenceDistance,
    /// Its `dmax`.
    MostMetres,
}

impl Control {
    pub const PLACE: [Self; 3] = [Self::Azimuth, Self::Elevation, Self::Distance];
    const COUNT: usize = Self::MostMetres as usize + 1;
}

pub struct Overrides {
    /// Not a number where there is none.
    values: [AtomicF32; Control::COUNT],
    pub name: Mutex<Option<String>>,
}

impl Default for Overrides {
    fn default() -> Self {
        Self { values: std::array::from_fn(|_| AtomicF32::new(f32::NAN)), name: Mutex::default() }
    }
}

impl Overrides {
    pub fn get(&self, control: Control) -> Option<f32> {
        Some(self.values[control as usize].load(Relaxed)).filter(|value| !value.is_nan())
    }

    pub fn set(&self, control: Control, value: f32) {
        self.values[control as usize].store(value, Relaxed);
    }

    pub fn release(&self, control: Control) {
        self.set(control, f32::NAN);
    }

    pub fn release_all(&self) {
        self.values.iter().for_each(|value| value.store(f32::NAN, Relaxed));
        *locked(&self.name) = None;
    }

    /// The callback for the parameter behind `control`.
    pub fn releasing<T>(self: &Arc<Self>, control: Control) -> Arc<dyn Fn(T) + Send + Sync> {
        let overrides = Arc::clone(self);
        Arc::new(move |_| overrides.release(control))
    }

    /// The reference distance and the most metres, which are 1 until they are sent.
    pub fn scale(&self) -> (f32, f32) {
        [Control::ReferenceDistance, Control::MostMetres]
            .map(|control| self.get(control).unwrap_or(1.0))
            .into()
    }
}
