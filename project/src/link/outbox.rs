//! The queue of notices from an instance to its host.
//!
//! Any thread may post a notice. Posting never makes the host act at once, since a host may hold a lock while it
//! calls us, as Ardour does while it loads a preset. The CLAP and VST3 adapters deliver notices only when their
//! format allows. A notice that is already waiting is not added again, so the queue cannot overflow.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU8, AtomicU32};
use std::sync::{PoisonError, RwLock};

#[derive(Clone, Copy, PartialEq)]
pub enum Notice {
    /// The user has edited parameters. The parameter list has the gestures.
    Edits,
    /// A gesture from another instance's editor has ended. By default Reaper ignores the edits of a plugin whose
    /// window is closed, so this counts as both `NewValues` and `Dirty`.
    UnseenEdits,
    /// The host should read all parameters again.
    NewValues,
    /// The new values are a scene's, which a Monitor has taken. No call of the host's has caused them, so a host that
    /// cannot be asked to read them must be sent them.
    TakenValues,
    /// The project needs saving.
    Dirty,
    /// The latency may differ from the host's [`Belief`].
    Latency,
    /// The plugin has something to play, though the host may have suspended it.
    WantsBlocks,
}

pub struct StateChanges {
    pub has_new_values: bool,
    pub is_dirty: bool,
}

type Wake = Box<dyn Fn(Notice) + Send + Sync>;

#[derive(Default)]
pub struct Outbox {
    /// A bit for each kind of notice.
    waiting: AtomicU8,
    wake: RwLock<Option<Wake>>,
}

impl Outbox {
    /// Not real-time safe: from `process`, call it only in an offline bounce.
    pub fn post(&self, notice: Notice) {
        self.waiting.fetch_or(1 << notice as u8, SeqCst);
        let wake = self.wake.read().unwrap_or_else(PoisonError::into_inner);
        wake.as_ref().inspect(|wake| wake(notice));
    }

    /// Removes `notice` from the queue, and returns whether it was waiting.
    pub fn take(&self, notice: Notice) -> bool {
        let bit = 1 << notice as u8;
        self.waiting.fetch_and(!bit, SeqCst) & bit != 0
    }

    /// Takes the notices that are about the plugin's state.
    pub fn take_state_changes(&self) -> StateChanges {
        self.take(Notice::TakenValues);
        let has_unseen_edits = self.take(Notice::UnseenEdits);
        StateChanges {
            has_new_values: self.take(Notice::NewValues) || has_unseen_edits,
            is_dirty: self.take(Notice::Dirty) || has_unseen_edits,
        }
    }

    /// Sets a callback that runs for each notice, on the posting thread. An adapter may use it only to ask the host
    /// for a later callback.
    pub fn set_wake(&self, wake: Option<Wake>) {
        // A Monitor takes its scene's values before it has an adapter.
        let has_new_values = self.waiting.load(SeqCst) & 1 << Notice::NewValues as u8 != 0;
        wake.as_ref().filter(|_| has_new_values).inspect(|wake| wake(Notice::NewValues));
        *self.wake.write().unwrap_or_else(PoisonError::into_inner) = wake;
    }
}

/// The value that the host last got, such as the latency. It is kept so that only real changes are reported.
#[derive(Default)]
pub struct Belief(AtomicU32);

impl Belief {
    pub fn get(&self) -> u32 {
        self.0.load(SeqCst)
    }

    /// Records that the host now has the `actual` value. Returns whether the value has changed.
    pub fn update(&self, actual: u32) -> bool {
        self.0.swap(actual, SeqCst) != actual
    }
}
