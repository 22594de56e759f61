//! Mutes the ears as soon as the JACK graph shows a loop, and unmutes them when the loop is gone.
//!
//! It has a thread of its own, since the session may be busy with a file, and PipeWire skips periods while a
//! notification is being handled.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use earfield_project::sync::locked;

use crate::safety::SafetyFlags;

/// In case the server announces nothing.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// What wakes the watcher's thread.
#[derive(PartialEq)]
pub enum Wake {
    Look,
    End,
}

/// It watches until it is dropped.
pub struct LoopWatcher {
    /// The ports of the loop. The watcher's thread writes it.
    found: Arc<Mutex<Option<Vec<String>>>>,
    waker: SyncSender<Wake>,
    thread: Option<JoinHandle<()>>,
}

impl LoopWatcher {
    pub fn start(
        find_loop: impl Fn() -> Option<Vec<String>> + Send + 'static,
        (waker, wakes): (SyncSender<Wake>, Receiver<Wake>),
        flags: Arc<SafetyFlags>,
    ) -> std::io::Result<Self> {
        let found = Arc::new(Mutex::new(None));
        let own = Arc::clone(&found);
        let watch = move || {
            loop {
                let ports = find_loop();
                flags.has_graph_loop.store(ports.is_some(), SeqCst);
                *locked(&own) = ports;
                if wakes.recv_timeout(POLL_INTERVAL) == Ok(Wake::End) {
                    return flags.has_graph_loop.store(false, SeqCst);
                }
            }
        };
        let thread = std::thread::Builder::new().name("earfield loops".into()).spawn(watch)?;
        Ok(Self { found, waker, thread: Some(thread) })
    }

    pub fn found(&self) -> Option<Vec<String>> {
        locked(&self.found).clone()
    }
}

impl Drop for LoopWatcher {
    fn drop(&mut self) {
        _ = self.waker.send(Wake::End);
        _ = self.thread.take().map(JoinHandle::join);
    }
}
