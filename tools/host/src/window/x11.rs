//! The window on X11.

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, Window};
use vst3::Steinberg::{FIDString, kPlatformTypeX11EmbedWindowID};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat,
    InputFocus, KeyButMask, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// As CLAP and VST3 name this kind of window.
pub(crate) const WINDOW_TYPES: (GuiApiType, FIDString) =
    (GuiApiType::X11, kPlatformTypeX11EmbedWindowID);

/// The host's side of an open editor, at the top left of the screen.
pub struct EditorWindow {
    connection: RustConnection,
    pub(crate) id: u32,
    /// In pixels.
    pub size: (u16, u16),
}

impl EditorWindow {
    pub(crate) fn new((width, height): (u16, u16)) -> Result<Self> {
        let (connection, screen) = x11rb::connect(None)?;
        let (id, root) = (connection.generate_id()?, connection.setup().roots[screen].root);
        connection.create_window(
            0,
            id,
            root,
            0,
            0,
            width,
            height,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &CreateWindowAux::new().event_mask(EventMask::KEY_PRESS),
        )?;
        connection.map_window(id)?.check()?;
        Ok(Self { connection, id, size: (width, height) })
    }

    pub(crate) fn for_clap(&self) -> Window<'static, 'static> {
        Window::from_x11_handle(self.id.into())
    }

    pub(crate) fn destroy(self) -> Result<()> {
        Ok(self.connection.destroy_window(self.id)?.check()?)
    }

    /// Gives the host's window a new `size`, and tells the editor nothing.
    pub fn resize(&mut self, size: (u16, u16)) -> Result<()> {
        self.size = size;
        let change = ConfigureWindowAux::new().width(u32::from(size.0)).height(u32::from(size.1));
        Ok(self.connection.configure_window(self.id, &change)?.check()?)
    }

    /// Maps or unmaps the host's window, and tells the editor nothing.
    pub fn set_visible(&self, is_visible: bool) -> Result<()> {
        let request = match is_visible {
            true => self.connection.map_window(self.id),
            false => self.connection.unmap_window(self.id),
        };
        Ok(request?.check()?)
    }

    /// The next key that has reached the host's own window: its code, and whether Ctrl was down.
    pub fn next_key(&self) -> Result<Option<(u8, bool)>> {
        Ok(match self.connection.poll_for_event()? {
            Some(Event::KeyPress(key)) => {
                Some((key.detail, key.state.contains(KeyButMask::CONTROL)))
            }
            _ => None,
        })
    }

    /// Gives the keyboard to the host's own window, as its toolkit does on being activated.
    pub fn take_keyboard(&self) -> Result<()> {
        Ok(self
            .connection
            .set_input_focus(InputFocus::PARENT, self.id, x11rb::CURRENT_TIME)?
            .check()?)
    }

    /// Whether the editor inside has the keyboard.
    pub fn is_editor_focused(&self) -> Result<bool> {
        let focus = self.connection.get_input_focus()?.reply()?.focus;
        Ok(self.connection.query_tree(self.id)?.reply()?.children.contains(&focus))
    }

    /// The size in pixels of the editor's own window.
    pub fn editor_size(&self) -> Result<(u16, u16)> {
        let children = self.connection.query_tree(self.id)?.reply()?.children;
        let geometry =
            self.connection.get_geometry(*children.first().context("it is empty")?)?.reply()?;
        Ok((geometry.width, geometry.height))
    }

    /// What is on the screen: red, green and blue, row by row.
    pub fn pixels(&self) -> Result<Vec<[u8; 3]>> {
        let image = self
            .connection
            .get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, self.size.0, self.size.1, u32::MAX)?
            .reply()?;
        Ok(image
            .data
            .as_chunks()
            .0
            .iter()
            .map(|&[blue, green, red, _]| [red, green, blue])
            .collect())
    }
}

/// Sets the scale of the whole screen, as a desktop does.
pub fn set_desktop_dpi(dpi: u32) -> Result<()> {
    let (connection, screen) = x11rb::connect(None)?;
    let (root, text) = (connection.setup().roots[screen].root, format!("Xft.dpi:\t{dpi}\n"));
    let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
    Ok(connection
        .change_property8(PropMode::REPLACE, root, name, kind, text.as_bytes())?
        .check()?)
}
