//! Asks Windows whether the editor's window is visible.

use std::error::Error;

use raw_window_handle::{HandleError, HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GA_ROOT, GetAncestor, IsIconic, IsWindowVisible,
};

/// A window handle, usable on any thread.
pub struct NativeWindow(isize);

impl NativeWindow {
    pub fn connect(window: &impl HasWindowHandle) -> Result<Self, Box<dyn Error>> {
        match window.window_handle()?.as_raw() {
            RawWindowHandle::Win32(handle) => Ok(Self(handle.hwnd.get())),
            _ => Err(HandleError::NotSupported.into()),
        }
    }

    /// False if the window or any ancestor is hidden, minimised or gone.
    pub fn is_visible(&self) -> bool {
        let window = self.0 as HWND;
        // SAFETY: these calls only read, and fail on a stale handle. None sends a message, so none waits for the
        // window's thread.
        unsafe { IsWindowVisible(window) != 0 && IsIconic(GetAncestor(window, GA_ROOT)) == 0 }
    }
}
