//! Two things that the windowing library leaves undone on X11.

use nice_plug_egui::baseview::{HandlerError, WindowContext};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyPressEvent, MAP_NOTIFY_EVENT,
    MapNotifyEvent,
};

/// The space bar, on every keyboard that Linux drives.
const SPACE_KEYCODE: u8 = 65;

fn id(window: &WindowContext) -> Result<u32, HandlerError> {
    match window.window_handle()?.as_raw() {
        RawWindowHandle::Xlib(handle) => Ok(handle.window as u32),
        RawWindowHandle::Xcb(handle) => Ok(handle.window.get()),
        _ => Err(raw_window_handle::HandleError::NotSupported.into()),
    }
}

/// Keeps the window from staying blank in a host that takes its time to show it. This must come
/// before the window's thread handles its first event.
///
/// The library asks the X server when to draw, and waits for the answer before it asks again. But it
/// listens for answers only once the window is mapped. A repaint or a resize before then loses the
/// first answer, and nothing is ever drawn. So the window is told at once that it has been mapped,
/// which starts the listening and shows nothing.
pub fn expect_first_frame(window: &WindowContext) -> Result<(), HandlerError> {
    let (window, (connection, _)) = (id(window)?, x11rb::connect(None)?);
    let mapped = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        event: window,
        window,
        ..Default::default()
    };
    Ok(connection.send_event(false, window, EventMask::NO_EVENT, mapped)?.check()?)
}

/// Presses the space bar in the host. After a click the editor has the keyboard, and the library
/// passes no key on.
pub fn pass_space_on(window: &WindowContext) -> Result<(), HandlerError> {
    let (window, (connection, screen)) = (id(window)?, x11rb::connect(None)?);
    let (event, root) =
        (connection.query_tree(window)?.reply()?.parent, connection.setup().roots[screen].root);
    for (response_type, mask) in
        [(KEY_PRESS_EVENT, EventMask::KEY_PRESS), (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE)]
    {
        let key = KeyPressEvent {
            response_type,
            detail: SPACE_KEYCODE,
            root,
            event,
            same_screen: true,
            ..Default::default()
        };
        connection.send_event(true, event, mask, key)?.check()?;
    }
    Ok(())
}
