//! The parameters by number, and the user's edits on their way to the host.
//!
//! An edit changes its parameter at once, so it is heard, shown and saved whether or not the host is
//! processing. The host learns of it later, as a gesture that it can record and undo. Only the newest
//! value of each parameter waits, so no number of edits can overflow anything.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use atomic_float::AtomicF32;
use nice_plug::params::InternalParamMut;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamFlags, ParamPtr, Params, PluginState};

/// One parameter of any type. Values are normalised, from 0 to 1.
pub struct Parameter {
    /// Valid for as long as `_owner` lives.
    pointer: ParamPtr,
    _owner: Arc<dyn Params>,
    /// What a saved state calls it.
    pub key: String,
    pub group: String,
    /// What a saved state calls each entry, if the parameter is a list.
    choice_ids: Vec<&'static str>,
    /// The host's offset from the value.
    modulation: AtomicF32,
    /// The editor's thread sets these two.
    is_held: AtomicBool,
    has_unsent_value: AtomicBool,
    /// Whether the host has heard a gesture begin and not end. Only the sending thread uses it.
    is_gesture_open: AtomicBool,
    /// What the host had before the value that it has yet to hear.
    sent_value: AtomicF32,
}

/// Defines methods that ask the framework's pointer.
macro_rules! forwarded {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $method:ident;)*) => {$(
        pub fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: `_owner` keeps the parameter alive.
            unsafe { self.pointer.$method($($argument),*) }
        }
    )*};
}

impl Parameter {
    forwarded! {
        name() -> &str = name;
        flags() -> ParamFlags = flags;
        steps() -> Option<usize> = step_count;
        value() -> f32 = unmodulated_normalized_value;
        default_value() -> f32 = default_normalized_value;
        plain(value: f32) -> f32 = preview_plain;
        plain_value() -> f32 = unmodulated_plain_value;
        default_plain_value() -> f32 = default_plain_value;
        text(value: f32, has_unit: bool) -> String = normalized_value_to_string;
        parse(text: &str) -> Option<f32> = string_to_normalized_value;
    }

    pub(super) fn pointer(&self) -> ParamPtr {
        self.pointer
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.pointer, ParamPtr::EnumParam(_))
    }

    /// Whether it is an angle whose two ends are the same direction.
    pub(super) fn is_periodic(&self) -> bool {
        [self.plain(0.0), self.plain(1.0)] == [-180.0, 180.0]
    }

    /// Returns whether the value changed.
    pub(super) fn set(&self, value: f32) -> bool {
        // SAFETY: `_owner` keeps the parameter alive, and its value is atomic.
        value.is_finite() && unsafe { self.pointer._internal_set_normalized_value(value) }
    }

    /// Sets it exactly, which the way through a normalised value would not.
    pub fn restore(&self, plain: f32) {
        // SAFETY: as in `set`.
        unsafe {
            match self.pointer {
                ParamPtr::FloatParam(param) => (*param)._internal_set_plain_value(plain),
                other => self.set(other.preview_normalized(plain)),
            };
        }
    }

    /// The `plain` value as a state has it.
    pub(super) fn to_saved(&self, plain: f32) -> ParamValue {
        match self.pointer {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::IntParam(_) => ParamValue::I32(plain as i32),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain != 0.0),
            ParamPtr::EnumParam(_) => {
                let id = self.choice_ids.get(plain as usize);
                id.map_or(ParamValue::I32(plain as i32), |&id| ParamValue::String(id.into()))
            }
        }
    }

    /// Takes what [`Self::to_saved`] gave. A value of another type changes nothing.
    fn load(&self, saved: &ParamValue) {
        match (saved, self.pointer) {
            (&ParamValue::F32(plain), ParamPtr::FloatParam(_)) => self.restore(plain),
            (&ParamValue::I32(plain), ParamPtr::IntParam(_) | ParamPtr::EnumParam(_)) => {
                self.restore(plain as f32)
            }
            (&ParamValue::Bool(is_on), ParamPtr::BoolParam(_)) => self.restore(is_on.into()),
            (ParamValue::String(id), ParamPtr::EnumParam(param)) => {
                // SAFETY: as in `set`.
                _ = unsafe { (*param).set_from_id(id) }
            }
            _ => {}
        }
    }

    /// Takes the host's value, unless the user's is newer. Returns whether the value changed.
    pub fn automate(&self, value: f32) -> bool {
        !self.is_edited() && self.set(value)
    }

    /// Whether the user holds it, or has set a value that the host has yet to hear.
    pub(super) fn is_edited(&self) -> bool {
        self.is_held.load(SeqCst) || self.has_unsent_value.load(SeqCst)
    }

    /// Takes the host's `offset` from the value. Returns whether the sum changed.
    pub(super) fn modulate(&self, offset: f32) -> bool {
        self.modulation.store(offset, SeqCst);
        // SAFETY: as in `set`.
        unsafe { self.pointer._internal_modulate_value(offset) }
    }

    pub(super) fn modulation(&self) -> f32 {
        self.modulation.load(SeqCst)
    }
}

/// The framework tells only the id of the entry that is chosen, so this chooses each in turn.
///
/// # Safety
///
/// The parameter at `pointer` is alive.
unsafe fn choice_ids(pointer: ParamPtr) -> Vec<&'static str> {
    let ParamPtr::EnumParam(list) = pointer else { return Vec::new() };
    // SAFETY: the caller vouches for the list, and its value is atomic.
    unsafe {
        let (list, chosen) = (&*list, pointer.unmodulated_plain_value() as i32);
        let id = |index| {
            list._internal_set_plain_value(index);
            list.unmodulated_plain_id()
        };
        let ids = (0..list.len() as i32).filter_map(id).collect();
        list._internal_set_plain_value(chosen);
        ids
    }
}

/// A step of a gesture.
#[derive(Clone, Copy)]
pub enum Edit {
    Begin,
    Value(f32),
    End,
}

/// All parameters, in the order that hosts list them.
pub struct ParameterList {
    owner: Arc<dyn Params>,
    all: Vec<Parameter>,
    indices: HashMap<ParamPtr, usize>,
    /// Spares the audio thread a look at each.
    has_unsent_edits: AtomicBool,
}

impl ParameterList {
    pub fn new(params: Arc<dyn Params>) -> Self {
        let parameter = |(key, pointer, group)| Parameter {
            pointer,
            _owner: Arc::clone(&params),
            key,
            group,
            // SAFETY: `params` holds the parameter.
            choice_ids: unsafe { choice_ids(pointer) },
            modulation: AtomicF32::new(0.0),
            is_held: false.into(),
            has_unsent_value: false.into(),
            is_gesture_open: false.into(),
            sent_value: AtomicF32::new(0.0),
        };
        let all: Vec<Parameter> = params.param_map().into_iter().map(parameter).collect();
        let indices = all.iter().map(Parameter::pointer).zip(0..).collect();
        Self { owner: params, all, indices, has_unsent_edits: false.into() }
    }

    pub(super) fn owner(&self) -> Arc<dyn Params> {
        Arc::clone(&self.owner)
    }

    /// Every value, and the fields that are stored with the parameters.
    pub fn save(&self) -> PluginState {
        let (params, fields) = (self.save_values(), self.owner.serialize_fields());
        PluginState { version: super::VERSION.into(), params, fields }
    }

    pub(super) fn save_values(&self) -> BTreeMap<String, ParamValue> {
        self.all.iter().map(|each| (each.key.clone(), each.to_saved(each.plain_value()))).collect()
    }

    /// Takes a `state` that has been checked. A parameter that it lacks goes to its default.
    pub fn load(&self, state: &PluginState) {
        for parameter in &self.all {
            match state.params.get(&parameter.key) {
                Some(saved) => parameter.load(saved),
                None => parameter.restore(parameter.default_plain_value()),
            }
        }
        self.owner.deserialize_fields(&state.fields);
    }

    pub fn all(&self) -> &[Parameter] {
        &self.all
    }

    pub fn index(&self, pointer: ParamPtr) -> Option<usize> {
        self.indices.get(&pointer).copied()
    }

    pub fn find(&self, pointer: ParamPtr) -> Option<&Parameter> {
        self.index(pointer).map(|index| &self.all[index])
    }

    pub fn is_held(&self, pointer: ParamPtr) -> bool {
        self.find(pointer).is_some_and(|parameter| parameter.is_held.load(SeqCst))
    }

    pub fn is_any_held(&self) -> bool {
        self.all.iter().any(|parameter| parameter.is_held.load(SeqCst))
    }

    /// Sets a parameter, within a gesture that lasts until [`Self::release`].
    pub(super) fn edit(&self, parameter: &Parameter, value: f32) {
        if !parameter.is_edited() {
            parameter.sent_value.store(parameter.value(), SeqCst);
        }
        parameter.is_held.store(true, SeqCst);
        parameter.set(value);
        parameter.has_unsent_value.store(true, SeqCst);
        self.has_unsent_edits.store(true, SeqCst);
    }

    pub(super) fn release(&self) {
        self.all.iter().for_each(|parameter| parameter.is_held.store(false, SeqCst));
        self.has_unsent_edits.store(true, SeqCst);
    }

    /// Gives `send` what the host has yet to hear, with each parameter's index. One thread at a time
    /// calls this. It neither allocates nor waits.
    pub fn send_edits(&self, mut send: impl FnMut(usize, Edit)) {
        if !self.has_unsent_edits.swap(false, SeqCst) {
            return;
        }
        for (index, parameter) in self.all.iter().enumerate() {
            // Read first, so that a gesture's last value goes out before its end.
            let is_held = parameter.is_held.load(SeqCst);
            if parameter.has_unsent_value.swap(false, SeqCst) {
                let value = parameter.value();
                if !parameter.is_gesture_open.swap(true, SeqCst) {
                    send(index, Edit::Begin);
                }
                // A host joins the values that it records by lines. A drag behind the head goes to one end
                // of the range and on from the other, so that no line runs through the front.
                let before = parameter.sent_value.swap(value, SeqCst);
                if parameter.is_periodic() && (value - before).abs() > 0.5 {
                    [before, value]
                        .into_iter()
                        .for_each(|near| send(index, Edit::Value(near.round())));
                }
                send(index, Edit::Value(value));
            }
            if !is_held && parameter.is_gesture_open.swap(false, SeqCst) {
                send(index, Edit::End);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::TrackParameters;

    #[test]
    fn a_drag_behind_the_head_is_sent_by_way_of_both_ends_and_one_in_front_is_not() {
        let list = ParameterList::new(Arc::new(TrackParameters::new(&Arc::default())));
        let (azimuth, mut sent) = (&list.all()[0], Vec::new());
        azimuth.restore(170.0);
        for degrees in [-175.0, -20.0, 20.0, 175.0, -170.0, 178.0] {
            list.edit(azimuth, degrees / 360.0 + 0.5);
            list.send_edits(|_, edit| {
                if let Edit::Value(value) = edit {
                    sent.push(azimuth.plain(value).round() as i32);
                }
            });
        }
        assert_eq!(sent, [180, -180, -175, -20, 20, 175, 180, -180, -170, -180, 180, 178]);
    }
}
