//! The one queue for all that a plugin tells its host.
//!
//! Any thread leaves a notice here, and that never enters the host's own work: a host may hold a lock
//! during its call to us, as Ardour does while it loads a preset. Each format's adapter takes the notices
//! out only where its rules allow. A notice that is already waiting is not added again, so the queue
//! cannot overflow.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU8, AtomicU32};
use std::sync::{PoisonError, RwLock};

#[derive(Clone, Copy, PartialEq)]
pub enum Notice {
    /// The user has edited parameters. The parameter list has the gestures.
    Edits,
    /// A gesture has ended that came from another instance's editor. By default Reaper ignores the edits of
    /// a plugin whose window is closed, so this counts as both of the next two.
    UnseenEdits,
    /// The host is to read all parameters again.
    NewValues,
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

    /// Returns whether such a notice was waiting.
    pub fn take(&self, notice: Notice) -> bool {
        let bit = 1 << notice as u8;
        self.waiting.fetch_and(!bit, SeqCst) & bit != 0
    }

    /// Takes the notices that are about the plugin's state.
    pub fn take_state_changes(&self) -> StateChanges {
        let has_unseen_edits = self.take(Notice::UnseenEdits);
        StateChanges {
            has_new_values: self.take(Notice::NewValues) || has_unseen_edits,
            is_dirty: self.take(Notice::Dirty) || has_unseen_edits,
        }
    }

    /// `wake` is called with each notice, on the thread that posts it. An adapter may use it only to ask
    /// for a later call.
    pub fn set_wake(&self, wake: Option<Wake>) {
        *self.wake.write().unwrap_or_else(PoisonError::into_inner) = wake;
    }
}

/// A number as the host last read it or was told it, so that only real changes are told.
#[derive(Default)]
pub struct Belief(AtomicU32);

impl Belief {
    pub fn get(&self) -> u32 {
        self.0.load(SeqCst)
    }

    /// The host learns the `actual` number. Returns whether that is news.
    pub fn update(&self, actual: u32) -> bool {
        self.0.swap(actual, SeqCst) != actual
    }
}
