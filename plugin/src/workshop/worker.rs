//! An instance's own background thread. The framework's is shared by all instances, and stops for
//! good at a task of one that has been destroyed.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, JoinHandle};

use super::Workshop;
use crate::host::HostLink;
use crate::params::Parameters;

/// Dropping it cancels any fit and ends the thread.
pub struct Worker {
    workshop: Arc<Workshop>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(params: &Arc<Parameters>) -> Self {
        let planned = Arc::clone(params);
        let workshop = Arc::new(Workshop {
            params: Arc::clone(params),
            delivery: Default::default(),
            retired: Default::default(),
            status: Default::default(),
            automatic: Default::default(),
            bench: Default::default(),
            meters: Default::default(),
            remote: Default::default(),

            host: Arc::new(HostLink::new(params.clone(), move || planned.tail_seconds())),
            request: Default::default(),
            is_plotted: false.into(),
            is_closing: false.into(),
        });
        // A bounce may start as soon as loading returns, so its renderer is built before that.
        let weak = Arc::downgrade(&workshop);
        _ = params.head.on_load.set(Box::new(move |refusal| {
            if let Some(workshop) = weak.upgrade() {
                if refusal.is_none() {
                    workshop.remote.allows_lan.store(false, Ordering::Relaxed);
                    workshop.remote.change(|remote| remote.sources.fill(Default::default()));
                }
                workshop.report(|status| status.error = refusal);
                workshop.refresh();
                workshop.params.bell.ring();
            }
        }));

        let shared = Arc::clone(&workshop);
        let thread =
            thread::Builder::new().name("earfield worker".into()).spawn(move || work(&shared)).ok();
        Self { workshop, thread }
    }

    pub fn workshop(&self) -> &Arc<Workshop> {
        &self.workshop
    }
}

fn work(workshop: &Workshop) {
    loop {
        workshop.params.bell.wait();
        if workshop.is_closing.load(Ordering::Relaxed) {
            return;
        }
        workshop.retired.store(None);
        let faults = workshop.remote.follow(&workshop.params, &workshop.host.repaint);
        workshop.report(|status| status.network_faults = faults);
        workshop.open_requested_head();
        // A stand-in plays and is plotted during a fit.
        for step in [Workshop::refresh, Workshop::finish] {
            step(workshop);
            workshop.plot_head();
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.workshop.is_closing.store(true, Ordering::Relaxed);
        self.workshop.params.bell.ring();
        self.thread.take().map(JoinHandle::join);
    }
}
