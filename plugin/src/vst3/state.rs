//! Saving and loading, through VST3's streams.

use std::sync::atomic::Ordering::SeqCst;

use earfield_project::scene::Purpose;
use vst3::ComRef;
use vst3::Steinberg::Vst::{IStreamAttributes, IStreamAttributesTrait, PresetAttributes};
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk, tresult};

use super::Component;
use crate::stream::{HostStream, read_state, write_state};
use crate::text::attribute;

/// Reads or writes up to `len` bytes with `transfer`, and returns how many, or -1 for an error.
fn transfer_count(len: usize, transfer: impl FnOnce(i32, &mut i32) -> tresult) -> i64 {
    let mut count = 0;
    let result = transfer(len.try_into().unwrap_or(i32::MAX), &mut count);
    // Some hosts report failure at the end of a stream, even when they return its last bytes.
    if result == kResultOk || count > 0 { count.into() } else { -1 }
}

/// Why the host loads this `stream`, if it says.
fn stated_purpose(stream: ComRef<IBStream>) -> Option<Purpose> {
    let stream = stream.cast::<IStreamAttributes>()?;
    // SAFETY: the list is valid for as long as its stream, and the key is a C string.
    let state_type = unsafe {
        attribute(ComRef::from_raw(stream.getAttributes())?, PresetAttributes::kStateType)
    };
    match state_type?.as_str() {
        "Project" => Some(Purpose::Project),
        "Default" | "TrackPreset" => Some(Purpose::Preset),
        _ => None,
    }
}

impl Component {
    pub(super) fn load(&self, stream: ComRef<IBStream>) -> bool {
        let is_in_ardour = self.notices.is_in_ardour.load(SeqCst);
        let unstated = if is_in_ardour { Purpose::NotUndo } else { Purpose::Unknown };
        let purpose = stated_purpose(stream).unwrap_or(unstated);
        let read = |bytes: &mut [u8]| {
            // SAFETY: the slice has at least `len` bytes.
            transfer_count(bytes.len(), |len, count| unsafe {
                stream.read(bytes.as_mut_ptr().cast(), len, count)
            })
        };
        read_state(HostStream(read)).map(|state| self.instance().load(state, purpose)).is_some()
    }

    pub(super) fn save(&self, stream: ComRef<IBStream>) -> bool {
        let write = |bytes: &[u8]| {
            // SAFETY: the slice has at least `len` bytes, and the stream does not change the bytes.
            transfer_count(bytes.len(), |len, count| unsafe {
                stream.write(bytes.as_ptr().cast_mut().cast(), len, count)
            })
        };
        let Some(mut state) = self.instance().save() else { return false };
        self.notices.shown.add_to(&mut state, self.instance().link.parameters.all());
        write_state(&state, HostStream(write))
    }
}
