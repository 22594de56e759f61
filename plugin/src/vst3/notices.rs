//! Sends the outbox's notifications to a VST3 host, from a main-thread timer and never inside a call from the host.
//!
//! Some Linux hosts offer a timer only with an editor. One instance's editor can edit others, so any timer also serves
//! the instances that have none. With no timer at all, only a latency change is reported, by an "echo": the processor
//! outputs a parameter, and the host passes it to the controller on the main thread.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, Weak};

use earfield_project::link::{Belief, Notice, StateChanges};
use earfield_project::parameters::Edit;
use earfield_project::sync::locked;
use vst3::Steinberg::Vst::RestartFlags_::{
    kLatencyChanged, kParamValuesChanged, kPrefetchableSupportChanged,
};
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};
use vst3::{ComPtr, ComRef, Interface};

use super::shown::ShownValues;
use super::tail::TailWatch;
use crate::instance::Instance;
use crate::system::MainThreadTimer;

/// A drag is recorded about as often as the editor is drawn.
const TIMER_MILLISECONDS: u32 = 16;

thread_local! {
    /// This main thread's instances that have a handler but no timer.
    static WITHOUT_TIMER: RefCell<BTreeMap<*const Notices, Weak<Notices>>> =
        const { RefCell::new(BTreeMap::new()) };
}

pub struct Notices {
    pub instance: Instance,
    pub shown: ShownValues,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    timers: AtomicU32,
    latency: Belief,
    tail: Mutex<TailWatch>,
    is_tracked: Belief,
    /// The latency for which the processor last sent a parameter to the controller.
    latency_sent_for: Belief,
    /// Whether the host has yet to pass that parameter to the controller.
    awaits_echo: AtomicBool,
    /// Whether the transport ran in the last block. The audio thread sets it.
    pub is_playing: AtomicBool,
    pub is_in_ardour: AtomicBool,
}

impl Notices {
    pub fn new(instance: Instance) -> Self {
        Self {
            shown: ShownValues::new(instance.ids.len()),
            instance,
            handler: Mutex::default(),
            timers: 0.into(),
            latency: Belief::default(),
            tail: Mutex::new(TailWatch::new()),
            is_tracked: Belief::default(),
            latency_sent_for: Belief::default(),
            awaits_echo: false.into(),
            is_playing: false.into(),
            is_in_ardour: false.into(),
        }
    }

    pub fn set_handler(self: &Arc<Self>, handler: Option<ComPtr<IComponentHandler>>) {
        let _old = std::mem::replace(&mut *locked(&self.handler), handler);
        self.update_timer_list();
    }

    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        locked(&self.handler).clone()
    }

    /// Adds this instance to [`WITHOUT_TIMER`], or removes it, as needed.
    fn update_timer_list(self: &Arc<Self>) {
        let needs_service = self.timers.load(SeqCst) == 0 && locked(&self.handler).is_some();
        // A host may destroy a plugin while the thread is exiting.
        _ = WITHOUT_TIMER.try_with(|all| match needs_service {
            true => all.borrow_mut().insert(Arc::as_ptr(self), Arc::downgrade(self)),
            false => all.borrow_mut().remove(&Arc::as_ptr(self)),
        });
    }

    pub fn read_latency(&self) -> u32 {
        let samples = self.instance.link.latency_samples();
        self.latency.update(samples);
        samples
    }

    pub fn read_tail(&self) -> u32 {
        locked(&self.tail).read(&self.instance)
    }

    pub fn read_is_tracked(&self) -> bool {
        let is_tracked = self.instance.is_tracked();
        self.is_tracked.update(is_tracked.into());
        is_tracked
    }

    /// Called on the audio thread. With no timer, returns true once for each latency that the host does not know.
    pub fn needs_echo(&self) -> bool {
        let samples = self.instance.link.latency_samples();
        let is_needed = self.timers.load(SeqCst) == 0
            && self.latency_sent_for.update(samples)
            && self.latency.get() != samples;
        self.awaits_echo.fetch_or(is_needed, SeqCst);
        is_needed
    }

    /// Called on the audio thread. With no timer, returns true once after a Monitor has taken its scene's values. There
    /// is then no other way to tell the host, which would show and save the defaults.
    pub fn needs_values_output(&self) -> bool {
        self.timers.load(SeqCst) == 0 && self.instance.link.outbox.take(Notice::TakenValues)
    }

    /// After loading a state, a host may set every parameter while holding its lock. That is not an echo, so the
    /// processor has to request a new echo.
    pub fn cancel_echo(&self) {
        if self.awaits_echo.swap(false, SeqCst) {
            self.latency_sent_for.update(self.latency.get());
        }
    }

    /// Reports a latency change, now that the host has passed the echoed parameter to the controller.
    pub fn take_echo(&self) {
        if self.awaits_echo.swap(false, SeqCst)
            && let Some(handler) = self.handler()
            && self.take_latency_change()
        {
            // SAFETY: we hold a reference to the handler, and this is the main thread.
            unsafe { handler.restartComponent(kLatencyChanged) };
        }
    }

    fn take_latency_change(&self) -> bool {
        self.instance.is_active() && self.latency.update(self.instance.link.latency_samples())
    }

    /// Hosts may stop the plugin to read a tail, so a tail change waits until the transport stops.
    fn take_latency_or_tail_change(&self) -> bool {
        let mut tail = locked(&self.tail);
        let is_stopped = self.instance.is_active() && !self.is_playing.load(SeqCst);
        let has_changed =
            self.take_latency_change() || (is_stopped && tail.is_outdated(&self.instance));
        if has_changed {
            tail.forget();
        }
        has_changed
    }

    /// Sends the notifications of this instance, and of all instances with no timer.
    pub fn report_all(&self) {
        let report = |notices: &Self| _ = notices.instance.link.guard(|| notices.report_own());
        report(self);
        let others = WITHOUT_TIMER.try_with(|all| Vec::from_iter(all.borrow().values().cloned()));
        others.iter().flatten().filter_map(Weak::upgrade).for_each(|other| report(&other));
    }

    fn report_own(&self) {
        let (instance, plugin) = (&self.instance, &self.instance.plugin);
        call!(plugin.on_main_thread(plugin));
        instance.follow_track_order();
        let Some(handler) = self.handler() else { return };
        // Take the state changes first, so that each is sent after the edits that caused it.
        let StateChanges { has_new_values, is_dirty } = instance.link.outbox.take_state_changes();
        let changes = [
            (has_new_values, kParamValuesChanged),
            (self.take_latency_or_tail_change(), kLatencyChanged),
            (self.is_tracked.update(instance.is_tracked().into()), kPrefetchableSupportChanged),
        ];
        let flags = changes.into_iter().filter(|change| change.0).map(|change| change.1).sum();
        // SAFETY: we hold a reference to the handler, and this is the main thread.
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
            if flags != 0 {
                handler.restartComponent(flags);
            }
            if is_dirty {
                handler.cast::<IComponentHandler2>().map(|handler| handler.setDirty(1));
            }
        }
    }
}

/// Runs until it is dropped.
pub struct Timer {
    _timer: MainThreadTimer,
    notices: Arc<Notices>,
}

impl Timer {
    /// `None` if the timer cannot start, as on Linux when `host` has no run loop.
    pub fn start<I: Interface>(host: ComRef<I>, notices: &Arc<Notices>) -> Option<Self> {
        let weak = Arc::downgrade(notices);
        let tick = move || _ = weak.upgrade().inspect(|notices| notices.report_all());
        let _timer = MainThreadTimer::start(host, TIMER_MILLISECONDS, tick)?;
        notices.timers.fetch_add(1, SeqCst);
        notices.update_timer_list();
        Some(Self { _timer, notices: Arc::clone(notices) })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.notices.timers.fetch_sub(1, SeqCst);
        self.notices.update_timer_list();
    }
}
