//! The editor's X11 window, through a connection of our own.

use std::error::Error;

use raw_window_handle::{HandleError, HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent, MapState,
};
use x11rb::rust_connection::RustConnection;

pub struct X11Window {
    pub connection: RustConnection,
    pub id: u32,
}

impl X11Window {
    pub fn connect(window: &impl HasWindowHandle) -> Result<Self, Box<dyn Error>> {
        let id = match window.window_handle()?.as_raw() {
            RawWindowHandle::Xlib(handle) => handle.window as u32,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return Err(HandleError::NotSupported.into()),
        };
        Ok(Self { connection: x11rb::connect(None)?.0, id })
    }

    /// Keeps the window from staying blank in a host that takes its time to show it. This must come
    /// before the window's thread handles its first event.
    ///
    /// The library asks the X server when to draw, and waits for the answer before it asks again. But
    /// it listens for answers only once the window is mapped. A repaint or a resize before then loses
    /// the first answer, and nothing is ever drawn. So the window is told at once that it has been
    /// mapped, which starts the listening and shows nothing.
    pub fn expect_first_frame(&self) -> Result<(), Box<dyn Error>> {
        let mapped = MapNotifyEvent {
            response_type: MAP_NOTIFY_EVENT,
            event: self.id,
            window: self.id,
            ..Default::default()
        };
        Ok(self.connection.send_event(false, self.id, EventMask::NO_EVENT, mapped)?.check()?)
    }

    /// False if the window or any ancestor is unmapped or gone.
    pub fn is_visible(&self) -> bool {
        let attributes = || self.connection.get_window_attributes(self.id).ok()?.reply().ok();
        attributes().is_some_and(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    pub fn parent(&self) -> Result<u32, Box<dyn Error>> {
        Ok(self.connection.query_tree(self.id)?.reply()?.parent)
    }

    /// The outermost ancestor of `window` below the root window.
    pub fn top_level(&self, mut window: u32) -> Result<u32, Box<dyn Error>> {
        loop {
            let tree = self.connection.query_tree(window)?.reply()?;
            if tree.parent == tree.root || tree.parent == x11rb::NONE {
                return Ok(window);
            }
            window = tree.parent;
        }
    }
}
