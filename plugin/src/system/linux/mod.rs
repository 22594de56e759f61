//! Editor windows, timers and library entry points on Linux, with X11.

mod keyboard;
mod thread;
mod timer;
mod x11;

use std::ffi::c_void;

pub use clap_sys::ext::gui::CLAP_WINDOW_API_X11 as CLAP_WINDOW_API;
use clap_sys::ext::gui::{clap_window, clap_window_handle};
pub use vst3::Steinberg::kPlatformTypeX11EmbedWindowID as VST3_WINDOW_TYPE;

pub use self::keyboard::{Keyboard, adopt};
pub use self::thread::WindowThread;
pub use self::timer::MainThreadTimer;
pub use self::x11::X11Window as NativeWindow;

/// A VST3 host's `window`, as CLAP would give it.
///
/// # Safety
///
/// `window` is the id of an X11 window that exists for as long as the result is in use.
pub unsafe fn clap_parent(window: *mut c_void) -> clap_window {
    clap_window { api: CLAP_WINDOW_API.as_ptr(), specific: clap_window_handle { x11: window as _ } }
}

/// The editor's initial scale, if the editor sets its own. On X11 the windowing library sets the scale.
pub fn own_scale() -> Option<f64> {
    None
}

/// A linker flag already does this: see `build.rs`.
pub fn keep_library_loaded() {}

#[unsafe(export_name = "ModuleEntry")]
extern "C" fn vst3_enter(_library: *mut c_void) -> bool {
    true
}

#[unsafe(export_name = "ModuleExit")]
extern "C" fn vst3_exit() -> bool {
    true
}
