//! Saved state: the framework's JSON of every parameter, and a format version of our own.

use nice_plug::prelude::*;

/// Raised when an old state needs more than its defaults to open whole. [`admit`] then migrates it.
pub const FORMAT: u32 = 1;

/// Prepares a state for loading. One that this version cannot understand is emptied, so that it
/// changes nothing.
pub fn admit(state: &mut PluginState) {
    let format = state.fields.remove("format").and_then(|text| text.parse::<u32>().ok());
    if format != Some(FORMAT) {
        eprintln!("Earfield: this state is damaged or from a newer version, and was not loaded");
        state.params.clear();
        state.fields.clear();
    }
}
