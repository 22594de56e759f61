//! The head that an instance plays, and how a project keeps it. None of this runs on a real-time
//! audio thread.

mod chosen;
mod saved;

use std::sync::{Arc, Mutex, OnceLock};

use nice_plug::params::persist::PersistentField;

pub use self::chosen::ChosenHead;
pub use self::saved::SavedHead;
use crate::sync::locked;

type OnLoad = dyn Fn(Option<String>) + Send + Sync;

/// Holds the instance's head, among its parameters so that it is saved with them.
pub struct HeadSlot {
    head: Mutex<Arc<ChosenHead>>,
    /// Loading a state calls nothing else in the plugin, so the slot passes the news on, with the
    /// reason if the state was refused.
    pub on_load: OnceLock<Box<OnLoad>>,
}

impl Default for HeadSlot {
    fn default() -> Self {
        Self { head: Mutex::new(ChosenHead::built_in("kemar")), on_load: OnceLock::new() }
    }
}

impl HeadSlot {
    pub fn get(&self) -> Arc<ChosenHead> {
        locked(&self.head).clone()
    }

    pub fn replace(&self, head: Arc<ChosenHead>) {
        *locked(&self.head) = head;
    }
}

impl PersistentField<'_, SavedHead> for HeadSlot {
    fn set(&self, saved: SavedHead) {
        // Only a refused state has no head that opens.
        if let Ok(head) = saved.open() {
            self.replace(head);
        }
        self.on_load.get().inspect(|on_load| on_load(saved.refusal));
    }

    fn map<F: Fn(&SavedHead) -> R, R>(&self, look: F) -> R {
        look(&SavedHead::of(&self.get()))
    }
}
