//! A real window with the plugin's editor in it.

mod vst3;
#[cfg(windows)]
mod win32;
#[cfg(unix)]
mod x11;

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiConfiguration, GuiSize, HostGuiImpl, PluginGui};
use clack_host::prelude::HostError;

pub use self::vst3::Vst3View;
#[cfg(windows)]
pub use self::win32::*;
#[cfg(unix)]
pub use self::x11::*;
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
        gui.create(&plugin, GuiConfiguration { api_type: WINDOW_TYPES.0, is_floating: false })?;
        gui.set_scale(&plugin, scale)?;
        let own_size = gui.get_size(&plugin).map(|size| (size.width as u16, size.height as u16));
        let (width, height) = size.or(own_size).context("the editor has no size")?;

        let window = EditorWindow::new((width, height))?;
        #[expect(unsafe_code, reason = "the plugin is given a bare window id")]
        // SAFETY: the window lives until `close_editor` has destroyed the editor.
        unsafe { gui.set_parent(&plugin, window.for_clap()) }?;
        if size.is_some() {
            gui.set_size(&plugin, GuiSize { width: width.into(), height: height.into() })?;
        }
        Ok(window)
    }

    /// The second half.
    pub fn show_editor(&mut self) -> Result<()> {
        Ok(self.extension::<PluginGui>()?.show(&self.plugin.plugin_handle())?)
    }

    /// Hides the editor, and leaves it in its window.
    pub fn hide_editor(&mut self) -> Result<()> {
        Ok(self.extension::<PluginGui>()?.hide(&self.plugin.plugin_handle())?)
    }

    /// Gives an open editor a new `scale`, and fits its `window` to the size that it then has.
    pub fn rescale_editor(&mut self, window: &mut EditorWindow, scale: f64) -> Result<()> {
        let gui: PluginGui = self.extension()?;
        let plugin = self.plugin.plugin_handle();
        gui.set_scale(&plugin, scale)?;
        let size = gui.get_size(&plugin).context("the editor has no size")?;
        window.resize((size.width as u16, size.height as u16))
    }

    /// Destroys the editor, and then its window.
    pub fn close_editor(&mut self, window: EditorWindow) -> Result<()> {
        self.extension::<PluginGui>()?.destroy(&self.plugin.plugin_handle());
        window.destroy()
    }
}
