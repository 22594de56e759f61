//! Values that the host has given the controller since the last block.
//!
//! The processor gets the same values at the right time, so these copies, which may be early or late, must not affect
//! the sound. But while the host's audio engine is stopped, a saved state must include them.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};

use earfield_project::parameters::Parameter;
use earfield_project::state::State;
use earfield_project::sync::locked;

pub struct ShownValues {
    blocks: AtomicU64,
    /// By parameter: the value, and the count of blocks when it came.
    values: Mutex<Vec<Option<(f64, u64)>>>,
}

impl ShownValues {
    pub fn new(parameters: usize) -> Self {
        Self { blocks: 0.into(), values: Mutex::new(vec![None; parameters]) }
    }

    /// Invalidates all values. Called on the audio thread after each block, and after a state is loaded.
    pub fn expire(&self) {
        self.blocks.fetch_add(1, SeqCst);
    }

    pub fn set(&self, index: usize, value: Option<f64>) {
        locked(&self.values)[index] = value.map(|value| (value, self.blocks.load(SeqCst)));
    }

    /// `None` if there is no value, if it has expired, or if the user's edit is newer.
    pub fn get(&self, index: usize, parameter: &Parameter) -> Option<f64> {
        let (value, blocks) = locked(&self.values)[index]?;
        (blocks == self.blocks.load(SeqCst) && !parameter.is_edited()).then_some(value)
    }

    /// Puts the shown values into a `state` that is being saved. The sound stays as it is.
    pub fn add_to(&self, state: &mut State, parameters: &[Arc<Parameter>]) {
        for (index, parameter) in parameters.iter().enumerate() {
            let shown = self.get(index, parameter).map(|shown| shown as f32);
            // A host may hand back the plugin's own value, rounded.
            if let Some(shown) = shown.filter(|shown| (shown - parameter.normalised()).abs() > 1e-6)
            {
                state
                    .params
                    .insert(parameter.id(), parameter.to_saved(parameter.row.to_plain(shown)));
            }
        }
    }
}
