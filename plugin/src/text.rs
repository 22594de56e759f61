//! Converts to and from the zero-terminated strings of CLAP and VST3.

use std::ffi::{CStr, CString, c_char};

use vst3::ComRef;
use vst3::Steinberg::Vst::{IAttributeList, IAttributeListTrait};
use vst3::Steinberg::{FIDString, kResultOk};

fn array<T: Copy + Default, const N: usize>(units: impl Iterator<Item = T>) -> [T; N] {
    let mut array = [T::default(); N];
    array[..N - 1].iter_mut().zip(units).for_each(|(slot, unit)| *slot = unit);
    array
}

pub fn narrow<const N: usize>(text: &str) -> [c_char; N] {
    array(text.bytes().map(|byte| byte as c_char))
}

/// Leaves out any zero in `text`.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

pub fn wide<const N: usize>(text: &str) -> [u16; N] {
    array(text.encode_utf16())
}

/// # Safety
///
/// `text` is null, or ends at a zero or after 128 units.
pub unsafe fn from_wide(text: *const u16) -> Option<String> {
    // SAFETY: the caller guarantees each unit up to the end.
    let units = (0..128).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
    (!text.is_null()).then(|| String::from_utf16_lossy(&units.collect::<Vec<_>>()))
}

/// # Safety
///
/// `name` is null or a C string, and `expected` is a C string.
pub unsafe fn is_named(name: FIDString, expected: FIDString) -> bool {
    // SAFETY: the caller guarantees both.
    !name.is_null() && unsafe { CStr::from_ptr(name) == CStr::from_ptr(expected) }
}

/// The text that a host's `list` has for `key`.
///
/// # Safety
///
/// `key` is a C string.
pub unsafe fn attribute(list: ComRef<IAttributeList>, key: FIDString) -> Option<String> {
    // Twice as large as the size in bytes that we pass, since some hosts read that size as UTF-16 units.
    let mut units = [0; 257];
    // SAFETY: the caller guarantees the key, and the units end in a zero.
    unsafe {
        (list.getString(key, units.as_mut_ptr(), 256) == kResultOk)
            .then(|| from_wide(units.as_ptr()))?
    }
}
