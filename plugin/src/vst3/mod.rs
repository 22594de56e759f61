//! The VST3 adapter: one object that is both component and controller, around the same [`Instance`] as the CLAP
//! adapter. Parameter ids and saved state are the same in both formats.
//!
//! Hosts call the controller on their main thread. Ardour also activates the plugin and arranges its buses on the audio
//! thread. Hosts may call back from within any call that we make, so nothing is locked during a call to the host.

mod component;
mod context;
mod controller;
pub mod factory;
mod notices;
mod processor;
mod shown;
mod state;
mod tail;
mod view;

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex};

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::host::clap_host;
use clap_sys::version::CLAP_VERSION;
use vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use vst3::Steinberg::Vst::{
    IAudioProcessor, IComponent, IEditController, IPrefetchableSupport,
    IProcessContextRequirements, IUnitInfo,
};
use vst3::Steinberg::{FUnknown, kResultFalse, kResultOk, tresult};
use vst3::{Class, ComPtr};

use self::notices::{Notices, Timer};
use super::instance::Instance;
use super::text::is_named;

struct Component {
    /// Shared with the timers and the view, which a host may release after the component.
    notices: Arc<Notices>,
    /// The factory's host context, for a host that offers its run loop only there.
    factory_context: Option<ComPtr<FUnknown>>,
    timer: Mutex<Option<Timer>>,
    /// A bit for each input bus that the host has deactivated.
    inactive_inputs: AtomicU64,
    is_processing: AtomicBool,
    longest_block: AtomicU32,
    window: Arc<view::WindowState>,
    /// The names of the parameters' groups, in the order of their units. The first is the root.
    units: Vec<String>,
    /// The parameter that the processor sends to get a main-thread callback (see [`notices`]). It is not automatable,
    /// so no host records it.
    echoed: Option<usize>,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IUnitInfo,
        IProcessContextRequirements,
        IInfoListener,
        IPrefetchableSupport,
    );
}

impl Component {
    fn new(class: &crate::class::Class, factory_context: Option<ComPtr<FUnknown>>) -> Option<Self> {
        // SAFETY: the host is static.
        let instance = unsafe { (class.create)(&CLAP_HOST) }?;
        let plugin = &instance.plugin;
        call!(plugin.init(plugin));
        let parameters = instance.link.parameters.all();
        let mut units = vec![String::new()];
        for parameter in parameters {
            if !units.contains(&parameter.group()) {
                units.push(parameter.group());
            }
        }
        Some(Self {
            window: Arc::default(),
            units,
            echoed: parameters.iter().position(|each| !each.row.is_automatable),
            notices: Arc::new(Notices::new(instance)),
            factory_context,
            timer: Mutex::default(),
            inactive_inputs: 0.into(),
            is_processing: false.into(),
            longest_block: 1024.into(),
        })
    }

    fn instance(&self) -> &Instance {
        &self.notices.instance
    }
}

fn result(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}

/// A stub CLAP host for the framework. It can ignore every request, since a timer polls, and the editor never resizes
/// itself.
pub(super) static CLAP_HOST: clap_host = {
    extern "C" fn ignore(_: *const clap_host) {}
    extern "C" fn no(_: *const clap_host) -> bool {
        false
    }
    extern "C" fn request_resize(_: *const clap_host, _: u32, _: u32) -> bool {
        true
    }
    extern "C" fn closed(_: *const clap_host, _: bool) {}
    unsafe extern "C" fn get_extension(_: *const clap_host, id: *const c_char) -> *const c_void {
        static GUI: clap_host_gui = clap_host_gui {
            resize_hints_changed: Some(ignore),
            request_resize: Some(request_resize),
            request_show: Some(no),
            request_hide: Some(no),
            closed: Some(closed),
        };
        // SAFETY: the framework passes a C string.
        if unsafe { is_named(id, CLAP_EXT_GUI.as_ptr()) } { from_ref(&GUI).cast() } else { null() }
    }
    clap_host {
        clap_version: CLAP_VERSION,
        host_data: std::ptr::null_mut(),
        name: c"VST3".as_ptr(),
        vendor: c"".as_ptr(),
        url: c"".as_ptr(),
        version: c"3".as_ptr(),
        get_extension: Some(get_extension),
        request_restart: Some(ignore),
        request_process: Some(ignore),
        request_callback: Some(ignore),
    }
};
