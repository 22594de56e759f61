//! Saved state: the framework's JSON of every parameter, and a format version of our own.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use crate::head::SavedHead;
use crate::host::ParameterList;
use crate::params::{FORMAT, Parameters, Ports};

/// Prepares a state for loading. One that cannot be loaded whole is emptied, so that it changes
/// nothing, and is left holding only the reason.
pub fn admit(state: &mut PluginState) {
    if let Err(cause) = check(state) {
        let refusal = format!("The saved state was not loaded: {cause}.");

        state.params.clear();
        state.fields =
            [("head".into(), serde_json::json!({ "name": "", "refusal": refusal }).to_string())]
                .into();
    }
}

fn check(state: &mut PluginState) -> Result<(), String> {
    let damaged = || "it is damaged".to_owned();
    match state.fields.remove("format").and_then(|text| text.parse::<u32>().ok()) {
        Some(FORMAT) => {}
        Some(format) if format > FORMAT => {
            return Err("it is from a newer version of Earfield".into());
        }
        _ => return Err(damaged()),
    }
    let field = |name: &str| state.fields.get(name).map_or("", String::as_str);
    let has_names = serde_json::from_str::<BTreeMap<usize, String>>(field("names")).is_ok();
    if !is_within_ranges(state)
        || !has_names
        || serde_json::from_str::<Ports>(field("ports")).is_err()
    {
        return Err(damaged());
    }
    let head: SavedHead = serde_json::from_str(field("head")).map_err(|_| damaged())?;
    head.open_all().map(drop).map_err(|cause| format!("its head does not open ({cause})"))
}

/// The framework would take any value as it comes, and a gain of 96 dB would play.
fn is_within_ranges(state: &PluginState) -> bool {
    let parameters = ParameterList::new(Arc::new(Parameters::new(&Arc::default())));
    parameters.all().iter().all(|parameter| match state.params.get(&parameter.key) {
        Some(ParamValue::F32(value)) => {
            (parameter.plain(0.0) - 1e-3..=parameter.plain(1.0) + 1e-3).contains(value)
        }
        _ => true,
    })
}
