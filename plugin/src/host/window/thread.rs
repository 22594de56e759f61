//! Waits for a closed window's thread, which the windowing library does not always join.
//!
//! That thread goes on to unload the graphics driver. A host that quit meanwhile would crash.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use crate::sync::locked;

/// A host that has left the window open must not hang.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

thread_local! {
    /// Dropped as the last thing that its thread does.
    static LIFELINE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct WindowThread(Mutex<Option<Receiver<()>>>);

impl WindowThread {
    /// Makes the calling thread the one to wait for, once the one before has ended.
    pub fn enter(&self) {
        let (lifeline, end) = channel();
        LIFELINE.set(Some(lifeline));
        self.wait();
        *locked(&self.0) = Some(end);
    }

    pub fn wait(&self) {
        let end = locked(&self.0).take();
        end.inspect(|end| _ = end.recv_timeout(LONGEST_WAIT));
    }
}
