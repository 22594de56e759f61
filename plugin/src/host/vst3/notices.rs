//! Tells the host of edits, of unsaved changes, and of a new latency or tail, on its main thread.
//!
//! A plugin gets onto that thread by a timer. Some Linux hosts offer one
//! only with an editor, so the processor also has them call the controller when the latency changes.
//! One instance's editor can edit others, so any timer also serves the instances that have none.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use vst3::Steinberg::Vst::RestartFlags_::kLatencyChanged;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};
use vst3::{ComPtr, ComRef, Interface};

use super::shown::ShownValues;
use crate::host::instance::Instance;
use crate::host::parameters::Edit;
use crate::host::system::MainThreadTimer;
use crate::sync::locked;

/// A drag is recorded about as often as the editor is drawn.
const TIMER_MILLISECONDS: u32 = 16;
/// A tail that has changed by less is not worth a restart.
const TAIL_TOLERANCE_SECONDS: f64 = 0.02;
const TAIL_SETTLES: Duration = Duration::from_millis(500);
/// In place of a tail that the host has not asked for, and so cannot have wrong.
const UNREAD: u32 = u32::MAX;

thread_local! {
    /// The instances that have been given a handler on this thread, which is their main thread.
    static CONNECTED: RefCell<Vec<Weak<Notices>>> = const { RefCell::new(Vec::new()) };
}

pub struct Notices {
    pub instance: Instance,
    pub shown: ShownValues,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    timers: AtomicU32,
    /// What the host believes.
    latency: AtomicU32,
    tail: AtomicU32,
    /// The tail, and since when it has been that.
    newest_tail: Mutex<(u32, Instant)>,
    /// The latency for which the audio thread last asked for the main thread.
    latency_called_for: AtomicU32,
    /// Whether the transport ran in the last block. The audio thread sets it.
    pub is_playing: AtomicBool,
}

impl Notices {
    pub fn new(instance: Instance) -> Self {
        Self {
            shown: ShownValues::new(instance.ids.len()),
            newest_tail: Mutex::new((0, Instant::now())),
            instance,
            handler: Mutex::default(),
            timers: 0.into(),
            latency: 0.into(),
            tail: UNREAD.into(),
            latency_called_for: 0.into(),
            is_playing: false.into(),
        }
    }

    pub fn set_handler(self: &Arc<Self>, handler: Option<ComPtr<IComponentHandler>>) {
        // A host may end a plugin while its thread is ending.
        _ = CONNECTED.try_with(|all| {
            let mut all = all.borrow_mut();
            all.retain(|known| known.strong_count() > 0 && known.as_ptr() != Arc::as_ptr(self));
            all.extend(handler.as_ref().map(|_| Arc::downgrade(self)));
        });
        let _old = std::mem::replace(&mut *locked(&self.handler), handler);
    }

    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        locked(&self.handler).clone()
    }

    pub fn read_latency(&self) -> u32 {
        let samples = self.instance.link.latency_samples();
        self.latency.store(samples, SeqCst);
        samples
    }

    pub fn read_tail(&self) -> u32 {
        let samples = self.instance.tail_samples();
        self.tail.store(samples, SeqCst);
        samples
    }

    /// For the audio thread. It is true once for each latency that the host does not know.
    pub fn needs_main_thread(&self) -> bool {
        let samples = self.instance.link.latency_samples();
        self.latency_called_for.swap(samples, SeqCst) != samples
            && self.latency.load(SeqCst) != samples
    }

    /// The flag to restart with, or 0.
    ///
    /// VST3 has no flag for the tail: hosts ask for it again with the latency. Since they may stop
    /// the plugin to do so, a tail waits until it has settled and the transport has stopped.
    pub fn take_latency_change(&self) -> i32 {
        let Self { instance, latency, tail, .. } = self;
        if !instance.is_active() || self.handler().is_none() {
            return 0;
        }
        let tolerance = TAIL_TOLERANCE_SECONDS * instance.sample_rate.load(SeqCst);
        let has_new_tail = tail.load(SeqCst) != UNREAD
            && f64::from(tail.load(SeqCst).abs_diff(instance.tail_samples())) > tolerance
            && !self.is_playing.load(SeqCst)
            && self.has_tail_settled();
        if latency.load(SeqCst) == self.read_latency() && !has_new_tail {
            return 0;
        }
        tail.store(UNREAD, SeqCst);
        kLatencyChanged
    }

    fn has_tail_settled(&self) -> bool {
        let (mut newest, tail) = (locked(&self.newest_tail), self.instance.tail_samples());
        if newest.0 != tail {
            *newest = (tail, Instant::now());
        }
        newest.1.elapsed() > TAIL_SETTLES
    }

    pub fn restart(&self, flags: i32) {
        if let Some(handler) = self.handler().filter(|_| flags != 0) {
            // SAFETY: the handler is counted, and this is the main thread.
            unsafe { handler.restartComponent(flags) };
        }
    }

    pub fn report_delays(&self) {
        self.restart(self.take_latency_change());
    }

    /// For this instance, and for those with no timer.
    pub fn report_all(&self) {
        self.report_own();
        let all = CONNECTED.try_with(|all| all.borrow().clone()).unwrap_or_default();
        let others = all.iter().filter_map(Weak::upgrade);
        others.filter(|other| other.timers.load(SeqCst) == 0).for_each(|other| other.report_own());
    }

    fn report_own(&self) {
        let (instance, plugin) = (&self.instance, &self.instance.plugin);
        call!(plugin.on_main_thread(plugin));
        let Some(handler) = self.handler() else { return };
        // SAFETY: the handler is counted, and this is the main thread.
        unsafe {
            instance.link.parameters.send_edits(|index, edit| {
                let id = instance.ids[index];
                self.shown.set(index, None);
                match edit {
                    Edit::Begin => handler.beginEdit(id),
                    Edit::Value(value) => handler.performEdit(id, value.into()),
                    Edit::End => handler.endEdit(id),
                };
            });
            if instance.link.take_dirty() {
                handler.cast::<IComponentHandler2>().map(|handler| handler.setDirty(1));
            }
        }
        self.report_delays();
    }
}

/// Runs until it is dropped.
pub struct Timer {
    _timer: MainThreadTimer,
    notices: Arc<Notices>,
}

impl Timer {
    /// `None` if it takes a run loop, and this object of the `host` has none.
    pub fn start<I: Interface>(host: ComRef<I>, notices: &Arc<Notices>) -> Option<Self> {
        let weak = Arc::downgrade(notices);
        let tick = move || _ = weak.upgrade().inspect(|notices| notices.report_all());
        let _timer = MainThreadTimer::start(host, TIMER_MILLISECONDS, tick)?;
        notices.timers.fetch_add(1, SeqCst);
        Some(Self { _timer, notices: Arc::clone(notices) })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.notices.timers.fetch_sub(1, SeqCst);
    }
}
