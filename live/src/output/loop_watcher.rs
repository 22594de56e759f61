//! Mutes the ears as soon as the JACK graph shows a loop, and unmutes them when the loop is gone.
//!
//! It has a thread of its own, since the session may be busy with a file, and PipeWire skips periods while a
//! notification is being handled.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::safety::SafetyFlags;

/// In case the server announces nothing.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Has the watcher look at the graph. It never waits.
#[derive(Clone)]
pub struct Waker(SyncSender<()>);

impl Waker {
    pub fn new() -> (Self, Receiver<()>) {
        let (sender, receiver) = sync_channel(1);
        (Self(sender), receiver)
    }

    pub fn wake(&self) {
        _ = self.0.try_send(());
    }
}

/// It watches until it is dropped.
pub struct LoopWatcher {
    shared: Arc<Shared>,
    waker: Waker,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    /// The ports of the loop. The watcher's thread writes it.
    found: Mutex<Option<Vec<String>>>,
    is_ending: AtomicBool,
}

impl LoopWatcher {
    pub fn start(
        find_loop: impl Fn() -> Option<Vec<String>> + Send + 'static,
        (waker, wakes): (Waker, Receiver<()>),
        flags: Arc<SafetyFlags>,
    ) -> std::io::Result<Self> {
        let shared = Arc::<Shared>::default();
        let own = Arc::clone(&shared);
        let watch = move || {
            while !own.is_ending.load(SeqCst) {
                let found = find_loop();
                flags.has_graph_loop.store(found.is_some(), SeqCst);
                *own.found.lock().unwrap_or_else(PoisonError::into_inner) = found;
                _ = wakes.recv_timeout(POLL_INTERVAL);
            }
            flags.has_graph_loop.store(false, SeqCst);
        };
        let thread = std::thread::Builder::new().name("earfield loops".into()).spawn(watch)?;
        Ok(Self { shared, waker, thread: Some(thread) })
    }

    pub fn found(&self) -> Option<Vec<String>> {
        self.shared.found.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Drop for LoopWatcher {
    fn drop(&mut self) {
        self.shared.is_ending.store(true, SeqCst);
        self.waker.wake();
        _ = self.thread.take().map(JoinHandle::join);
    }
}
