//! Keeps the window from staying blank in a host that takes its time to show it.
//!
//! The windowing library asks the X server when to draw, and waits for the answer before it asks
//! again. But it listens for answers only once the window is mapped. A repaint or a resize before
//! then loses the first answer, and nothing is ever drawn. So the window is told at once that it
//! has been mapped, which starts the listening and shows nothing.

use nice_plug_egui::baseview::{HandlerError, WindowContext};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

/// To be called before the `window`'s thread handles its first event.
pub fn expect(window: &WindowContext) -> Result<(), HandlerError> {
    let window = match window.window_handle()?.as_raw() {
        RawWindowHandle::Xlib(handle) => handle.window as u32,
        RawWindowHandle::Xcb(handle) => handle.window.get(),
        _ => return Ok(()),
    };
    let mapped = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        sequence: 0,
        event: window,
        window,
        override_redirect: false,
    };
    let (connection, _) = x11rb::connect(None)?;
    Ok(connection.send_event(false, window, EventMask::NO_EVENT, mapped)?.check()?)
}
