//! A VST3 view that is opened step by step, since hosts take the steps in different orders.

#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

use std::cell::Cell;

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::{EditorWindow, WINDOW_TYPES};
use crate::{HostCall, Vst3};

/// Holds the size that the view has last asked for.
struct Frame(Cell<Option<(u16, u16)>>);

impl Class for Frame {
    type Interfaces = (IPlugFrame,);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin's view and size are good for this call.
        unsafe {
            self.0.set(size.as_ref().map(width_and_height));
            ComRef::from_raw(view).map_or(kInvalidArgument, |view| view.onSize(size))
        }
    }
}

fn width_and_height(rect: &ViewRect) -> (u16, u16) {
    ((rect.right - rect.left) as u16, (rect.bottom - rect.top) as u16)
}

/// It must be dropped before its plugin.
pub struct Vst3View {
    view: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
}

impl Vst3View {
    /// A view that is in no window yet.
    pub fn new(plugin: &Vst3) -> Result<Self> {
        // SAFETY: a new view is counted.
        let view = unsafe { ComPtr::from_raw(plugin.controller.createView(ViewType::kEditor)) };
        let (view, frame) = (view.context("no editor")?, ComWrapper::new(Frame(Cell::new(None))));
        let pointer = frame.as_com_ref::<IPlugFrame>().context("no frame")?.as_ptr();
        // SAFETY: the plugin counts the frame.
        ensure!(unsafe { view.setFrame(pointer) } == kResultOk, "the frame was refused");
        Ok(Self { view, frame })
    }

    /// In pixels.
    pub fn size(&self) -> Result<(u16, u16)> {
        let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: the pointer is good for the call.
        ensure!(unsafe { self.view.getSize(&mut rect) } == kResultOk, "the view has no size");
        Ok(width_and_height(&rect))
    }

    /// Tells the view its `scale`. Gives the size that the view asks for in answer, if it does.
    pub fn set_scale(&self, scale: f32) -> Result<Option<(u16, u16)>> {
        let scaling =
            self.view.cast::<IPlugViewContentScaleSupport>().context("it has no scale")?;
        // SAFETY: the view is counted.
        ensure!(unsafe { scaling.setContentScaleFactor(scale) } == kResultOk, "scale refused");
        Ok(self.frame.0.take())
    }

    /// Puts the view in a new window of the view's own size.
    pub fn attach(&self) -> Result<EditorWindow> {
        let window = EditorWindow::new(self.size()?)?;
        // SAFETY: the window lives until `remove` has taken the view out.
        let attach = || unsafe { self.view.attached(window.id as usize as *mut _, WINDOW_TYPES.1) };
        ensure!(HostCall::Other("attached").make(attach) == kResultOk, "the view was not attached");
        Ok(window)
    }

    /// Takes the view out of its `window`, and destroys the window.
    pub fn remove(&self, window: EditorWindow) -> Result<()> {
        // SAFETY: the view is counted.
        let result = HostCall::Other("removed").make(|| unsafe { self.view.removed() });
        ensure!(result == kResultOk, "the view was not removed");
        window.destroy()
    }
}
