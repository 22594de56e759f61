//! A VST3 list of attributes that holds one text, or some numbers.

use std::ffi::{CStr, c_void};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::com::to_utf16;

pub enum Attribute {
    Text(&'static CStr, Vec<u16>),
    Numbers(Vec<(&'static CStr, i64)>),
}

impl Attribute {
    pub fn list(key: &'static CStr, text: &str) -> ComWrapper<Self> {
        ComWrapper::new(Self::Text(key, to_utf16(text)))
    }
}

impl Class for Attribute {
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

impl IAttributeListTrait for Attribute {
    refused! {
        setInt(i64);
        setFloat(f64);
        getFloat(*mut f64);
        setString(*const TChar);
        setBinary(*const c_void, u32);
        getBinary(*mut *const c_void, *mut u32);
    }

    unsafe fn getInt(&self, id: Vst::CString, place: *mut i64) -> tresult {
        let Self::Numbers(numbers) = self else { return kResultFalse };
        // SAFETY: the id is a C string, and the plugin vouches for its place.
        unsafe {
            let found = numbers.iter().find(|(key, _)| *key == CStr::from_ptr(id));
            found.map(|&(_, number)| place.write(number)).map_or(kResultFalse, |()| kResultOk)
        }
    }

    unsafe fn getString(&self, id: Vst::CString, place: *mut TChar, bytes: u32) -> tresult {
        let Self::Text(key, text) = self else { return kResultFalse };
        // SAFETY: the id is a C string, and the plugin vouches for its buffer.
        unsafe {
            if CStr::from_ptr(id) != *key {
                return kResultFalse;
            }
            place.copy_from(text.as_ptr(), text.len().min(bytes as usize / 2));
        }
        kResultOk
    }
}
