//! The parts of an instance that its threads share, and the workers that serve them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::builder::Builder;
use crate::head::{HeadRequest, Loader};
use crate::host::HostLink;
use crate::meters::Meters;
use crate::params::Parameters;
use crate::remote::RemoteControl;
use crate::status::SharedStatus;
use crate::worker::Worker;

pub struct Shared {
    pub params: Arc<Parameters>,
    pub host: Arc<HostLink>,
    pub status: SharedStatus,
    pub builder: Builder,
    pub meters: Meters,
    pub remote: RemoteControl,
    loader: Loader,
    /// Whether an editor has ever wanted a head to plot.
    is_plotted: AtomicBool,
}

impl Shared {
    /// The ports have a worker of their own, so that closing them never waits for a head or a fit.
    pub fn start() -> (Arc<Self>, [Worker; 2]) {
        let params = Arc::<Parameters>::default();
        let planned = Arc::clone(&params);
        let host = Arc::new(HostLink::new(params.clone(), move || planned.tail_seconds()));
        let status = SharedStatus::new(&host.repaint);
        let (builder, (meters, remote, loader, is_plotted)) =
            (Builder::new(&params, &host, &status), Default::default());
        let shared =
            Arc::new(Self { params, host, status, builder, meters, remote, loader, is_plotted });

        let weak = Arc::downgrade(&shared);
        let on_load =
            move |refusal| _ = weak.upgrade().map(|shared| shared.take_loaded_state(refusal));
        _ = shared.params.head.on_load.set(Box::new(on_load));
        let start = |name, waker, job: fn(&Self)| {
            let shared = Arc::clone(&shared);
            Worker::start(name, waker, move || job(&shared))
        };
        let workers = [
            start("earfield heads", &shared.params.head_worker, Self::follow_head),
            start("earfield ports", &shared.params.ports.worker, Self::follow_ports),
        ];
        (shared, workers)
    }

    /// Returns at once.
    pub fn request_head(&self, request: HeadRequest) {
        self.loader.request(request, &self.params.head);
        self.params.head_worker.wake();
    }

    /// Has the worker keep the status's plotted head up to date.
    pub fn show_head(&self) {
        self.is_plotted.store(true, Relaxed);
        self.params.head_worker.wake();
    }

    fn take_loaded_state(&self, refusal: Option<String>) {
        if refusal.is_none() {
            self.remote.allows_lan.store(false, Relaxed);
            self.remote.change(|remote| remote.sources.fill(Default::default()));
        }
        self.status.report(|status| status.error = refusal);
        // A bounce may start as soon as loading returns.
        self.builder.refresh();
        self.params.head_worker.wake();
        self.params.ports.worker.wake();
    }

    fn follow_head(&self) {
        if self.loader.load(&self.params.head, &self.status) {
            self.host.mark_dirty();
        }
        // A stand-in plays and is plotted during a fit.
        self.play_and_plot();
        if self.builder.fit(|| self.params.head_worker.is_closing() || self.loader.has_request()) {
            self.play_and_plot();
        }
    }

    fn play_and_plot(&self) {
        self.builder.refresh();
        if self.is_plotted.load(Relaxed) {
            let form = Some(self.params.model_form.value().into());
            let head = self.params.head.get().prepared(self.status.sample_rate(), form);
            self.status.report(|status| status.plotted = head.ok().map(Arc::new));
        }
    }

    fn follow_ports(&self) {
        let faults = self.remote.follow(&self.params, &self.host.repaint);
        self.status.report(|status| status.network_faults = faults);
    }
}
