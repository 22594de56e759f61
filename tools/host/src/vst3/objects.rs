//! The objects that a VST3 host lends to a plugin.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::io::{Cursor, Read, Write};
use std::ptr::null_mut;
use std::thread::{self, ThreadId};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// Something that the plugin has told its host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    /// A gesture on the parameter with this id begins.
    Begin(u32),
    /// The parameter has this normalised value.
    Value(u32, f64),
    /// The gesture ends.
    End(u32),
    /// The host is to read the latency and the tail again.
    LatencyChanged,
    /// The host is to read the parameters again.
    ValuesChanged,
    /// The project needs saving.
    Dirty,
}

pub struct Handler {
    pub calls: RefCell<Vec<Call>>,
    pub main_thread: ThreadId,
}

impl Handler {
    fn record(&self, call: Call) -> tresult {
        assert_eq!(thread::current().id(), self.main_thread, "{call:?} is for the main thread");
        self.calls.borrow_mut().push(call);
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: u32) -> tresult {
        self.record(Call::Begin(id))
    }

    unsafe fn performEdit(&self, id: u32, value: f64) -> tresult {
        self.record(Call::Value(id, value))
    }

    unsafe fn endEdit(&self, id: u32) -> tresult {
        self.record(Call::End(id))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let known = [
            (RestartFlags_::kParamValuesChanged, Call::ValuesChanged),
            (RestartFlags_::kLatencyChanged, Call::LatencyChanged),
        ];
        known
            .into_iter()
            .filter(|(flag, _)| flags & flag != 0)
            .for_each(|(_, call)| _ = self.record(call));
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.record(Call::Dirty)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

/// A run loop, and an editor's frame.
#[derive(Default)]
pub struct Frame {
    pub timers: RefCell<Vec<ComPtr<ITimerHandler>>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin's view and size are good for this call.
        unsafe { ComRef::from_raw(view).map_or(kInvalidArgument, |view| view.onSize(size)) }
    }
}

impl IRunLoopTrait for Frame {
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

/// Moves only a little at a time, as a stream may.
pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, bytes: *mut c_void, size: i32, count: *mut i32) -> tresult {
        let mut part = vec![0; size.min(1000) as usize];
        let len = self.0.borrow_mut().read(&mut part).unwrap_or(0);
        // SAFETY: the plugin vouches for its buffer and its count.
        unsafe {
            bytes.cast::<u8>().copy_from(part.as_ptr(), len);
            *count = len as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, bytes: *mut c_void, size: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin vouches for its buffer and its count.
        unsafe {
            let part = std::slice::from_raw_parts(bytes.cast(), size.min(1000) as usize);
            *count = self.0.borrow_mut().write(part).unwrap_or(0) as i32;
        }
        kResultOk
    }

    unsafe fn seek(&self, _: i64, _: i32, _: *mut i64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut i64) -> tresult {
        kNotImplemented
    }
}

/// One parameter's one value in a block.
#[derive(Default)]
pub struct Change(pub Cell<(u32, f64)>);

impl Class for Change {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Change {
    unsafe fn getParameterId(&self) -> u32 {
        self.0.get().0
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, offset: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: the plugin's pointers are for the answer.
        unsafe { (*offset, *value) = (0, self.0.get().1) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, value: f64, _: *mut i32) -> tresult {
        self.0.set((self.0.get().0, value));
        kResultOk
    }
}

#[derive(Default)]
pub struct Changes(pub RefCell<Vec<ComWrapper<Change>>>);

impl Changes {
    pub fn push(&self, id: u32, value: f64) {
        self.0.borrow_mut().push(ComWrapper::new(Change(Cell::new((id, value)))));
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0.borrow().get(index as usize).map_or(null_mut(), lend)
    }

    unsafe fn addParameterData(&self, id: *const u32, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin's id is good for this call.
        self.push(unsafe { *id }, 0.0);
        self.0.borrow().last().map_or(null_mut(), lend)
    }
}

/// A list of attributes that has only the name of a track, in UTF-16.
pub struct TrackName(pub Vec<u16>);

impl Class for TrackName {
    type Interfaces = (IAttributeList,);
}

/// Defines methods that find nothing and store nothing.
macro_rules! refused {
    ($($name:ident($($type:ty),*);)*) => {$(
        unsafe fn $name(&self, _: Vst::CString, $(_: $type),*) -> tresult {
            kResultFalse
        }
    )*};
}

impl IAttributeListTrait for TrackName {
    refused! {
        setInt(i64);
        getInt(*mut i64);
        setFloat(f64);
        getFloat(*mut f64);
        setString(*const TChar);
        setBinary(*const c_void, u32);
        getBinary(*mut *const c_void, *mut u32);
    }

    unsafe fn getString(&self, id: Vst::CString, place: *mut TChar, bytes: u32) -> tresult {
        // SAFETY: the id is a C string, and the plugin vouches for its buffer.
        unsafe {
            if std::ffi::CStr::from_ptr(id) != c"channel name" {
                return kResultFalse;
            }
            place.copy_from(self.0.as_ptr(), self.0.len().min(bytes as usize / 2));
        }
        kResultOk
    }
}

/// A pointer that is good for as long as `object`.
pub fn lend<C: Class, I: vst3::Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().map_or(null_mut(), |object| object.as_ptr())
}
