//! What a CLAP plugin asks of its host, counted and recorded. Callers poll, and need no asking.

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

use clack_extensions::gui::HostGui;
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::preset_discovery::preset_data::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_extensions::track_info::{HostTrackInfo, HostTrackInfoImpl, TrackInfo, TrackInfoWriter};
use clack_host::prelude::*;

use crate::calls::{Call, CallLog};
use crate::profile::{Format, Tab};
use crate::reaper::clap::ReaperExtension;
use crate::reaper::{InTab, MediaTrack};

/// How often the plugin has said each thing.
pub struct Requests {
    /// That it wants to be restarted.
    pub restarts: AtomicUsize,
    /// That its latency has changed.
    pub latency_changes: AtomicUsize,
    /// That its tail has changed.
    pub tail_changes: AtomicUsize,
    /// That the project needs saving.
    pub dirty_marks: AtomicUsize,
    pub(crate) track_name: OnceLock<String>,
    pub(crate) track: MediaTrack,
    /// Whether the plugin has a timer. It may have only one.
    pub(crate) has_timer: AtomicBool,
    pub(crate) wants_callback: AtomicBool,
    pub(crate) wants_flush: AtomicBool,
    pub(crate) log: Arc<CallLog>,
    tab: Tab,
}

impl Requests {
    pub(crate) fn new(tab: Tab) -> Self {
        Self {
            restarts: 0.into(),
            latency_changes: 0.into(),
            tail_changes: 0.into(),
            dirty_marks: 0.into(),
            track_name: OnceLock::new(),
            track: MediaTrack::default(),
            has_timer: false.into(),
            wants_callback: false.into(),
            wants_flush: false.into(),
            log: CallLog::new(Format::Clap).into(),
            tab,
        }
    }

    fn count(&self, call: Call, counter: &AtomicUsize) {
        self.log.record(call);
        counter.fetch_add(1, SeqCst);
    }
}

impl InTab for Requests {
    fn tab(&self) -> Tab {
        self.tab
    }

    fn track(&self) -> &MediaTrack {
        &self.track
    }
}

pub(crate) struct Host;

/// The main thread's handler, or the audio thread's.
pub(crate) struct Handler<'a>(pub &'a Requests);

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Handler<'a>;
    type AudioProcessor<'a> = Handler<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, requests: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostPresetLoad>()
            .register::<HostState>()
            .register::<HostTail>()
            .register::<HostTimer>()
            .register::<HostTrackInfo>();
        if requests.tab.profile.has_reaper_api {
            builder.register::<ReaperExtension>();
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.count(Call::RequestRestart, &self.restarts);
    }

    fn request_process(&self) {
        self.log.record(Call::RequestProcess);
    }

    fn request_callback(&self) {
        self.log.record(Call::RequestCallback);
        self.wants_callback.store(true, SeqCst);
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.log.record(Call::RequestFlush);
        self.wants_flush.store(true, SeqCst);
    }
}

impl<'a> MainThreadHandler<'a> for Handler<'a> {}

impl<'a> AudioProcessorHandler<'a> for Handler<'a> {}

impl HostLatencyImpl for Handler<'_> {
    fn changed(&self) {
        self.0.count(Call::LatencyChanged, &self.0.latency_changes);
    }
}

impl HostParamsImplMainThread for Handler<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        if flags.contains(ParamRescanFlags::VALUES) {
            self.0.log.record(Call::ValuesChanged);
        }
        let others = flags - ParamRescanFlags::VALUES;
        if !others.is_empty() {
            self.0.log.record(Call::OtherChange(others.bits()));
        }
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for Handler<'_> {
    fn mark_dirty(&self) {
        self.0.count(Call::Dirty, &self.0.dirty_marks);
    }
}

impl HostTailImpl for Handler<'_> {
    fn changed(&mut self) {
        self.0.count(Call::TailChanged, &self.0.tail_changes);
    }
}

impl HostTimerImpl for Handler<'_> {
    fn register_timer(&self, _: u32) -> Result<TimerId, HostError> {
        let had_timer = self.0.has_timer.swap(true, SeqCst);
        if had_timer { Err(HostError::Message("a second timer")) } else { Ok(TimerId(0)) }
    }

    fn unregister_timer(&self, _: TimerId) -> Result<(), HostError> {
        self.0.has_timer.store(false, SeqCst);
        Ok(())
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

impl HostPresetLoadImpl for Handler<'_> {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, _: Option<&CStr>) {
        self.0.log.record(Call::PresetRefused);
    }

    fn loaded(&self, _: Location, _: Option<&CStr>) {
        self.0.log.record(Call::PresetLoaded);
    }
}
