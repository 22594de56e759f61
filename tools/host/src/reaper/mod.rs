//! Reaper's own calls, which tell a plugin its project, its track's number and why a state is being loaded.

#![expect(unsafe_code, reason = "they are C and C++ interfaces")]

pub mod clap;
pub mod vst3;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null_mut, without_provenance_mut};
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::SeqCst};

use crate::profile::Tab;
use crate::reason::Reason;

/// `__fx_loadstate_ctx`. As in Reaper, the process has one, and a plugin may keep its address.
static LOAD_CONTEXT: AtomicU8 = AtomicU8::new(0);

/// An object that the host has for each instance.
pub trait InTab {
    fn tab(&self) -> Tab;
    fn track(&self) -> &MediaTrack;
}

/// The track that an instance is on.
#[derive(Default)]
pub struct MediaTrack {
    /// From 1. It is 0, Reaper's "not found", until a test has placed the track.
    pub number: AtomicUsize,
}

/// Runs `load`, while Reaper's calls give the `reason` for it.
pub fn while_loading<T>(tab: Tab, reason: Reason, load: impl FnOnce() -> T) -> T {
    if !tab.profile.has_reaper_api {
        return load();
    }
    LOAD_CONTEXT.store(reason.reaper_letter(), SeqCst);
    let result = load();
    LOAD_CONTEXT.store(0, SeqCst);
    result
}

/// The track or the project of an `instance`, as a pointer that a plugin can only compare or hand back.
fn parent(instance: &impl InTab, kind: u32) -> *mut c_void {
    const TRACK: u32 = 1;
    const PROJECT: u32 = 3;
    match kind {
        TRACK => std::ptr::from_ref(instance.track()).cast_mut().cast(),
        PROJECT => without_provenance_mut(instance.tab().number << 12),
        _ => null_mut(),
    }
}

/// The function of Reaper's API that is called `name`, or null.
fn function(name: &CStr) -> *mut c_void {
    match name.to_bytes() {
        b"get_config_var" => get_config_var as *mut c_void,
        b"GetMediaTrackInfo_Value" => get_track_value as *mut c_void,
        _ => null_mut(),
    }
}

/// # Safety
///
/// `track` must be what [`parent`] gave for an instance that still lives, and `name` a C string.
unsafe extern "C" fn get_track_value(track: *const MediaTrack, name: *const c_char) -> f64 {
    // SAFETY: the caller vouches for both.
    let (track, name) = unsafe { (&*track, CStr::from_ptr(name)) };
    if name == c"IP_TRACKNUMBER" { track.number.load(SeqCst) as f64 } else { 0.0 }
}

/// # Safety
///
/// `name` must be a C string, and `size` null or writable.
unsafe extern "C" fn get_config_var(name: *const c_char, size: *mut c_int) -> *mut c_void {
    // SAFETY: the caller vouches for both.
    let (name, size) = unsafe { (CStr::from_ptr(name), size.as_mut()) };
    let is_known = name == c"__fx_loadstate_ctx";
    if let Some(size) = size {
        *size = is_known.into();
    }
    if is_known { LOAD_CONTEXT.as_ptr().cast() } else { null_mut() }
}
