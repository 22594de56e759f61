//! Values that the host has given the controller since the last block.
//!
//! The host also gives them to the processor, at the right time, so they must not take effect from
//! here: they may be early, or late. But if its engine stands still, a saved state must have them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crate::host::parameters::Parameter;
use crate::sync::locked;

/// An engine that plays no block for this long stands still.
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

pub struct ShownValues {
    blocks: AtomicU64,
    /// By parameter: the value, and the count of blocks when it came.
    values: Mutex<Vec<Option<(f64, u64)>>>,
}

impl ShownValues {
    pub fn new(parameters: usize) -> Self {
        Self { blocks: 0.into(), values: Mutex::new(vec![None; parameters]) }
    }

    /// For the audio thread with each block, and for a state that is loaded.
    pub fn expire(&self) {
        self.blocks.fetch_add(1, SeqCst);
    }

    pub fn set(&self, index: usize, value: Option<f64>) {
        locked(&self.values)[index] = value.map(|value| (value, self.blocks.load(SeqCst)));
    }

    /// `None` also if the user's edit is newer.
    pub fn get(&self, index: usize, parameter: &Parameter) -> Option<f64> {
        let (value, blocks) = locked(&self.values)[index]?;
        (blocks == self.blocks.load(SeqCst) && !parameter.is_edited()).then_some(value)
    }

    /// Does `save` with the shown values in the `parameters`, unless a block comes to settle them.
    pub fn saving<T>(
        &self,
        parameters: &[Parameter],
        may_play: bool,
        save: impl FnOnce() -> T,
    ) -> T {
        let differing = || {
            parameters.iter().enumerate().filter_map(|(index, parameter)| {
                let (shown, live) = (self.get(index, parameter)? as f32, parameter.value());
                ((shown - live).abs() > 1e-6).then_some((parameter, shown, live))
            })
        };
        let start = Instant::now();
        while may_play && differing().next().is_some() && start.elapsed() < LONGEST_PAUSE {
            std::thread::sleep(Duration::from_millis(1));
        }
        let changes: Vec<_> = differing().collect();
        changes.iter().for_each(|&(parameter, shown, _)| _ = parameter.set(shown));
        let saved = save();
        for (parameter, shown, live) in changes {
            if (parameter.value() - shown).abs() < 1e-6 || parameter.steps().is_some() {
                parameter.set(live);
            }
        }
        saved
    }
}
