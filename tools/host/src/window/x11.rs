//! A real X11 window with the plugin's editor in it.

use anyhow::{Context, Result};
use clack_extensions::gui::{
    GuiApiType, GuiConfiguration, GuiSize, HostGuiImpl, PluginGui, Window,
};
use clack_host::prelude::HostError;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, InputFocus, KeyButMask,
    PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::Instance;
use crate::requests::Requests;

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _was_destroyed: bool) {}
}

/// The host's side of an open editor, at the top left of the screen.
pub struct EditorWindow {
    connection: RustConnection,
    pub(crate) id: u32,
    /// In pixels.
    pub size: (u16, u16),
}

impl Instance {
    /// Opens the editor at a `scale`, and at a `size` in pixels if it is not to have its own.
    pub fn open_editor(&mut self, scale: f64, size: Option<(u16, u16)>) -> Result<EditorWindow> {
        let window = self.embed_editor(scale, size)?;
        self.show_editor()?;
        Ok(window)
    }

    /// The first half of [`Self::open_editor`], which leaves the window empty.
    pub fn embed_editor(&mut self, scale: f64, size: Option<(u16, u16)>) -> Result<EditorWindow> {
        let gui: PluginGui = self.extension()?;
        let plugin = self.plugin.plugin_handle();
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        gui.set_scale(&plugin, scale)?;
        let own_size = gui.get_size(&plugin).map(|size| (size.width as u16, size.height as u16));
        let (width, height) = size.or(own_size).context("the editor has no size")?;

        let window = EditorWindow::new((width, height))?;
        #[expect(unsafe_code, reason = "the plugin is given a bare window id")]
        // SAFETY: the window lives until `close_editor` has destroyed the editor.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(window.id.into())) }?;
        if size.is_some() {
            gui.set_size(&plugin, GuiSize { width: width.into(), height: height.into() })?;
        }
        Ok(window)
    }

    /// The second half.
    pub fn show_editor(&mut self) -> Result<()> {
        Ok(self.extension::<PluginGui>()?.show(&self.plugin.plugin_handle())?)
    }

    /// Destroys the editor, and then its window.
    pub fn close_editor(&mut self, window: EditorWindow) -> Result<()> {
        self.extension::<PluginGui>()?.destroy(&self.plugin.plugin_handle());
        Ok(window.connection.destroy_window(window.id)?.check()?)
    }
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
