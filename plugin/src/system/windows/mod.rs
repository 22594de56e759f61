//! Editor windows, timers and library entry points on Windows.

mod keyboard;
mod timer;
mod window;

use std::ffi::c_void;
use std::ptr::null_mut;

pub use clap_sys::ext::gui::CLAP_WINDOW_API_WIN32 as CLAP_WINDOW_API;
use clap_sys::ext::gui::{clap_window, clap_window_handle};
pub use vst3::Steinberg::kPlatformTypeHWND as VST3_WINDOW_TYPE;
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::UI::HiDpi::GetDpiForSystem;
use windows_sys::Win32::UI::WindowsAndMessaging::USER_DEFAULT_SCREEN_DPI;

pub use self::keyboard::{Keyboard, adopt};
pub use self::timer::MainThreadTimer;
pub use self::window::NativeWindow;

/// A VST3 host's `window`, as CLAP would give it.
///
/// # Safety
///
/// `window` is an `HWND` that exists for as long as the result is in use.
pub unsafe fn clap_parent(window: *mut c_void) -> clap_window {
    clap_window { api: CLAP_WINDOW_API.as_ptr(), specific: clap_window_handle { win32: window } }
}

/// A window lives on the host's main thread, so there is no thread to wait for.
#[derive(Default)]
pub struct WindowThread(());

impl WindowThread {
    pub fn enter(&self) {}

    pub fn wait(&self) {}
}

/// The scale that the editor starts with. It is 1 in a host that leaves scaling to Windows.
pub fn own_scale() -> Option<f64> {
    // SAFETY: the call has no preconditions.
    Some(f64::from(unsafe { GetDpiForSystem() }) / f64::from(USER_DEFAULT_SCREEN_DPI))
}

/// Pins the DLL, since a thread that shows a dialog or frees a renderer may outlive the last instance.
pub fn keep_library_loaded() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is any address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, keep_library_loaded as *const u16, &mut null_mut()) };
}

#[unsafe(export_name = "InitDll")]
extern "system" fn vst3_enter() -> bool {
    true
}

#[unsafe(export_name = "ExitDll")]
extern "system" fn vst3_exit() -> bool {
    true
}
