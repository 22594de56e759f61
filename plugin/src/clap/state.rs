//! Saving and loading, through CLAP's streams.

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::ext::state_context::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use earfield_project::scene::Purpose;

use super::Adapter;
use crate::stream::{HostStream, read_state, write_state};

pub static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
pub static STATE_CONTEXT: clap_plugin_state_context =
    clap_plugin_state_context { save: Some(save_in_context), load: Some(load_in_context) };

/// Ignores the context, since a host may load the state in a different context.
unsafe extern "C" fn save_in_context(
    plugin: *const clap_plugin,
    stream: *const clap_ostream,
    _: u32,
) -> bool {
    // SAFETY: both functions have the same contract.
    unsafe { save(plugin, stream) }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host's stream is valid for this call.
    let Some(stream) = (unsafe { stream.as_ref() }) else { return false };
    let write = |bytes: &[u8]| {
        call!(stream.write(stream, bytes.as_ptr().cast(), bytes.len() as u64)).unwrap_or(-1)
    };
    // SAFETY: the host passes a live plugin.
    let Some(state) = unsafe { Adapter::of(plugin) }.instance.save() else { return false };
    write_state(&state, HostStream(write))
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: both functions have the same contract.
    unsafe { load_in_context(plugin, stream, 0) }
}

unsafe extern "C" fn load_in_context(
    plugin: *const clap_plugin,
    stream: *const clap_istream,
    context: u32,
) -> bool {
    let purpose = match context {
        CLAP_STATE_CONTEXT_FOR_PRESET => Purpose::Preset,
        CLAP_STATE_CONTEXT_FOR_DUPLICATE => Purpose::Duplicate,
        CLAP_STATE_CONTEXT_FOR_PROJECT => Purpose::Project,
        _ => Purpose::Unknown,
    };
    // SAFETY: the host's stream is valid for this call.
    let Some(stream) = (unsafe { stream.as_ref() }) else { return false };
    let read = |bytes: &mut [u8]| {
        call!(stream.read(stream, bytes.as_mut_ptr().cast(), bytes.len() as u64)).unwrap_or(-1)
    };
    let state = read_state(HostStream(read));
    // SAFETY: the host passes a live plugin.
    state.map(|state| unsafe { Adapter::of(plugin) }.instance.load(state, purpose)).is_some()
}
