//! Gives the host the keys that the editor has no use for. The windowing library would swallow every key.

use std::error::Error;

use egui::{Event, Key, Modifiers};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP};

/// A key message's flags: a repeat count of 1, and for a release also that the key was down.
const PRESSED: isize = 1;
const RELEASED: isize = 0xc000_0001;

pub struct Keyboard {
    window: isize,
    /// Whether a field or a menu had keyboard focus after the last frame.
    pub was_busy: bool,
}

/// Takes over the keys of a new editor `window`.
pub fn adopt(window: &impl HasWindowHandle) -> Option<Keyboard> {
    let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else { return None };
    Some(Keyboard { window: handle.hwnd.get(), was_busy: false })
}

impl Keyboard {
    /// Called after each frame.
    pub fn follow(
        &mut self,
        egui: &egui::Context,
        is_typing: bool,
        mut uses_key: impl FnMut(Key, Modifiers) -> bool,
    ) -> Result<(), Box<dyn Error>> {
        for event in egui.input(|input| input.events.clone()) {
            if let Event::Key { key, pressed, modifiers, .. } = event
                && let Some(code) =
                    virtual_key(key).filter(|_| !is_typing && !uses_key(key, modifiers))
            {
                let (message, flags) =
                    if pressed { (WM_KEYDOWN, PRESSED) } else { (WM_KEYUP, RELEASED) };
                // SAFETY: these messages hold no pointers, and a stale window handle only makes the call fail.
                unsafe { PostMessageW(GetParent(self.window as _), message, code.into(), flags) };
            }
        }
        Ok(())
    }
}

fn virtual_key(key: Key) -> Option<u8> {
    match (key, key.name().as_bytes()) {
        (Key::Space, _) => Some(b' '),
        (Key::Enter, _) => Some(b'\r'),
        (_, &[character]) => character.is_ascii_alphanumeric().then_some(character),
        _ => None,
    }
}
