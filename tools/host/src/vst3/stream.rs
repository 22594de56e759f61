//! The stream through which a VST3 plugin saves and loads its state.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Write};
use std::marker::PhantomData;
use std::rc::Rc;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::com_scrape_types::{InterfaceList, MakeHeader};
use vst3::{Class, ComPtr, ComWrapper};

use super::attribute::Attribute;
use super::com::lend;
use crate::profile::Profile;
use crate::reason::Reason;

pub type Bytes = Rc<RefCell<Cursor<Vec<u8>>>>;

/// Moves only a little at a time, as a stream may. It answers only to the interfaces `I`.
struct Stream<I> {
    bytes: Bytes,
    attributes: ComWrapper<Attribute>,
    interfaces: PhantomData<I>,
}

/// A stream over `bytes`, which tells the `reason` if the host of `profile` does.
pub fn stream(bytes: &Bytes, profile: Profile, reason: Reason) -> Option<ComPtr<IBStream>> {
    match profile.has_state_context {
        true => Stream::<(IBStream, IStreamAttributes)>::over(bytes, reason),
        false => Stream::<(IBStream,)>::over(bytes, reason),
    }
}

impl<I: MakeHeader<Self, ComWrapper<Self>> + 'static> Stream<I> {
    fn over(bytes: &Bytes, reason: Reason) -> Option<ComPtr<IBStream>> {
        let attributes = Attribute::list(c"StateType", reason.vst3_state_type());
        ComWrapper::new(Self { bytes: bytes.clone(), attributes, interfaces: PhantomData })
            .to_com_ptr()
    }
}

impl<I: InterfaceList> Class for Stream<I> {
    type Interfaces = I;
}

impl<I> IStreamAttributesTrait for Stream<I> {
    unsafe fn getFileName(&self, _: *mut String128) -> tresult {
        kResultFalse
    }

    unsafe fn getAttributes(&self) -> *mut IAttributeList {
        lend(&self.attributes)
    }
}

impl<I> IBStreamTrait for Stream<I> {
    unsafe fn read(&self, bytes: *mut c_void, size: i32, count: *mut i32) -> tresult {
        let mut part = vec![0; size.min(1000) as usize];
        let len = self.bytes.borrow_mut().read(&mut part).unwrap_or(0);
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
            *count = self.bytes.borrow_mut().write(part).unwrap_or(0) as i32;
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
