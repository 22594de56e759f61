//! The parameters that a host knows, and the user's edits on their way to the host.
//!
//! An edit changes its parameter at once, so the edit is heard, shown and saved whether or not the host is
//! processing. The host learns of the edit later, as a gesture that it can record and undo. Only the newest
//! value of each parameter waits, so no number of edits can overflow anything.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use atomic_float::AtomicF32;
use serde::{Deserialize, Serialize};

use super::Parameter;
use crate::controls::Kind;

/// A parameter's plain value in a saved state. A list parameter saves the id of its entry.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum SavedValue {
    F32(f32),
    I32(i32),
    Bool(bool),
    String(String),
}

/// A step of a gesture. The value is normalised.
#[derive(Clone, Copy)]
pub enum Edit {
    Begin,
    Value(f32),
    End,
}

/// How far the user's edit of one parameter has got.
#[derive(Default)]
pub(super) struct Gesture {
    /// The editor's thread sets this and `has_unsent_value`.
    is_held: AtomicBool,
    has_unsent_value: AtomicBool,
    /// Whether the host has been sent `Begin` and not yet `End`. Only the sending thread uses it.
    is_open: AtomicBool,
    /// The host's normalised value before the unsent edit.
    sent_value: AtomicF32,
}

impl Parameter {
    /// Whether the user is holding the control with the mouse.
    pub fn is_held(&self) -> bool {
        self.gesture.is_held.load(SeqCst)
    }

    /// Whether the user is holding the control, or has set a value that is not yet sent to the host.
    pub fn is_edited(&self) -> bool {
        self.is_held() || self.gesture.has_unsent_value.load(SeqCst)
    }

    pub fn to_saved(&self, plain: f32) -> SavedValue {
        match self.row.kind {
            Kind::Number(..) => SavedValue::F32(plain),
            Kind::Count(_) => SavedValue::I32(plain as i32),
            Kind::Switch => SavedValue::Bool(plain != 0.0),
            Kind::List(entries) => SavedValue::String(entries[plain as usize].0.into()),
        }
    }

    /// The inverse of [`Self::to_saved`]. `None` for a value of the wrong type.
    pub fn to_plain(&self, saved: &SavedValue) -> Option<f32> {
        match (saved, &self.row.kind) {
            (&SavedValue::F32(plain), Kind::Number(..)) => Some(plain),
            (&SavedValue::I32(plain), Kind::Count(_) | Kind::List(_)) => Some(plain as f32),
            (&SavedValue::Bool(is_on), Kind::Switch) => Some(is_on.into()),
            (SavedValue::String(id), Kind::List(entries)) => {
                entries.iter().position(|entry| entry.0 == id).map(|index| index as f32)
            }
            _ => None,
        }
    }
}

/// An instance's parameters, in the order that hosts list them.
pub struct ParameterList {
    all: Vec<Arc<Parameter>>,
    /// Parameters that are edited and saved as the others are, but that the host does not know.
    unlisted: Vec<Arc<Parameter>>,
    addresses: HashSet<usize>,
    /// Saves the audio thread from checking every parameter in every block.
    has_unsent_edits: AtomicBool,
}

impl FromIterator<Arc<Parameter>> for ParameterList {
    fn from_iter<I: IntoIterator<Item = Arc<Parameter>>>(parameters: I) -> Self {
        let all = Vec::from_iter(parameters);
        let addresses = all.iter().map(|parameter| Arc::as_ptr(parameter).addr()).collect();
        Self { all, unlisted: Vec::new(), addresses, has_unsent_edits: false.into() }
    }
}

impl ParameterList {
    /// Adds `parameters` that the host does not know. For the host, an edit of one is a change of state.
    pub fn with_unlisted(mut self, parameters: impl Iterator<Item = Arc<Parameter>>) -> Self {
        self.unlisted.extend(parameters);
        self.addresses.extend(self.unlisted.iter().map(|parameter| Arc::as_ptr(parameter).addr()));
        self
    }

    /// The parameters that the host knows.
    pub fn all(&self) -> &[Arc<Parameter>] {
        &self.all
    }

    /// The parameters that a state holds: the host's, then the unlisted ones.
    pub fn stored(&self) -> impl Iterator<Item = &Arc<Parameter>> {
        self.all.iter().chain(&self.unlisted)
    }

    pub fn contains(&self, parameter: &Arc<Parameter>) -> bool {
        self.addresses.contains(&Arc::as_ptr(parameter).addr())
    }

    pub fn is_any_held(&self) -> bool {
        self.stored().any(|parameter| parameter.is_held())
    }

    /// Every value, by its parameter's id.
    pub fn save(&self) -> BTreeMap<String, SavedValue> {
        self.stored().map(|each| (each.id(), each.to_saved(each.own_value()))).collect()
    }

    /// Loads values that have already been checked. A parameter with no saved value sounds as it did before it existed.
    pub fn load(&self, saved: &BTreeMap<String, SavedValue>) {
        for parameter in self.stored() {
            let plain = saved.get(&parameter.id()).and_then(|saved| parameter.to_plain(saved));
            parameter.set(plain.unwrap_or(parameter.value_if_unsaved));
        }
    }

    /// Sets a `plain` value, within a gesture that lasts until [`Self::release`].
    pub(crate) fn edit(&self, parameter: &Parameter, plain: f32) {
        if !parameter.is_edited() {
            parameter.gesture.sent_value.store(parameter.normalised(), SeqCst);
        }
        parameter.gesture.is_held.store(true, SeqCst);
        parameter.set(plain);
        parameter.gesture.has_unsent_value.store(true, SeqCst);
        self.has_unsent_edits.store(true, SeqCst);
    }

    /// Ends every gesture. Returns whether one has changed an unlisted parameter.
    pub(crate) fn release(&self) -> bool {
        self.stored().for_each(|parameter| parameter.gesture.is_held.store(false, SeqCst));
        self.has_unsent_edits.store(true, SeqCst);
        let has_changed =
            |each: &&Arc<Parameter>| each.gesture.has_unsent_value.swap(false, SeqCst);
        self.unlisted.iter().filter(has_changed).count() > 0
    }

    /// Calls `send` with each unsent edit and its parameter's index. Real-time safe. Call it from one thread at a
    /// time.
    pub fn send_edits(&self, mut send: impl FnMut(usize, Edit)) {
        if !self.has_unsent_edits.swap(false, SeqCst) {
            return;
        }
        for (index, parameter) in self.all.iter().enumerate() {
            // Read first, so that a gesture's last value goes out before its end.
            let (is_held, gesture) = (parameter.is_held(), &parameter.gesture);
            if gesture.has_unsent_value.swap(false, SeqCst) {
                let value = parameter.normalised();
                if !gesture.is_open.swap(true, SeqCst) {
                    send(index, Edit::Begin);
                }
                // A host interpolates linearly between recorded values. So a drag behind the head is sent through
                // both ends of the range, or the automation would sweep through the front.
                let before = gesture.sent_value.swap(value, SeqCst);
                if parameter.row.is_periodic() && (value - before).abs() > 0.5 {
                    [before, value]
                        .into_iter()
                        .for_each(|near| send(index, Edit::Value(near.round())));
                }
                send(index, Edit::Value(value));
            }
            if !is_held && gesture.is_open.swap(false, SeqCst) {
                send(index, Edit::End);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::controls::SourceControl;

    #[test]
    fn only_a_drag_behind_the_head_is_sent_through_both_ends_of_the_range() {
        let azimuth = Arc::new(Parameter::new(SourceControl::Azimuth.row(), None, 170.0, None));
        let (list, mut sent) = (ParameterList::from_iter([azimuth.clone()]), Vec::new());
        for degrees in [-175.0, -20.0, 20.0, 175.0, -170.0, 178.0] {
            list.edit(&azimuth, degrees);
            list.send_edits(|_, edit| {
                if let Edit::Value(value) = edit {
                    sent.push(azimuth.row.to_plain(value).round() as i32);
                }
            });
        }
        assert_eq!(sent, [180, -180, -175, -20, 20, 175, 180, -180, -170, -180, 180, 178]);
    }
}
