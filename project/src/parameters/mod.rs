//! Parameters: the live values of the [controls](crate::controls), which any thread may read and set.
//!
//! A parameter has two values: the user's own, which is saved, and the value heard, which adds the host's
//! modulation. A *plain* value is in the control's unit, and a *normalised* value is from 0 to 1. Parameters are
//! not smoothed here: the renderer smooths them, and moves directions along the sphere.

mod instance;
mod list;
mod overrides;
mod source;

use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use atomic_float::AtomicF32;

pub use self::instance::InstanceParameters;
use self::list::Gesture;
pub use self::list::{Edit, ParameterList, SavedValue};
pub use self::overrides::{Override, Overrides, Snapshot};
pub use self::source::SourceParameters;
use crate::controls::Row;

/// A callback for every change of the value heard. It may run on the audio thread.
type OnChange = Box<dyn Fn() + Send + Sync>;

/// The same, for a scene, which knows the parameter only after it is made.
type Watcher = Box<dyn Fn(&Parameter) + Send + Sync>;

pub struct Parameter {
    pub row: &'static Row,
    /// The number of its source, from 1, in a plugin that has several.
    pub source_number: Option<usize>,
    /// The row's default, unless the plugin overrides it.
    pub default: f32,
    /// The value for a state that lacks the parameter. It sounds as releases without the parameter did.
    value_if_unsaved: f32,
    heard: AtomicF32,
    own: AtomicF32,
    normalised: AtomicF32,
    /// The host's offset from the normalised value.
    modulation: AtomicF32,
    on_change: Option<OnChange>,
    watcher: OnceLock<Watcher>,
    gesture: Gesture,
}

impl Parameter {
    fn new(
        row: &'static Row,
        source_number: Option<usize>,
        default: f32,
        on_change: Option<OnChange>,
    ) -> Self {
        let [heard, own, normalised, modulation] =
            [default, default, row.to_normalised(default), 0.0].map(AtomicF32::new);
        let gesture = Gesture::default();
        Self {
            row,
            source_number,
            default,
            value_if_unsaved: default,
            heard,
            own,
            normalised,
            modulation,
            on_change,
            watcher: OnceLock::new(),
            gesture,
        }
    }

    /// Calls `watcher` after every change of the value heard, on the thread that made the change, which may be an
    /// audio thread. A parameter has at most one watcher.
    pub(crate) fn watch(&self, watcher: impl Fn(&Self) + Send + Sync + 'static) {
        _ = self.watcher.set(Box::new(watcher));
    }

    /// What hosts and stored states call it, such as `azimuth_1`.
    pub fn id(&self) -> String {
        self.source_number.map_or(self.row.id.into(), |number| format!("{}_{number}", self.row.id))
    }

    /// The group that hosts list it in, such as `Source 1`. It may be empty.
    pub fn group(&self) -> String {
        self.source_number.map(|number| format!("Source {number}")).unwrap_or_default()
    }

    pub fn name(&self) -> String {
        format!("{} {}", self.group(), self.row.name).trim_start().into()
    }

    /// The plain value that is heard.
    #[inline]
    pub fn value(&self) -> f32 {
        self.heard.load(Relaxed)
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.value() != 0.0
    }

    /// The index of a list's entry.
    #[inline]
    pub fn index(&self) -> usize {
        self.value() as usize
    }

    /// The plain value without the host's modulation.
    pub fn own_value(&self) -> f32 {
        self.own.load(SeqCst)
    }

    /// Whether [`Self::own_value`] is `plain`, apart from the rounding of a value that has been through a host.
    pub fn has_value(&self, plain: f32) -> bool {
        (self.own_value() - plain).abs() < 0.005
    }

    /// [`Self::own_value`], from 0 to 1.
    pub fn normalised(&self) -> f32 {
        self.normalised.load(SeqCst)
    }

    pub fn modulation(&self) -> f32 {
        self.modulation.load(SeqCst)
    }

    /// Sets the `plain` value without telling the host. Returns whether the value heard has changed.
    pub fn set(&self, plain: f32) -> bool {
        let (plain, normalised) = match self.row.to_normalised(plain) {
            normalised if normalised.is_nan() => return false,
            normalised if self.row.steps().is_some() => (self.row.to_plain(normalised), normalised),
            normalised => (plain, normalised),
        };
        self.own.store(plain, SeqCst);
        self.normalised.store(normalised, SeqCst);
        let offset = self.modulation();
        let heard = if offset == 0.0 { plain } else { self.row.to_plain(normalised + offset) };
        let has_changed = self.heard.swap(heard, SeqCst) != heard;
        self.on_change.iter().filter(|_| has_changed).for_each(|on_change| on_change());
        self.watcher.get().filter(|_| has_changed).inspect(|watcher| watcher(self));
        has_changed
    }

    /// Applies the host's automation, unless the user is editing. Returns whether the value heard has changed.
    pub fn automate(&self, normalised: f32) -> bool {
        !self.is_edited() && self.set(self.row.to_plain(normalised))
    }

    /// Applies the host's modulation, a normalised `offset`. Returns whether the value heard has changed.
    pub fn modulate(&self, offset: f32) -> bool {
        self.modulation.store(offset, SeqCst);
        self.set(self.own_value())
    }
}
