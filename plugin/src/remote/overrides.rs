//! Values from the network. Each stands until its parameter changes, so whoever came last has it.

use crate::params::{Changes, Control};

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
