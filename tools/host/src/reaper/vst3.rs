//! The VST3 interface `IReaperHostApplication`, which any class that is [`InTab`] can list among its own.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;

use vst3::Steinberg::{FUnknown, FUnknownVtbl};
use vst3::com_scrape_types::{Construct, Guid, Unknown, Wrapper};
use vst3::{Class, Interface};

use super::InTab;

type This = *mut IReaperHostApplication;

#[repr(C)]
pub struct IReaperHostApplication(*const Methods);

#[repr(C)]
pub struct Methods {
    base: FUnknownVtbl,
    get_api: unsafe extern "system" fn(This, *const c_char) -> *mut c_void,
    get_parent: unsafe extern "system" fn(This, u32) -> *mut c_void,
    extended: extern "system" fn(This, u32, *mut c_void, *mut c_void, *mut c_void) -> *mut c_void,
}

impl Unknown for IReaperHostApplication {
    unsafe fn query_interface(this: This, iid: &Guid) -> Option<*mut c_void> {
        // SAFETY: its methods begin with those of `FUnknown`.
        unsafe { FUnknown::query_interface(this.cast(), iid) }
    }

    unsafe fn add_ref(this: This) -> usize {
        // SAFETY: as above.
        unsafe { FUnknown::add_ref(this.cast()) }
    }

    unsafe fn release(this: This) -> usize {
        // SAFETY: as above.
        unsafe { FUnknown::release(this.cast()) }
    }
}

// SAFETY: it is a pointer to its methods, in the order of Reaper's header.
unsafe impl Interface for IReaperHostApplication {
    type Vtbl = Methods;

    const IID: Guid = {
        let bytes = vst3::uid(0x7965_5E36, 0x77EE_4267, 0xA573_FEF7, 0x4912_C27C);
        // SAFETY: the two differ at most in the sign of their bytes.
        unsafe { *std::ptr::from_ref(&bytes).cast() }
    };

    fn inherits(iid: &Guid) -> bool {
        *iid == Self::IID || FUnknown::inherits(iid)
    }
}

// SAFETY: every method finds its object at the `OFFSET` that it is made for.
unsafe impl<C, W, const OFFSET: isize> Construct<C, W, OFFSET> for IReaperHostApplication
where
    C: Class + InTab,
    W: Wrapper<C>,
{
    const OBJ: Self = {
        let methods = &const {
            Methods {
                // SAFETY: it points to a constant.
                base: unsafe { *<FUnknown as Construct<C, W, OFFSET>>::OBJ.vtbl },
                get_api,
                get_parent: get_parent::<C, W, OFFSET>,
                extended,
            }
        };
        Self(methods)
    };
}

/// # Safety
///
/// `name` must be a C string.
unsafe extern "system" fn get_api(_: This, name: *const c_char) -> *mut c_void {
    // SAFETY: the caller vouches for it.
    super::function(unsafe { CStr::from_ptr(name) })
}

/// # Safety
///
/// `this` must be the interface at `OFFSET` in a living `C`.
unsafe extern "system" fn get_parent<C: Class + InTab, W: Wrapper<C>, const OFFSET: isize>(
    this: This,
    kind: u32,
) -> *mut c_void {
    // SAFETY: the caller vouches for it.
    super::parent(unsafe { &*W::data_from_header(this.byte_offset(-OFFSET).cast()) }, kind)
}

extern "system" fn extended(
    _: This,
    _: u32,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
) -> *mut c_void {
    null_mut()
}
