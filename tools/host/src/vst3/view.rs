//! Opening and closing a VST3 plugin's editor.

use std::ptr::null_mut;

use anyhow::{Context, Result};
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::Vst3;
use super::com::lend;
use crate::{EditorWindow, WINDOW_TYPES};

impl Vst3 {
    /// Opens the editor at its own size for `scale`. A view that `is_reused` is the last one; otherwise
    /// that is asked for its size, and lives until the new one is open.
    pub fn open_editor(&mut self, scale: f32, is_reused: bool) -> Result<EditorWindow> {
        self.open_view(scale, is_reused, None)
    }

    /// The same, at a `wanted_size` in pixels if it is not to have its own.
    pub(crate) fn open_view(
        &mut self,
        scale: f32,
        is_reused: bool,
        wanted_size: Option<(u16, u16)>,
    ) -> Result<EditorWindow> {
        // SAFETY: a new view is counted.
        let create = || unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) };
        let view = self
            .view
            .clone()
            .filter(|_| is_reused)
            .or_else(create)
            .context("there is no editor")?;
        let scaling = view.cast::<IPlugViewContentScaleSupport>().context("it cannot be scaled")?;
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        if let Some(last) = &self.view {
            checked!(last.getSize(&mut size));
        }
        checked!(view.setFrame(lend(&self.frame)));
        checked!(scaling.setContentScaleFactor(scale));
        checked!(view.getSize(&mut size));
        if let Some((width, height)) = wanted_size {
            (size.right, size.bottom) = (width.into(), height.into());
            checked!(view.onSize(&mut size));
        }
        let window = EditorWindow::new((size.right as u16, size.bottom as u16))?;
        checked!(view.attached(window.id as usize as *mut _, WINDOW_TYPES.1));
        self.view = Some(view);
        Ok(window)
    }

    /// Takes the editor out of its window, and keeps the view.
    pub fn close_editor(&self, _window: EditorWindow) -> Result<()> {
        let view = self.view.as_ref().context("there is no editor")?;
        checked!(view.removed());
        checked!(view.setFrame(null_mut()));
        Ok(())
    }
}
