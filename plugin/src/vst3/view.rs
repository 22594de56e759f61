//! The editor's window as a VST3 view. Only the host's main thread uses it.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::notices::{Notices, Timer};
use super::result;
use crate::pointers::answer;
use crate::system::{CLAP_WINDOW_API, VST3_WINDOW_TYPE, clap_parent};
use crate::text::is_named;

const NO_SIZE: ViewRect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };

/// The framework has one window for all of an instance's views.
#[derive(Default)]
pub struct WindowState {
    exists: AtomicBool,
    is_attached: AtomicBool,
}

pub struct View {
    notices: Arc<Notices>,
    /// This view as the host knows it. The pointer holds no reference.
    this: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    timer: RefCell<Option<Timer>>,
    window: Arc<WindowState>,
    /// Whether this view, and not another, shows the window.
    is_attached: Cell<bool>,
    /// The size that the host last gave the view.
    given_size: Cell<Option<(u32, u32)>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn create(notices: Arc<Notices>, window: Arc<WindowState>) -> ComWrapper<Self> {
        let (frame, timer, is_attached, given_size) = Default::default();
        let this = Cell::new(null_mut());
        let view =
            ComWrapper::new(Self { notices, this, frame, timer, window, is_attached, given_size });
        view.this.set(view.as_com_ref().map_or(null_mut(), |this| this.as_ptr()));
        view
    }

    /// The framework's GUI extension. Creates the window if needed, since only a window knows the screen's scale.
    fn gui(&self) -> Option<(&clap_plugin_gui, &clap_plugin)> {
        let (instance, plugin) = (&self.notices.instance, &self.notices.instance.plugin);
        // SAFETY: the type matches the extension's id.
        let gui: &clap_plugin_gui = unsafe { instance.extension(CLAP_EXT_GUI) }?;
        let create = || call!(gui.create(plugin, CLAP_WINDOW_API.as_ptr(), false));
        let exists = self.window.exists.load(SeqCst) || create()?;
        self.window.exists.store(exists, SeqCst);
        exists.then_some((gui, plugin))
    }

    fn size(&self) -> Option<ViewRect> {
        let ((gui, plugin), mut width, mut height) = (self.gui()?, 0, 0);
        call!(gui.get_size(plugin, &mut width, &mut height))?;
        // Ardour never lets a window get smaller than it opened, so there it opens at its smallest.
        if self.notices.is_in_ardour.load(SeqCst) {
            (width, height) = self.given_size.get().or_else(|| self.fit(&NO_SIZE))?;
        }
        Some(ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 })
    }

    /// The nearest size that the editor accepts.
    fn fit(&self, rect: &ViewRect) -> Option<(u32, u32)> {
        let (gui, plugin) = self.gui()?;
        let [mut width, mut height] = [(rect.left, rect.right), (rect.top, rect.bottom)]
            .map(|(start, end)| end.saturating_sub(start).max(1) as u32);
        call!(gui.adjust_size(plugin, &mut width, &mut height))?.then_some((width, height))
    }

    fn resize(&self, rect: &ViewRect) -> Option<bool> {
        let ((gui, plugin), (width, height)) = (self.gui()?, self.fit(rect)?);
        self.given_size.set(Some((width, height)));
        call!(gui.set_size(plugin, width, height))
    }

    fn close(&self) {
        self.given_size.take();
        let is_ours = self.is_attached.get() || !self.window.is_attached.load(SeqCst);
        if is_ours && self.window.exists.load(SeqCst) {
            self.gui().and_then(|(gui, plugin)| call!(gui.destroy(plugin)));
            self.window.exists.store(false, SeqCst);
            self.window.is_attached.store(false, SeqCst);
        }
        self.is_attached.set(false);
        self.timer.take();
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.close();
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        // SAFETY: the kind is a C string.
        result(unsafe { is_named(kind, VST3_WINDOW_TYPE) })
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the kind is a C string.
        let is_supported = unsafe { self.isPlatformTypeSupported(kind) } == kResultOk;
        let is_free = !self.window.is_attached.load(SeqCst);
        let Some((gui, plugin)) = (is_supported && is_free).then(|| self.gui()).flatten() else {
            return kResultFalse;
        };
        // SAFETY: the host's window is of the supported type, and lasts until `removed`.
        let parent = unsafe { clap_parent(parent) };
        let is_shown = call!(gui.set_parent(plugin, &parent)) == Some(true)
            && call!(gui.show(plugin)) == Some(true);
        if self.notices.is_in_ardour.load(SeqCst) {
            self.size().and_then(|size| self.resize(&size));
        }
        self.is_attached.set(is_shown);
        self.window.is_attached.store(is_shown, SeqCst);
        let frame = self.frame.borrow().clone();
        self.timer.replace(frame.and_then(|frame| Timer::start(frame.as_com_ref(), &self.notices)));
        result(is_shown)
    }

    unsafe fn removed(&self) -> tresult {
        self.close();
        kResultOk
    }

    /// The window gets wheel and key events from the window system.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, out: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a writable pointer or null.
        result(unsafe { answer(out, self.size()) })
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host's size is valid for this call.
        result(unsafe { rect.as_ref() }.and_then(|rect| self.resize(rect)) == Some(true))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // A frame's run loop may go with it.
        if frame.is_null() {
            self.timer.take();
        }
        // SAFETY: the host's object is valid for this call, and we take a reference to it.
        self.frame.replace(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host's size is valid for this call, and writable.
        let Some(rect) = (unsafe { rect.as_mut() }) else { return kInvalidArgument };
        let Some((width, height)) = self.fit(rect) else { return kResultFalse };
        (rect.right, rect.bottom) = (rect.left + width as i32, rect.top + height as i32);
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let Some(((gui, plugin), before)) = self.gui().zip(self.size()) else {
            return kResultFalse;
        };
        let is_set = call!(gui.set_scale(plugin, scale.into())) == Some(true);
        let frame = self.frame.borrow().clone();
        if let Some((frame, mut size)) =
            frame.zip(self.size().filter(|now| now.right != before.right))
        {
            // SAFETY: we hold a reference to the frame, and `this` points at this view.
            if unsafe { frame.resizeView(self.this.get(), &mut size) } != kResultOk
                && self.is_attached.get()
            {
                // The editor has to fit the window that the host keeps.
                self.resize(&before);
            }
        }
        result(is_set)
    }
}
