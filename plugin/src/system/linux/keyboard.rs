//! Takes keyboard focus on a click, and gives the host the keys that the editor has no use for.
//!
//! The windowing library requests focus once, on the click. If that click also activates the host's window, the window
//! manager and the host's toolkit move focus again a moment later, and typing would trigger the host's shortcuts. So
//! for a short while we take focus back.

use std::collections::BTreeSet;
use std::error::Error;
use std::time::{Duration, Instant};

use egui::{Key, Modifiers};
use raw_window_handle::HasWindowHandle;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, KeyButMask, KeyPressEvent,
};

use super::x11::X11Window;

const HOLD_AFTER_CLICK: Duration = Duration::from_secs(1);
/// Set in the type of an event that a program has sent, such as a key that the host hands back.
const SENT: u8 = 0x80;
const F1_TO_F35: std::ops::RangeInclusive<u32> = 0xffbe..=0xffe0;

pub struct Keyboard {
    window: X11Window,
    last_click: Option<Instant>,
    /// The codes of the keys that the host has seen go down, and must see come up.
    passed_on: BTreeSet<u8>,
    /// Whether a field or a menu had keyboard focus after the last frame.
    pub was_busy: bool,
}

/// Makes sure that a new editor `window` draws, and takes over its keys. If this fails the window still opens, but may
/// stay blank in a host that is slow to show it.
pub fn adopt(window: &impl HasWindowHandle) -> Option<Keyboard> {
    let window = X11Window::connect(window).ok()?;
    _ = window.expect_first_frame();
    // The library drops a key's code, and the keys that egui has no name for.
    let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
    let attributes = ChangeWindowAttributesAux::new().event_mask(keys);
    window.connection.change_window_attributes(window.id, &attributes).ok()?.check().ok()?;
    Some(Keyboard { window, last_click: None, passed_on: BTreeSet::new(), was_busy: false })
}

impl Keyboard {
    /// Called after each frame. Every key, click and loss of focus causes a frame.
    pub fn follow(
        &mut self,
        egui: &egui::Context,
        is_typing: bool,
        mut uses_key: impl FnMut(Key, Modifiers) -> bool,
    ) -> Result<(), Box<dyn Error>> {
        // This round trip also ensures that every key event of this frame has arrived.
        let focus = self.window.connection.get_input_focus()?.reply()?.focus;
        while let Some(event) = self.window.connection.poll_for_event()? {
            match event {
                Event::KeyPress(key) if key.response_type & SENT == 0 => {
                    let (symbol, modifiers) = (self.symbol(key.detail)?, modifiers(key.state));
                    let is_used = match is_typing {
                        true => is_for_typing(symbol, modifiers),
                        false => named(symbol).is_some_and(|key| uses_key(key, modifiers)),
                    };
                    if !is_used {
                        self.passed_on.insert(key.detail);
                        self.pass_on(key, EventMask::KEY_PRESS)?;
                    }
                }
                Event::KeyRelease(key) if self.passed_on.remove(&key.detail) => {
                    self.pass_on(key, EventMask::KEY_RELEASE)?;
                }
                _ => {}
            }
        }
        self.hold_focus(egui, focus)
    }

    fn hold_focus(&mut self, egui: &egui::Context, focus: u32) -> Result<(), Box<dyn Error>> {
        let (is_click, has_pointer) =
            egui.input(|input| (input.pointer.any_pressed(), input.pointer.has_pointer()));
        if is_click {
            self.last_click = Some(Instant::now());
        }
        if self.last_click.is_none_or(|time| time.elapsed() > HOLD_AFTER_CLICK) {
            return Ok(());
        }
        egui.request_repaint_after(HOLD_AFTER_CLICK / 20);
        let window = &self.window;
        // A dialog that the click has opened keeps focus, and so does what the user clicks next.
        if focus != window.id
            && (is_click
                || has_pointer && window.top_level(focus)? == window.top_level(window.id)?)
        {
            window
                .connection
                .set_input_focus(InputFocus::PARENT, window.id, CURRENT_TIME)?
                .check()?;
        }
        Ok(())
    }

    /// The X keysym of a key, without its modifiers.
    fn symbol(&self, code: u8) -> Result<u32, Box<dyn Error>> {
        let mapping = self.window.connection.get_keyboard_mapping(code, 1)?.reply()?;
        Ok(mapping.keysyms.first().copied().unwrap_or(0))
    }

    fn pass_on(&self, key: KeyPressEvent, mask: EventMask) -> Result<(), Box<dyn Error>> {
        let event = self.window.parent()?;
        let key = KeyPressEvent { event, child: x11rb::NONE, ..key };
        Ok(self.window.connection.send_event(true, event, mask, key)?.check()?)
    }
}

fn modifiers(state: KeyButMask) -> Modifiers {
    let ctrl = state.contains(KeyButMask::CONTROL);
    let (alt, shift) = (state.contains(KeyButMask::MOD1), state.contains(KeyButMask::SHIFT));
    Modifiers { alt, ctrl, shift, mac_cmd: false, command: ctrl }
}

fn named(symbol: u32) -> Option<Key> {
    match symbol {
        0x20..=0x7e => Key::from_name(char::from_u32(symbol)?.encode_utf8(&mut [0; 4])),
        0xff08 => Some(Key::Backspace),
        0xff09 => Some(Key::Tab),
        0xff50 => Some(Key::Home),
        0xff51 => Some(Key::ArrowLeft),
        0xff52 => Some(Key::ArrowUp),
        0xff53 => Some(Key::ArrowRight),
        0xff54 => Some(Key::ArrowDown),
        0xff57 => Some(Key::End),
        0xffff => Some(Key::Delete),
        _ => None,
    }
}

/// Whether a text field has a use for the key.
fn is_for_typing(symbol: u32, modifiers: Modifiers) -> bool {
    use Key::*;
    match modifiers.ctrl {
        true => matches!(
            named(symbol),
            Some(A | C | V | X | Y | Z | Backspace | Delete | Home | End | ArrowLeft | ArrowRight)
        ),
        false => !F1_TO_F35.contains(&symbol),
    }
}
