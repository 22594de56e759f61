//! Saved state: the framework's JSON of every parameter, and a format version of our own.
//!
//! A state that cannot be loaded whole is emptied, so that it changes nothing, and is left holding only
//! the reason.

use std::fmt;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;

use crate::head::SavedHead;
use crate::host::ParameterList;
use crate::params::FORMAT;

pub enum Refusal {
    Damaged,
    Newer,
    Head(String),
}

impl From<serde_json::Error> for Refusal {
    fn from(_: serde_json::Error) -> Self {
        Self::Damaged
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "The saved state was not loaded: ")?;
        match self {
            Self::Damaged => write!(formatter, "it is damaged."),
            Self::Newer => write!(formatter, "it is from a newer version of Earfield."),
            Self::Head(cause) => {
                write!(formatter, "its head, room or headphones do not open ({cause}).")
            }
        }
    }
}

/// Checks the format and the `parameters`, and has `check_fields` check the rest, whose text it gets by name.
pub fn check<'a>(
    state: &'a mut PluginState,
    parameters: &ParameterList,
    check_fields: impl FnOnce(&dyn Fn(&str) -> &'a str) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    match state.fields.remove("format").and_then(|text| text.parse::<u32>().ok()) {
        Some(FORMAT) => {}
        Some(format) if format > FORMAT => return Err(Refusal::Newer),
        _ => return Err(Refusal::Damaged),
    }
    let state: &'a PluginState = state;
    check_ranges(parameters, |key| match state.params.get(key) {
        Some(&ParamValue::F32(value)) => Some(value),
        _ => None,
    })?;
    check_fields(&|name| state.fields.get(name).map_or("", String::as_str))
}

/// Leaves only the `field` that takes the `reason` to the instance.
pub fn refuse(state: &mut PluginState, field: &str, reason: serde_json::Value) {
    state.params.clear();
    state.fields = [(field.into(), reason.to_string())].into();
}

/// The framework would take any value as it comes, and a gain of 96 dB would play.
pub fn check_ranges(
    parameters: &ParameterList,
    value: impl Fn(&str) -> Option<f32>,
) -> Result<(), Refusal> {
    let is_within = parameters.all().iter().all(|parameter| {
        let range = parameter.plain(0.0) - 1e-3..=parameter.plain(1.0) + 1e-3;
        value(&parameter.key).is_none_or(|value| range.contains(&value))
    });
    is_within.then_some(()).ok_or(Refusal::Damaged)
}

pub fn check_heads(heads: &SavedHead) -> Result<(), Refusal> {
    heads.open_listening().map_err(Refusal::Head)?;
    heads.open_all().map(drop).map_err(|cause| Refusal::Head(cause.to_string()))
}
