//! The CLAP extension `cockos.reaper_extension`.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use clack_host::extensions::prelude::*;

use super::InTab;

#[derive(Clone, Copy)]
pub struct ReaperExtension;

/// Reaper's `reaper_plugin_info_t`.
#[repr(C)]
struct PluginInfo {
    version: c_int,
    main_window: usize,
    register: extern "C" fn(*const c_char, *mut c_void) -> c_int,
    get_function: unsafe extern "C" fn(*const c_char) -> *mut c_void,
}

// SAFETY: the identifier is the one under which Reaper gives this structure.
unsafe impl Extension for ReaperExtension {
    const IDENTIFIERS: &[&CStr] = &[c"cockos.reaper_extension"];
    type ExtensionSide = HostExtensionSide;

    unsafe fn from_raw(_: RawExtension<HostExtensionSide>) -> Self {
        Self
    }
}

// SAFETY: as above.
unsafe impl<H> ExtensionImplementation<H> for ReaperExtension
where
    for<'a> H: HostHandlers<Shared<'a>: InTab>,
{
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&PluginInfo {
            version: 0x20E,
            main_window: 0,
            register: refuse_registration,
            get_function: get_function::<H>,
        });
}

extern "C" fn refuse_registration(_: *const c_char, _: *mut c_void) -> c_int {
    0
}

/// # Safety
///
/// `name` must be a C string.
unsafe extern "C" fn get_function<H>(name: *const c_char) -> *mut c_void
where
    for<'a> H: HostHandlers<Shared<'a>: InTab>,
{
    // SAFETY: the caller vouches for it.
    match unsafe { CStr::from_ptr(name) } {
        name if name == c"clap_get_reaper_context" => get_context::<H> as *mut c_void,
        name => super::function(name),
    }
}

/// # Safety
///
/// `host` must be the one that the plugin was given.
unsafe extern "C" fn get_context<H>(host: *const clap_host, kind: c_int) -> *mut c_void
where
    for<'a> H: HostHandlers<Shared<'a>: InTab>,
{
    let parent = |host: &HostWrapper<H>| Ok(super::parent(host.shared(), kind as u32));
    // SAFETY: the caller vouches for it.
    unsafe { HostWrapper::handle(host, parent) }.unwrap_or(null_mut())
}
