//! What a CLAP plugin asks of its host, counted. Callers poll, and need no asking.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use clack_extensions::gui::HostGui;
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::track_info::{HostTrackInfo, HostTrackInfoImpl, TrackInfo, TrackInfoWriter};
use clack_host::prelude::*;

/// How often the plugin has said each thing.
#[derive(Default)]
pub struct Requests {
    /// That it wants to be restarted.
    pub restarts: AtomicUsize,
    /// That its latency has changed, while it was being activated.
    pub latency_changes: AtomicUsize,
    /// The same at any other time, which CLAP forbids.
    pub untimely_latency_changes: AtomicUsize,
    /// That its tail has changed.
    pub tail_changes: AtomicUsize,
    /// That the project needs saving.
    pub dirty_marks: AtomicUsize,
    pub(crate) track_name: OnceLock<String>,
    pub(crate) is_activating: AtomicBool,
    pub(crate) wants_callback: AtomicBool,
}

pub(crate) struct Host;

/// The main thread's handler, or the audio thread's.
pub(crate) struct Handler<'a>(pub &'a Requests);

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Handler<'a>;
    type AudioProcessor<'a> = Handler<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostState>()
            .register::<HostTail>()
            .register::<HostTrackInfo>();
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restarts.fetch_add(1, SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.wants_callback.store(true, SeqCst);
    }
}

impl<'a> MainThreadHandler<'a> for Handler<'a> {}

impl<'a> AudioProcessorHandler<'a> for Handler<'a> {}

impl HostLatencyImpl for Handler<'_> {
    fn changed(&self) {
        match self.0.is_activating.load(SeqCst) {
            true => self.0.latency_changes.fetch_add(1, SeqCst),
            false => self.0.untimely_latency_changes.fetch_add(1, SeqCst),
        };
    }
}

impl HostStateImpl for Handler<'_> {
    fn mark_dirty(&self) {
        self.0.dirty_marks.fetch_add(1, SeqCst);
    }
}

impl HostTailImpl for Handler<'_> {
    fn changed(&mut self) {
        self.0.tail_changes.fetch_add(1, SeqCst);
    }
}

impl HostTrackInfoImpl for Handler<'_> {
    fn get<'a>(&'a self, writer: &mut TrackInfoWriter<'_, 'a>) {
        if let Some(name) = self.0.track_name.get() {
            let mut info = TrackInfo::new();
            info.set_name(Some(name.as_bytes()));
            writer.set(&info);
        }
    }
}
