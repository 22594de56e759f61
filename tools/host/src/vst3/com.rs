//! Calling a VST3 plugin, and passing it objects and text.

use std::ptr::null_mut;

use vst3::{Class, ComWrapper};

/// Calls the plugin, and fails unless it answers that all is well.
macro_rules! checked {
    ($call:expr) => {
        checked!($crate::calls::HostCall::Other(stringify!($call)), $call)
    };
    ($host_call:expr, $call:expr) => {
        // SAFETY: every pointer passed is good for the call, and the plugin counts what it keeps.
        let result = $host_call.make(|| unsafe { $call });
        anyhow::ensure!(
            result == vst3::Steinberg::kResultOk,
            "{} gave {result}",
            stringify!($call)
        );
    };
}

/// A pointer that is good for as long as `object`.
pub fn lend<C: Class, I: vst3::Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().map_or(null_mut(), |object| object.as_ptr())
}

/// With a zero at its end.
pub fn to_utf16(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}

pub fn from_utf16(units: &[u16]) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap_or_default())
}
