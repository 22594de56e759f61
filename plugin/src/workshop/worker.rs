//! An instance's own background thread. The framework's is shared by all instances, and stops for
//! good at a task of one that has been destroyed.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, JoinHandle};

use super::Workshop;
use crate::params::Parameters;

/// Dropping it cancels any fit and ends the thread.
pub struct Worker {
    workshop: Arc<Workshop>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(params: &Arc<Parameters>) -> Self {
        let workshop = Arc::new(Workshop {
            params: Arc::clone(params),
            delivery: Default::default(),
            retired: Default::default(),
            status: Default::default(),
            automatic: Default::default(),
            bench: Default::default(),
            worker: Default::default(),
            has_work: false.into(),
            is_closing: false.into(),
        });
        // A bounce may start as soon as loading returns, so its renderer is built before that.
        let weak = Arc::downgrade(&workshop);
        _ = params.head.on_load.set(Box::new(move || {
            if let Some(workshop) = weak.upgrade() {
                workshop.refresh();
                workshop.wake();
            }
        }));

        let shared = Arc::clone(&workshop);
        let thread =
            thread::Builder::new().name("earfield worker".into()).spawn(move || work(&shared)).ok();
        thread.as_ref().inspect(|thread| _ = workshop.worker.set(thread.thread().clone()));
        Self { workshop, thread }
    }

    pub fn workshop(&self) -> &Arc<Workshop> {
        &self.workshop
    }
}

fn work(workshop: &Workshop) {
    while !workshop.is_closing.load(Ordering::Relaxed) {
        if workshop.has_work.swap(false, Ordering::Acquire) {
            workshop.retired.store(None);
            workshop.refresh();
            workshop.finish();
        } else {
            thread::park();
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.workshop.is_closing.store(true, Ordering::Relaxed);
        self.workshop.wake();
        self.thread.take().map(JoinHandle::join);
    }
}
