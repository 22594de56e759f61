//! The head that an instance plays, and how a project keeps it. None of this runs on a real-time
//! audio thread.

mod chosen;
mod loader;
mod reference;
mod saved;

use std::sync::{Arc, Mutex, OnceLock};

use nice_plug::params::persist::PersistentField;

pub use self::chosen::ChosenHead;
pub use self::loader::{HeadRequest, Loader};
pub use self::reference::{HeadReference, cache};
pub use self::saved::{OpenedHeads, SavedHead};
use crate::sync::locked;

type OnLoad = dyn Fn(Option<String>) + Send + Sync;

/// Holds the instance's heads, among its parameters so that they are saved with them.
pub struct HeadSlot {
    heads: Mutex<Heads>,
    /// Loading a state calls nothing else in the plugin, so the slot passes the news on, with the
    /// reason if the state was refused.
    pub on_load: OnceLock<Box<OnLoad>>,
}

struct Heads {
    playing: Arc<ChosenHead>,
    /// Those that came with the project, which may have the only copy.
    from_project: Vec<Arc<ChosenHead>>,
    /// Only the last is kept, so that trying many files does not fill the project with them.
    from_file: Option<Arc<ChosenHead>>,
    /// How many projects have been loaded.
    project: u64,
}

impl Heads {
    fn own(&self) -> Vec<Arc<ChosenHead>> {
        self.from_project.iter().chain(&self.from_file).cloned().collect()
    }
}

impl Default for HeadSlot {
    fn default() -> Self {
        let playing = ChosenHead::built_in("kemar");
        let heads = Heads { playing, from_project: Vec::new(), from_file: None, project: 0 };
        Self { heads: Mutex::new(heads), on_load: OnceLock::new() }
    }
}

impl HeadSlot {
    pub fn get(&self) -> Arc<ChosenHead> {
        locked(&self.heads).playing.clone()
    }

    /// The heads in the project that are not built in, playing or not.
    pub fn own(&self) -> Vec<Arc<ChosenHead>> {
        locked(&self.heads).own()
    }

    pub fn save(&self) -> SavedHead {
        let (playing, own) = (self.get(), self.own());
        let others = own.iter().filter(|own| **own != playing);
        SavedHead::of(&playing, others.map(|other| SavedHead::of(other, Vec::new())).collect())
    }

    /// Takes the heads of a project: the one that plays, and the others.
    pub fn load(&self, (playing, mut from_project): OpenedHeads) {
        from_project.splice(..0, playing.packed().map(|_| Arc::clone(&playing)));
        let mut heads = locked(&self.heads);
        *heads = Heads { playing, from_project, from_file: None, project: heads.project + 1 };
    }

    /// Changes whenever a project is loaded.
    pub fn project(&self) -> u64 {
        locked(&self.heads).project
    }

    /// Plays `head`, unless the `project` that it was chosen for has gone. Returns whether it does.
    pub fn replace(&self, head: Arc<ChosenHead>, project: u64) -> bool {
        let mut heads = locked(&self.heads);
        if heads.project != project {
            return false;
        }
        if head.packed().is_some() && !heads.own().contains(&head) {
            heads.from_file = Some(Arc::clone(&head));
        }
        heads.playing = head;
        true
    }

    /// Takes a head that is not playing out of the project.
    pub fn remove(&self, head: &Arc<ChosenHead>) {
        let mut heads = locked(&self.heads);
        if *head != heads.playing {
            heads.from_project.retain(|own| own != head);
            heads.from_file.take_if(|own| own == head);
        }
    }
}

impl PersistentField<'_, SavedHead> for HeadSlot {
    fn set(&self, saved: SavedHead) {
        // Only a refused state has no head that opens.
        if let Ok(heads) = saved.open_all() {
            self.load(heads);
        }
        self.on_load.get().inspect(|on_load| on_load(saved.refusal));
    }

    fn map<F: Fn(&SavedHead) -> R, R>(&self, look: F) -> R {
        look(&self.save())
    }
}
