//! Linux, with X11.

mod keyboard;
mod thread;
mod timer;
mod x11;

use std::ffi::c_void;

pub use clap_sys::ext::gui::CLAP_WINDOW_API_X11 as CLAP_WINDOW_API;
use clap_sys::ext::gui::{clap_window, clap_window_handle};
use raw_window_handle::HasWindowHandle;
pub use vst3::Steinberg::kPlatformTypeX11EmbedWindowID as VST3_WINDOW_TYPE;

pub use self::keyboard::Keyboard;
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

/// Mends a new editor `window`, and takes over its keys. Without this it still opens, and in a quick host it draws.
pub fn adopt(window: &impl HasWindowHandle) -> Option<Keyboard> {
    let window = NativeWindow::connect(window).ok()?;
    _ = window.expect_first_frame();
    Keyboard::new(window).ok()
}

/// The scale that the editor starts with, where it sets the scale itself. Here the windowing library does.
pub fn own_scale() -> Option<f64> {
    None
}

/// The linker has seen to it: see `build.rs`.
pub fn keep_library_loaded() {}

#[unsafe(export_name = "ModuleEntry")]
extern "C" fn vst3_enter(_library: *mut c_void) -> bool {
    true
}

#[unsafe(export_name = "ModuleExit")]
extern "C" fn vst3_exit() -> bool {
    true
}
