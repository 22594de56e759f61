//! What a plugin has to tell its host, in any format and from any thread.
//!
//! The plugin leaves its news here. Each format's adapter passes it on by that format's rules.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use nice_plug::prelude::{Param, ParamFlags, Params};
use nice_plug_egui::RepaintNotifier;

use super::parameters::ParameterList;
use crate::sync::locked;

/// It is told whether there are edits.
type Wake = Box<dyn Fn(bool) + Send>;

pub struct HostLink {
    pub parameters: ParameterList,
    pub repaint: RepaintNotifier,
    latency_samples: AtomicU32,
    /// For how long the parameters would have sound ring on.
    planned_tail_seconds: Box<dyn Fn() -> f32 + Send + Sync>,
    /// For how long what is playing can ring on. The audio thread sets it.
    pub playing_tail_seconds: AtomicF32,
    is_dirty: AtomicBool,
    pub is_editor_open: AtomicBool,
    /// Has the adapter come and look. Of audio threads, only that of a bounce calls it.
    wake: Mutex<Option<Wake>>,
}

impl HostLink {
    /// Any thread may call `tail_seconds`, before the first block too.
    pub fn new(
        params: Arc<dyn Params>,
        tail_seconds: impl Fn() -> f32 + Send + Sync + 'static,
    ) -> Self {
        Self {
            parameters: ParameterList::new(params),
            repaint: RepaintNotifier::new(),
            latency_samples: 0.into(),
            planned_tail_seconds: Box::new(tail_seconds),
            playing_tail_seconds: AtomicF32::new(0.0),
            is_dirty: false.into(),
            is_editor_open: false.into(),
            wake: Mutex::default(),
        }
    }

    /// Sets `param` for the user, within a gesture that lasts until [`Self::end_gestures`].
    pub fn edit<P: Param>(&self, param: &P, value: P::Plain) {
        let value = param.preview_normalized(value);
        if value != param.preview_normalized(param.unmodulated_plain_value()) {
            self.parameters.edit(param.as_ptr(), value);
            // Ardour takes no notice of such a parameter.
            self.is_dirty.fetch_or(param.flags().contains(ParamFlags::NON_AUTOMATABLE), SeqCst);
            self.repaint.request_repaint();
            self.wake(true);
        }
    }

    pub fn end_gestures(&self) {
        if self.parameters.release() {
            self.wake(true);
        }
    }

    pub(super) fn close_editor(&self) {
        self.is_editor_open.store(false, SeqCst);
        self.end_gestures();
    }

    /// Something that is saved, and is not a parameter, has changed.
    pub fn mark_dirty(&self) {
        self.is_dirty.store(true, SeqCst);
        self.wake(false);
    }

    /// Whether [`Self::mark_dirty`] has been called since this last was.
    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, SeqCst)
    }

    pub fn set_latency(&self, samples: usize) {
        if self.latency_samples.swap(samples as u32, SeqCst) != samples as u32 {
            self.wake(false);
        }
    }

    pub(super) fn latency_samples(&self) -> u32 {
        self.latency_samples.load(SeqCst)
    }

    pub(super) fn tail_samples(&self, sample_rate: f64) -> u32 {
        let seconds = (self.planned_tail_seconds)().max(self.playing_tail_seconds.load(SeqCst));
        ((f64::from(seconds) * sample_rate).ceil() as u32).saturating_add(self.latency_samples())
    }

    pub(super) fn set_wake(&self, wake: Option<Wake>) {
        *locked(&self.wake) = wake;
    }

    fn wake(&self, has_edits: bool) {
        locked(&self.wake).as_ref().inspect(|wake| wake(has_edits));
    }
}
