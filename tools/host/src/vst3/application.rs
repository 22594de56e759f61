//! The host as a VST3 plugin sees it: its name, its run loop and an editor's frame.

use std::cell::RefCell;
use std::ffi::c_void;
use std::marker::PhantomData;
use std::rc::Rc;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::com_scrape_types::{InterfaceList, MakeHeader};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::com::to_utf16;
use crate::profile::Tab;
use crate::reaper::vst3::IReaperHostApplication;
use crate::reaper::{InTab, MediaTrack};

/// The timers that one instance has registered.
pub type Timers = Rc<RefCell<Vec<ComPtr<ITimerHandler>>>>;

/// An editor's frame, which has a run loop in every host.
pub type Frame = Application<(IPlugFrame, IRunLoop)>;

/// Answers only to the interfaces `I`.
pub struct Application<I> {
    tab: Tab,
    track: Rc<MediaTrack>,
    timers: Timers,
    interfaces: PhantomData<I>,
}

impl<I: MakeHeader<Self, ComWrapper<Self>> + 'static> Application<I> {
    pub fn wrapped(tab: Tab, track: &Rc<MediaTrack>, timers: &Timers) -> ComWrapper<Self> {
        ComWrapper::new(Self {
            tab,
            track: track.clone(),
            timers: timers.clone(),
            interfaces: PhantomData,
        })
    }

    fn unknown(tab: Tab, track: &Rc<MediaTrack>, timers: &Timers) -> Option<ComPtr<FUnknown>> {
        Self::wrapped(tab, track, timers).to_com_ptr()
    }
}

/// What `initialize` is given, with the interfaces that the host of `tab` has.
pub fn host_context(tab: Tab, track: &Rc<MediaTrack>, timers: &Timers) -> Option<ComPtr<FUnknown>> {
    let make = match (tab.profile.has_run_loop, tab.profile.has_reaper_api) {
        (false, false) => Application::<(IHostApplication,)>::unknown,
        (true, false) => Application::<(IHostApplication, IRunLoop)>::unknown,
        (false, true) => Application::<(IHostApplication, IReaperHostApplication)>::unknown,
        (true, true) => {
            Application::<(IHostApplication, IRunLoop, IReaperHostApplication)>::unknown
        }
    };
    make(tab, track, timers)
}

impl<I: InterfaceList> Class for Application<I> {
    type Interfaces = I;
}

impl<I> InTab for Application<I> {
    fn tab(&self) -> Tab {
        self.tab
    }

    fn track(&self) -> &MediaTrack {
        &self.track
    }
}

impl<I> IHostApplicationTrait for Application<I> {
    unsafe fn getName(&self, place: *mut String128) -> tresult {
        let name = to_utf16(self.tab.profile.name);
        // SAFETY: the plugin vouches for its buffer.
        unsafe { place.cast::<TChar>().copy_from(name.as_ptr(), name.len()) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl<I> IPlugFrameTrait for Application<I> {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin's view and size are good for this call.
        unsafe { ComRef::from_raw(view).map_or(kInvalidArgument, |view| view.onSize(size)) }
    }
}

impl<I> IRunLoopTrait for Application<I> {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kNotImplemented
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        // SAFETY: the plugin's object is good for this call, and counted from here on.
        self.timers
            .borrow_mut()
            .extend(unsafe { ComRef::from_raw(timer) }.map(|timer| timer.to_com_ptr()));
        kResultOk
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.timers.borrow_mut().retain(|known| known.as_ptr() != timer);
        kResultOk
    }
}
