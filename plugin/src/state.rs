//! Checks a saved state before any of it is loaded, so that one which does not open whole changes nothing.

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

/// The text of a stored field. That of a missing one is empty.
pub fn field<'a>(state: &'a PluginState, name: &str) -> &'a str {
    state.fields.get(name).map_or("", String::as_str)
}

/// Checks the format and the values of the `parameters`.
pub fn check(state: &PluginState, parameters: &ParameterList) -> Result<(), Refusal> {
    match field(state, "format").parse::<u32>() {
        Ok(FORMAT) => {}
        Ok(format) if format > FORMAT => return Err(Refusal::Newer),
        _ => return Err(Refusal::Damaged),
    }
    check_ranges(parameters, |key| match state.params.get(key) {
        Some(&ParamValue::F32(value)) => Some(value),
        _ => None,
    })
}

/// A parameter would take any value as it comes, and a gain of 96 dB would play.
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
