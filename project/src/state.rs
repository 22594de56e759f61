//! The state that a host stores for an instance. `docs/formats.md` describes it.
//!
//! A state is checked before any of it is loaded, so a damaged state changes nothing.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::head::SavedHead;
use crate::hidden_snapshot::HiddenSnapshot;
use crate::parameters::{Parameter, ParameterList, SavedValue};

/// Raise this when default values are no longer enough to load an older state.
const FORMAT: u32 = 1;

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct State {
    /// The version of Earfield that saved the state. Nothing reads it.
    #[serde(default)]
    pub version: String,
    pub params: BTreeMap<String, SavedValue>,
    /// Everything that is not a parameter, each as JSON text.
    pub fields: BTreeMap<String, String>,
}

/// Why a state was not loaded.
#[derive(Debug)]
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

impl State {
    pub fn new(parameters: &ParameterList) -> Self {
        let version = env!("CARGO_PKG_VERSION").into();
        Self { version, params: parameters.save(), fields: BTreeMap::new() }.with("format", &FORMAT)
    }

    /// The state with the field `name` set to `value`.
    pub fn with(mut self, name: &str, value: &impl Serialize) -> Self {
        self.fields.extend(serde_json::to_string(value).map(|text| (name.into(), text)));
        self
    }

    pub fn field<T: DeserializeOwned>(&self, name: &str) -> Result<T, Refusal> {
        Ok(serde_json::from_str(self.fields.get(name).ok_or(Refusal::Damaged)?)?)
    }

    /// As [`Self::with`], but leaves the field out if there is no `value`.
    pub fn with_optional(self, name: &str, value: Option<impl Serialize>) -> Self {
        if let Some(value) = value { self.with(name, &value) } else { self }
    }

    /// A field that a state may lack, and that then has its default.
    pub fn field_or_default<T: Default + DeserializeOwned>(
        &self,
        name: &str,
    ) -> Result<T, Refusal> {
        if self.fields.contains_key(name) { self.field(name) } else { Ok(T::default()) }
    }

    /// The checked field `snapshot`, if the state has one.
    pub fn hidden_snapshot(
        &self,
        parameters: &ParameterList,
    ) -> Result<Option<HiddenSnapshot>, Refusal> {
        let hidden: Option<_> = self.field_or_default("snapshot")?;
        check_snapshot(hidden.as_ref(), parameters).map(|()| hidden)
    }

    /// Checks the format, and the values for these `parameters`.
    pub fn check(&self, parameters: &ParameterList) -> Result<(), Refusal> {
        match self.field("format")? {
            FORMAT => {}
            format if format > FORMAT => return Err(Refusal::Newer),
            _ => return Err(Refusal::Damaged),
        }
        check_ranges(parameters, |parameter| match self.params.get(&parameter.id()) {
            Some(&SavedValue::F32(value)) => Some(value),
            _ => None,
        })
    }
}

/// Refuses a `value` outside its parameter's range. Parameters do not clamp, so a gain of 96 dB would play.
pub fn check_ranges(
    parameters: &ParameterList,
    value: impl Fn(&Parameter) -> Option<f32>,
) -> Result<(), Refusal> {
    let is_within = parameters.stored().all(|parameter| {
        let (low, high) = parameter.row.range().into_inner();
        value(parameter).is_none_or(|value| (low - 1e-3..=high + 1e-3).contains(&value))
    });
    is_within.then_some(()).ok_or(Refusal::Damaged)
}

pub fn check_snapshot(
    hidden: Option<&HiddenSnapshot>,
    parameters: &ParameterList,
) -> Result<(), Refusal> {
    let Some(HiddenSnapshot { settings, head_tone, .. }) = hidden else { return Ok(()) };
    if head_tone.is_some_and(|percent| !(0.0..=100.0).contains(&percent)) {
        return Err(Refusal::Damaged);
    }
    check_ranges(parameters, |parameter| settings.get(&parameter.id()).copied())
}

pub fn check_heads(heads: &SavedHead) -> Result<(), Refusal> {
    heads.open_sound().map_err(Refusal::Head)?;
    heads.open_all().map(drop).map_err(|cause| Refusal::Head(cause.to_string()))
}
