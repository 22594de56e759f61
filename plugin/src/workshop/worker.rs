//! An instance's own background threads. The framework's is shared by all instances, and stops for
//! good at a task of one that has been destroyed.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, JoinHandle};

use super::Workshop;
use crate::bell::Bell;
use crate::host::HostLink;
use crate::params::Parameters;

/// Dropping it cancels any fit and ends the threads.
pub struct Worker {
    workshop: Arc<Workshop>,
    threads: Vec<JoinHandle<()>>,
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
                workshop.params.network_bell.ring();
            }
        }));

        let spawn = |name: &str, bell: &Arc<Bell>, job: fn(&Workshop)| {
            let (workshop, bell) = (Arc::clone(&workshop), Arc::clone(bell));
            let work = move || loop {
                bell.wait();
                if workshop.is_closing.load(Ordering::Relaxed) {
                    return;
                }
                job(&workshop);
            };
            thread::Builder::new().name(name.into()).spawn(work).ok()
        };
        // The ports have a thread of their own, so that closing them never waits for a head or a fit.
        let threads = [
            spawn("earfield worker", &params.bell, build),
            spawn("earfield ports", &params.network_bell, open_ports),
        ];
        Self { threads: threads.into_iter().flatten().collect(), workshop }
    }

    pub fn workshop(&self) -> &Arc<Workshop> {
        &self.workshop
    }
}

fn build(workshop: &Workshop) {
    workshop.retired.store(None);
    workshop.open_requested_head();
    // A stand-in plays and is plotted during a fit.
    for step in [Workshop::refresh, Workshop::finish] {
        step(workshop);
        workshop.plot_head();
    }
}

fn open_ports(workshop: &Workshop) {
    let faults = workshop.remote.follow(&workshop.params, &workshop.host.repaint);
    workshop.report(|status| status.network_faults = faults);
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.workshop.is_closing.store(true, Ordering::Relaxed);
        self.workshop.params.bell.ring();
        self.workshop.params.network_bell.ring();
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}
