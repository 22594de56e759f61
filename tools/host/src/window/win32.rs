//! The window on Windows.

#![expect(unsafe_code, reason = "Win32 is a C interface")]

use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use clack_extensions::gui::{GuiApiType, Window};
use vst3::Steinberg::{FIDString, kPlatformTypeHWND};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::HiDpi::SetProcessDpiAwareness;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// As CLAP and VST3 name this kind of window.
pub(crate) const WINDOW_TYPES: (GuiApiType, FIDString) = (GuiApiType::WIN32, kPlatformTypeHWND);

/// The host's side of an open editor, at the top left of the screen.
pub struct EditorWindow {
    pub(crate) id: HWND,
    /// In pixels.
    pub size: (u16, u16),
}

impl EditorWindow {
    pub(crate) fn new(size: (u16, u16)) -> Result<Self> {
        let (class, style) =
            (windows_sys::w!("STATIC"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN | NOTIFIES);
        let (width, height) = (size.0.into(), size.1.into());
        // SAFETY: the class is one of the system's, and all else may be null.
        let id = unsafe {
            CreateWindowExW(
                0,
                class,
                null(),
                style,
                0,
                0,
                width,
                height,
                null_mut(),
                null_mut(),
                null_mut(),
                null(),
            )
        };
        ensure!(!id.is_null(), "no window opened");
        Ok(Self { id, size })
    }

    pub(crate) fn for_clap(&self) -> Window<'static, 'static> {
        // SAFETY: the window outlives the editor in it.
        unsafe { Window::from_win32_hwnd(self.id) }
    }

    pub(crate) fn destroy(self) -> Result<()> {
        // SAFETY: the window is this thread's.
        ensure!(unsafe { DestroyWindow(self.id) } != 0, "the window did not close");
        Ok(())
    }

    /// Gives the host's window a new `size`, and tells the editor nothing.
    pub fn resize(&mut self, size: (u16, u16)) -> Result<()> {
        self.size = size;
        // SAFETY: the window is this thread's.
        let is_resized = unsafe { MoveWindow(self.id, 0, 0, size.0.into(), size.1.into(), 1) };
        ensure!(is_resized != 0, "the window kept its size");
        Ok(())
    }

    /// Shows or hides the host's window, and tells the editor nothing.
    pub fn set_visible(&self, is_visible: bool) -> Result<()> {
        // SAFETY: the window is this thread's.
        let is_now_visible = unsafe {
            ShowWindow(self.id, if is_visible { SW_SHOW } else { SW_HIDE });
            IsWindowVisible(self.id) != 0
        };
        ensure!(is_now_visible == is_visible, "the window stayed as it was");
        Ok(())
    }

    /// The size in pixels of the editor's own window.
    pub fn editor_size(&self) -> Result<(u16, u16)> {
        let mut rect = RECT::default();
        // SAFETY: the rectangle is ours to fill, and a missing window is only refused.
        let is_found = unsafe { GetClientRect(GetWindow(self.id, GW_CHILD), &mut rect) };
        ensure!(is_found != 0, "it is empty");
        Ok((rect.right as u16, rect.bottom as u16))
    }

    /// The next key that has reached the host's own window: its code, and never Ctrl. Until there is one it
    /// passes on some of the thread's messages, which is what runs the editor and its timers.
    pub fn next_key(&self) -> Result<Option<(u8, bool)>> {
        let mut message = MSG::default();
        // SAFETY: the message is ours to fill, and is passed on as it came.
        unsafe {
            for _ in 0..100 {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                    break;
                }
                if (message.hwnd, message.message) == (self.id, WM_KEYDOWN) {
                    return Ok(Some((message.wParam as u8, false)));
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
        Ok(None)
    }
}

/// Sets a `PROCESS_DPI_AWARENESS`. That works once, before the first window.
pub fn set_dpi_awareness(awareness: i32) -> Result<()> {
    // SAFETY: a wrong number is only refused.
    ensure!(unsafe { SetProcessDpiAwareness(awareness) } == 0, "the DPI awareness was refused");
    Ok(())
}

/// `SS_NOTIFY`, without which such a window lets clicks through.
const NOTIFIES: u32 = 0x100;
