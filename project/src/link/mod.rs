//! The link between an instance and its host: what they share, in any plugin format and on any thread.

mod failure;
mod outbox;
mod repaint;

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, Weak};

use atomic_float::AtomicF32;

pub use self::failure::Failure;
pub use self::outbox::{Belief, Notice, Outbox, StateChanges};
pub use self::repaint::RepaintNotifier;
use crate::hidden_snapshot::HiddenSnapshot;
use crate::parameters::{Parameter, ParameterList};
use crate::sync::locked;

static OPEN_EDITORS: AtomicUsize = AtomicUsize::new(0);

/// The host's name, colour and place for the track that the plugin is on.
#[derive(Clone, Default)]
pub struct TrackInfo {
    pub name: String,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
    /// The track's place in the host's order, from 0, if the host tells it. Places may have gaps, so only sort by them.
    pub index: Option<usize>,
}

pub struct HostLink {
    pub parameters: ParameterList,
    pub outbox: Outbox,
    pub repaint: RepaintNotifier,
    failure: Failure,
    /// The latency of the renderer, and of what follows the renderer.
    latency_samples: AtomicU32,
    added_latency_samples: AtomicU32,
    /// Computes the length of the tail from the parameters.
    planned_tail_seconds: Box<dyn Fn() -> f32 + Send + Sync>,
    /// The tail of the renderer that is playing. The audio thread sets it. It survives a restart: otherwise
    /// reporting a longer tail would restart the plugin, which would shorten the tail again, in an endless loop.
    pub playing_tail_seconds: AtomicF32,
    /// The instances in which this instance's editor has a gesture open.
    edited: Mutex<Vec<Weak<Self>>>,
    /// Whether the host has announced an offline bounce.
    pub is_offline: AtomicBool,
    /// Whether the host has marked the current block as offline. The audio thread sets it.
    pub is_block_offline: AtomicBool,
    /// Whether the host has asked for a mono output. We refuse, but Ardour then keeps only one ear.
    has_mono_output: AtomicBool,
    is_editor_open: AtomicBool,
    track_info: Mutex<TrackInfo>,
    /// The parameters' values in the snapshot, A or B, that is not playing.
    hidden_snapshot: Mutex<Option<HiddenSnapshot>>,
}

impl HostLink {
    /// Any thread may call `tail_seconds`, before the first block too.
    pub fn new(
        parameters: ParameterList,
        repaint: &RepaintNotifier,
        tail_seconds: impl Fn() -> f32 + Send + Sync + 'static,
    ) -> Self {
        Self {
            parameters,
            outbox: Outbox::default(),
            repaint: repaint.clone(),
            failure: Failure::default(),
            latency_samples: 0.into(),
            added_latency_samples: 0.into(),
            planned_tail_seconds: Box::new(tail_seconds),
            playing_tail_seconds: AtomicF32::new(0.0),
            edited: Mutex::default(),
            is_offline: false.into(),
            is_block_offline: false.into(),
            has_mono_output: false.into(),
            is_editor_open: false.into(),
            track_info: Mutex::default(),
            hidden_snapshot: Mutex::default(),
        }
    }

    /// Runs `work`. If it panics, the instance goes silent and this returns `None`.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let result = self.failure.guard(work);
        self.repaint.request_repaint_with(result.is_none());
        result
    }

    /// What to tell the user, if the instance has panicked.
    pub fn failure(&self) -> Option<&str> {
        self.failure.message()
    }

    /// Sets a parameter of `owner` to a `plain` value, from this instance's editor. The gesture lasts until
    /// [`Self::end_gestures`] is called on `self`.
    pub fn edit(&self, owner: &Arc<Self>, parameter: &Parameter, plain: f32) {
        owner.parameters.edit(parameter, plain);
        owner.repaint.request_repaint();
        owner.outbox.post(Notice::Edits);
        // Ardour ignores edits to a parameter that is not automatable.
        if !parameter.row.is_automatable {
            owner.mark_dirty();
        }
        let mut edited = locked(&self.edited);
        if !edited.iter().any(|known| known.as_ptr() == Arc::as_ptr(owner)) {
            edited.push(Arc::downgrade(owner));
        }
    }

    pub fn end_gestures(&self) {
        let edited = std::mem::take(&mut *locked(&self.edited));
        for owner in edited.iter().filter_map(Weak::upgrade) {
            if owner.parameters.release() {
                owner.mark_dirty();
            }
            owner.outbox.post(Notice::Edits);
            if !owner.is_editor_open() {
                owner.outbox.post(Notice::UnseenEdits);
            }
        }
    }

    /// Whether the host has announced an offline bounce, in which the audio thread may wait.
    pub fn is_offline(&self) -> bool {
        self.is_offline.load(SeqCst)
    }

    /// As [`Self::is_offline`], but also true if the host marks only its blocks as offline.
    pub fn is_bouncing(&self) -> bool {
        self.is_offline() || self.is_block_offline.load(SeqCst)
    }

    pub fn has_mono_output(&self) -> bool {
        self.has_mono_output.load(SeqCst)
    }

    pub fn set_mono_output(&self, is_mono: bool) {
        self.repaint.request_repaint_with(self.has_mono_output.swap(is_mono, SeqCst) != is_mono);
    }

    pub fn is_editor_open(&self) -> bool {
        self.is_editor_open.load(SeqCst)
    }

    /// How many editors are open in the whole process.
    pub fn open_editors() -> usize {
        OPEN_EDITORS.load(SeqCst)
    }

    pub fn open_editor(&self) {
        OPEN_EDITORS.fetch_add((!self.is_editor_open.swap(true, SeqCst)).into(), SeqCst);
    }

    pub fn close_editor(&self) {
        OPEN_EDITORS.fetch_sub(self.is_editor_open.swap(false, SeqCst).into(), SeqCst);
        self.end_gestures();
    }

    pub fn track_info(&self) -> TrackInfo {
        locked(&self.track_info).clone()
    }

    pub fn change_track_info(&self, change: impl FnOnce(&mut TrackInfo)) {
        change(&mut locked(&self.track_info));
        self.repaint.request_repaint();
    }

    pub fn hidden_snapshot(&self) -> Option<HiddenSnapshot> {
        locked(&self.hidden_snapshot).clone()
    }

    /// Returns the old one. The caller tells the host.
    pub fn replace_hidden_snapshot(&self, new: Option<HiddenSnapshot>) -> Option<HiddenSnapshot> {
        let old = std::mem::replace(&mut *locked(&self.hidden_snapshot), new);
        self.repaint.request_repaint();
        old
    }

    /// Tells the host that saved state other than a parameter has changed.
    pub fn mark_dirty(&self) {
        self.outbox.post(Notice::Dirty);
    }

    /// Whether [`Self::mark_dirty`] has been called since the last call of this method.
    pub fn take_dirty(&self) -> bool {
        self.outbox.take(Notice::Dirty)
    }

    /// Asks a host that has suspended the plugin to resume processing. VST3 cannot ask this.
    pub fn request_processing(&self) {
        self.outbox.post(Notice::WantsBlocks);
    }

    pub fn set_latency(&self, samples: usize) {
        self.store_latency(&self.latency_samples, samples);
    }

    /// Sets the latency of what follows the renderer, such as a limiter.
    pub fn set_added_latency(&self, samples: usize) {
        self.store_latency(&self.added_latency_samples, samples);
    }

    fn store_latency(&self, part: &AtomicU32, samples: usize) {
        if part.swap(samples as u32, SeqCst) != samples as u32 {
            self.outbox.post(Notice::Latency);
        }
    }

    pub fn latency_samples(&self) -> u32 {
        self.latency_samples.load(SeqCst) + self.added_latency_samples.load(SeqCst)
    }

    pub fn planned_tail_seconds(&self) -> f32 {
        self.guard(&self.planned_tail_seconds).unwrap_or(0.0)
    }

    pub fn tail_samples(&self, sample_rate: f64) -> u32 {
        let seconds = self.planned_tail_seconds().max(self.playing_tail_seconds.load(SeqCst));
        ((f64::from(seconds) * sample_rate).ceil() as u32).saturating_add(self.latency_samples())
    }
}
