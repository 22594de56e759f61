//! The head (a set of HRTFs) that an instance plays, and how a project saves it. Only methods that say so are
//! real-time safe.

mod attachment;
mod chosen;
mod defaults;
mod loader;
mod reference;
mod saved;
mod sound;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;

pub use self::chosen::ChosenHead;
pub use self::defaults::Defaults;
pub use self::loader::{HeadRequest, Loader};
pub use self::reference::{HeadReference, cache};
pub use self::saved::{OpenedHeads, SavedHead};
pub use self::sound::{HeadSound, SavedHeadSound};
use crate::sync::locked;

/// A tail long enough for most headphone corrections. Once playing, the renderer reports the exact tail.
const CORRECTION_SECONDS: f32 = 0.5;

/// Holds a listener's heads and its [`HeadSound`].
pub struct HeadSlot {
    heads: Mutex<Heads>,
    sound: Mutex<HeadSound>,
    /// These four are copied from `sound` for the audio thread.
    has_headphones: AtomicBool,
    corrects_live: AtomicBool,
    corrects_bounces: AtomicBool,
    tail_seconds: AtomicF32,
}

struct Heads {
    playing: Arc<ChosenHead>,
    /// The heads that were loaded with the project, which may hold the only copy.
    from_project: Vec<Arc<ChosenHead>>,
    /// The last head opened from a file. Earlier files are dropped, so that trying many does not bloat the project.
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
        let (sound, has_headphones, corrects_live, corrects_bounces, tail_seconds) =
            Default::default();
        Self {
            heads: Mutex::new(heads),
            sound,
            has_headphones,
            corrects_live,
            corrects_bounces,
            tail_seconds,
        }
    }
}

impl HeadSlot {
    pub fn get(&self) -> Arc<ChosenHead> {
        locked(&self.heads).playing.clone()
    }

    pub fn sound(&self) -> HeadSound {
        locked(&self.sound).clone()
    }

    pub fn set_sound(&self, new: HeadSound) {
        self.replace_sound(|_| new);
    }

    /// As [`Self::set_sound`], but no other thread changes the sound while `new` makes the next from it.
    pub fn replace_sound(&self, new: impl FnOnce(&HeadSound) -> HeadSound) {
        let mut sound = locked(&self.sound);
        let new = new(&sound);
        self.has_headphones.store(new.headphones.is_some(), Relaxed);
        let is_on = new.headphones.is_some() && new.is_correcting;
        self.corrects_live.store(is_on, Relaxed);
        self.corrects_bounces.store(new.corrects_bounces, Relaxed);
        self.tail_seconds.store(new.room_seconds + f32::from(is_on) * CORRECTION_SECONDS, Relaxed);
        *sound = new.with_cache_of(&sound);
    }

    /// Whether there is a headphone correction, on or off. Real-time safe.
    pub fn has_headphones(&self) -> bool {
        self.has_headphones.load(Relaxed)
    }

    /// Whether headphone correction is on while the user listens. Real-time safe.
    pub fn corrects_live(&self) -> bool {
        self.corrects_live.load(Relaxed)
    }

    /// Whether headphone correction is on in an offline bounce. Real-time safe.
    pub fn corrects_bounces(&self) -> bool {
        self.corrects_live() && self.would_correct_bounces()
    }

    /// The same, supposing that the correction is on. Real-time safe.
    pub fn would_correct_bounces(&self) -> bool {
        self.corrects_bounces.load(Relaxed)
    }

    /// The tail of the headphone correction alone. Real-time safe.
    pub fn correction_seconds(&self) -> f32 {
        f32::from(self.corrects_live()) * CORRECTION_SECONDS
    }

    /// The tail of the measured room and the headphone correction. Real-time safe.
    pub fn tail_seconds(&self) -> f32 {
        self.tail_seconds.load(Relaxed)
    }

    /// The heads in the project that are not built in, playing or not.
    pub fn own(&self) -> Vec<Arc<ChosenHead>> {
        locked(&self.heads).own()
    }

    pub fn save(&self) -> SavedHead {
        let (playing, own) = (self.get().savable(), self.own());
        let others = own.iter().filter(|own| **own != playing);
        SavedHead::of(&playing, others.map(|other| SavedHead::of(other, Vec::new())).collect())
    }

    /// Replaces all heads with a loaded project's.
    pub fn load(&self, (playing, mut from_project): OpenedHeads) {
        from_project.splice(..0, playing.packed().map(|_| Arc::clone(&playing)));
        let mut heads = locked(&self.heads);
        *heads = Heads { playing, from_project, from_file: None, project: heads.project + 1 };
    }

    /// Changes whenever a project is loaded.
    pub fn project(&self) -> u64 {
        locked(&self.heads).project
    }

    /// Plays `head`, unless another project has been loaded since `project`. Returns whether `head` plays.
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

    /// Removes `head` from the project, unless it is playing.
    pub fn remove(&self, head: &Arc<ChosenHead>) {
        let mut heads = locked(&self.heads);
        if *head != heads.playing {
            heads.from_project.retain(|own| own != head);
            heads.from_file.take_if(|own| own == head);
        }
    }

    /// [`Self::save`] with the headphones, the tone and any measured room too.
    pub fn save_whole(&self) -> SavedHead {
        let mut saved = self.save();
        saved.sound = Some(self.sound().save(true));
        saved
    }

    /// Loads the result of [`Self::save_whole`]. Changes nothing if any part is damaged.
    pub fn load_whole(&self, saved: &SavedHead) {
        if let (Ok(heads), Ok(sound)) = (saved.open_all(), saved.open_sound()) {
            self.load(heads);
            self.set_sound(sound);
        }
    }
}
