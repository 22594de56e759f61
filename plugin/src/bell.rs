//! Wakes a worker, from any thread. Ringing neither locks nor waits.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};

#[derive(Default)]
pub struct Bell {
    /// Unparking alone is not enough: whatever the worker last waited for may have used that up.
    has_rung: AtomicBool,
    listener: OnceLock<Thread>,
}

impl Bell {
    pub fn ring(&self) {
        self.has_rung.store(true, Ordering::SeqCst);
        self.listener.get().inspect(|listener| listener.unpark());
    }

    /// Returns once the bell has rung since the last call. Only one thread ever calls this.
    pub fn wait(&self) {
        self.listener.get_or_init(thread::current);
        while !self.has_rung.swap(false, Ordering::SeqCst) {
            thread::park();
        }
    }
}
