//! Reaper's extensions to CLAP and VST3: which project tab and track an instance is in, and why it loads a state.
//!
//! The struct layouts and constants come from `reaper_plugin.h`, `reaper_plugin_functions.h` and
//! `reaper_vst3_interfaces.h` in Reaper's SDK. The calls change nothing in Reaper, and are intended for the moments at
//! which we make them.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::transmute;
use std::ptr::{NonNull, null_mut};

use clap_sys::host::clap_host;
use earfield_project::scene::{Project, Purpose};
use vst3::Steinberg::{FUnknown, FUnknownVtbl, TUID, kResultOk};
use vst3::{ComPtr, ComRef};

/// The kinds of parent that Reaper gives for an instance.
const TRACK: u32 = 1;
const PROJECT: u32 = 3;
const HOST_APPLICATION_IID: TUID = vst3::uid(0x7965_5E36, 0x77EE_4267, 0xA573_FEF7, 0x4912_C27C);

type FindFunction = unsafe extern "C" fn(*const c_char) -> *mut c_void;
type GetConfigVar = unsafe extern "C" fn(*const c_char, *mut c_int) -> *const c_char;
type GetTrackValue = unsafe extern "C" fn(*mut c_void, *const c_char) -> f64;
type GetClapContext = unsafe extern "C" fn(*const clap_host, c_int) -> *mut c_void;

#[repr(C)]
struct ClapExtension {
    version: c_int,
    window: *mut c_void,
    register: *mut c_void,
    find_function: Option<FindFunction>,
}

/// The start of `IReaperHostApplication`'s vtable.
#[repr(C)]
struct HostApplication {
    unknown: FUnknownVtbl,
    find_function: unsafe extern "system" fn(*mut FUnknown, *const c_char) -> *mut c_void,
    parent: unsafe extern "system" fn(*mut FUnknown, u32) -> *mut c_void,
}

#[derive(Clone)]
pub struct Reaper(Connection);

#[derive(Clone)]
enum Connection {
    Clap(&'static clap_host, FindFunction),
    /// The pointer is an `IReaperHostApplication`.
    Vst3(ComPtr<FUnknown>),
}

impl Reaper {
    /// `None` in any other host.
    ///
    /// # Safety
    ///
    /// `host` is a valid CLAP host, and the result is dropped with the plugin.
    pub unsafe fn of_clap(host: &'static clap_host) -> Option<Self> {
        let extension = call!(host.get_extension(host, c"cockos.reaper_extension".as_ptr()))?;
        // SAFETY: the type matches the extension's id.
        let extension = unsafe { extension.cast::<ClapExtension>().as_ref() }?;
        Some(Self(Connection::Clap(host, extension.find_function?)))
    }

    /// `None` in any other host.
    pub fn of_vst3(context: ComRef<FUnknown>) -> Option<Self> {
        let (context, mut object) = (context.as_ptr(), null_mut());
        // SAFETY: the context is alive, and `queryInterface` returns an owned reference.
        unsafe {
            let result =
                ((*(*context).vtbl).queryInterface)(context, &HOST_APPLICATION_IID, &mut object);
            (result == kResultOk)
                .then(|| ComPtr::from_raw(object.cast()))?
                .map(Connection::Vst3)
                .map(Self)
        }
    }

    fn function(&self, name: &CStr) -> *mut c_void {
        // SAFETY: the name is a C string, and we hold a reference to the host.
        unsafe {
            match &self.0 {
                Connection::Clap(_, find) => find(name.as_ptr()),
                Connection::Vst3(host) => (table(host).find_function)(host.as_ptr(), name.as_ptr()),
            }
        }
    }

    /// `None` while the instance has no parent of this `kind`, and in CLAP before Reaper 6.80.
    fn parent(&self, kind: u32) -> Option<NonNull<c_void>> {
        // SAFETY: Reaper's SDK gives the function this signature, and we hold a reference to the host.
        let parent = unsafe {
            match &self.0 {
                Connection::Clap(host, _) => {
                    let function = self.function(c"clap_get_reaper_context");
                    transmute::<*mut c_void, Option<GetClapContext>>(function)?(
                        *host,
                        kind as c_int,
                    )
                }
                Connection::Vst3(host) => (table(host).parent)(host.as_ptr(), kind),
            }
        };
        NonNull::new(parent)
    }

    pub fn project(&self) -> Option<Project> {
        self.parent(PROJECT).map(|project| Project(project.as_ptr().addr()))
    }

    /// The track's place in its project, from 0. `None` on the master track and on an item. Call it only on the main
    /// thread, where no track can be deleted meanwhile.
    pub fn track_index(&self) -> Option<usize> {
        let (function, track) = (self.function(c"GetMediaTrackInfo_Value"), self.parent(TRACK)?);
        // SAFETY: Reaper's SDK gives the function this signature, and Reaper has only just given the track.
        let number = unsafe {
            let get = transmute::<*mut c_void, Option<GetTrackValue>>(function)?;
            get(track.as_ptr(), c"IP_TRACKNUMBER".as_ptr())
        };
        // Tracks count from 1. The master track is -1, which the cast turns into 0.
        (number as usize).checked_sub(1)
    }

    /// Why the current state is being loaded, if Reaper says.
    pub fn purpose(&self) -> Option<Purpose> {
        let (function, mut size) = (self.function(c"get_config_var"), 0);
        // SAFETY: Reaper's SDK gives the function this signature, and its result points at `size` bytes.
        let letter = unsafe {
            let get = transmute::<*mut c_void, Option<GetConfigVar>>(function)?;
            let letter = get(c"__fx_loadstate_ctx".as_ptr(), &mut size);
            *letter.as_ref().filter(|_| size > 0)? as u8
        };
        match letter {
            b'u' | b'U' => Some(Purpose::Undo),
            b'P' => Some(Purpose::Preset),
            _ => None,
        }
    }
}

/// # Safety
///
/// `host` is an `IReaperHostApplication`.
unsafe fn table(host: &ComPtr<FUnknown>) -> &HostApplication {
    // SAFETY: the caller guarantees the interface.
    unsafe { &*(*host.as_ptr()).vtbl.cast() }
}
