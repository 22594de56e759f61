//! A background thread that does one job whenever it is woken.
//!
//! Each owner has its own worker, so one instance's slow job does not hold up another instance.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle, Thread};

/// Wakes a worker from any thread, without locking or waiting.
#[derive(Default)]
pub struct Waker {
    /// Unparking alone is not enough: a wait inside the job may consume the unpark token.
    is_woken: AtomicBool,
    wakes: AtomicU64,
    is_closing: AtomicBool,
    thread: OnceLock<Thread>,
}

impl Waker {
    pub fn wake(&self) {
        self.wakes.fetch_add(1, SeqCst);
        self.is_woken.store(true, SeqCst);
        self.thread.get().inspect(|thread| thread.unpark());
    }

    /// How many times [`Self::wake`] has been called.
    pub fn wakes(&self) -> u64 {
        self.wakes.load(SeqCst)
    }

    /// Whether a long job should give up.
    pub fn is_closing(&self) -> bool {
        self.is_closing.load(SeqCst)
    }
}

/// Dropping a worker waits for its job to end.
pub struct Worker {
    waker: Arc<Waker>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(name: &str, waker: &Arc<Waker>, job: impl Fn() + Send + 'static) -> Self {
        let own = Arc::clone(waker);
        let work = move || {
            own.thread.get_or_init(thread::current);
            while !own.is_closing() {
                if own.is_woken.swap(false, SeqCst) { job() } else { thread::park() }
            }
        };
        let thread = thread::Builder::new().name(name.into()).spawn(work).ok();
        Self { waker: Arc::clone(waker), thread }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.waker.is_closing.store(true, SeqCst);
        // The job itself may hold the last reference to the worker's owner.
        if let Some(thread) =
            self.thread.take().filter(|thread| thread.thread().id() != thread::current().id())
        {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
