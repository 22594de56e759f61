//! The framework's state, through VST3's streams.

use std::ffi::c_void;

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::stream::{clap_istream, clap_ostream};
use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

use crate::host::instance::Instance;

fn extension(instance: &Instance) -> Option<&clap_plugin_state> {
    // SAFETY: the type is that of the id.
    unsafe { instance.extension(CLAP_EXT_STATE) }
}

/// Moves up to `size` bytes with `transfer`, and counts them as CLAP does: negative for an error.
fn counted(size: u64, transfer: impl FnOnce(i32, &mut i32) -> i32) -> i64 {
    let mut count = 0;
    let result = transfer(size.try_into().unwrap_or(i32::MAX), &mut count);
    // Some hosts call the end of their stream a failure, even with the last bytes.
    if result == kResultOk || count > 0 { count.into() } else { -1 }
}

pub fn load(instance: &Instance, stream: ComRef<IBStream>) -> bool {
    unsafe extern "C" fn read(from: *const clap_istream, bytes: *mut c_void, size: u64) -> i64 {
        // SAFETY: the context is the host's stream, and the framework vouches for its buffer.
        counted(size, |size, count| unsafe {
            ComRef::<IBStream>::from_raw_unchecked((*from).ctx.cast()).read(bytes, size, count)
        })
    }
    let (plugin, from) =
        (&instance.plugin, clap_istream { ctx: stream.as_ptr().cast(), read: Some(read) });
    extension(instance).and_then(|state| call!(state.load(plugin, &from))) == Some(true)
}

pub fn save(instance: &Instance, stream: ComRef<IBStream>) -> bool {
    unsafe extern "C" fn write(to: *const clap_ostream, bytes: *const c_void, size: u64) -> i64 {
        // SAFETY: as for `read`. The stream does not change the bytes.
        counted(size, |size, count| unsafe {
            let stream = ComRef::<IBStream>::from_raw_unchecked((*to).ctx.cast());
            stream.write(bytes.cast_mut(), size, count)
        })
    }
    let (plugin, to) =
        (&instance.plugin, clap_ostream { ctx: stream.as_ptr().cast(), write: Some(write) });
    extension(instance).and_then(|state| call!(state.save(plugin, &to))) == Some(true)
}
