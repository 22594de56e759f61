//! Carries renderers to the audio thread and back, by swapping pointers.
//!
//! Old ones are freed by a thread that starts with the first change of renderer and ends with the
//! player. It sleeps until there is one.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle, Thread};

use crossbeam_utils::atomic::AtomicCell;

use crate::renderer::Renderer;

type Slot = AtomicCell<Option<Box<Renderer>>>;
const _: () = assert!(Slot::is_lock_free());

#[derive(Default)]
pub(super) struct Mailbox {
    new: Slot,
    retired: Slot,
    is_closed: AtomicBool,
    /// The audio thread wakes the first, and closing waits for the second.
    collector: OnceLock<Thread>,
    collector_end: Mutex<Option<JoinHandle<()>>>,
}

impl Mailbox {
    /// Replaces any renderer that the audio thread has not taken yet.
    pub fn deliver(self: &Arc<Self>, renderer: Renderer) -> std::io::Result<()> {
        let mut end = self.collector_end.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_closed.load(SeqCst) {
            return Ok(());
        }
        if end.is_none() {
            let mailbox = Arc::clone(self);
            let collect = move || {
                while !mailbox.is_closed.load(SeqCst) {
                    // Freeing a renderer may itself wait, and so use up a wake-up.
                    if mailbox.retired.take().is_none() {
                        thread::park();
                    }
                }
            };
            let collector =
                thread::Builder::new().name("earfield collector".into()).spawn(collect)?;
            self.collector.get_or_init(|| collector.thread().clone());
            *end = Some(collector);
        }
        self.new.store(Some(Box::new(renderer)));
        Ok(())
    }

    /// For the audio thread.
    pub fn take_new(&self) -> Option<Box<Renderer>> {
        self.new.take()
    }

    /// For the audio thread. Gives back the one before, if that has not been freed yet.
    pub fn retire(&self, renderer: Box<Renderer>) -> Option<Box<Renderer>> {
        let before = self.retired.swap(Some(renderer));
        self.collector.get().inspect(|collector| collector.unpark());
        before
    }

    /// Frees everything, and takes nothing more.
    pub fn close(&self) {
        let mut end = self.collector_end.lock().unwrap_or_else(PoisonError::into_inner);
        self.is_closed.store(true, SeqCst);
        self.collector.get().inspect(|collector| collector.unpark());
        end.take().map(JoinHandle::join);
        [&self.new, &self.retired].into_iter().for_each(|slot| slot.store(None));
    }
}
