//! The CLAP entry point, and the factory that lists and creates plugins.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;

use super::{Adapter, preset_discovery};
use crate::class;
use crate::text::is_named;

pub const ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

const FUNCTIONS: &clap_plugin_factory = &clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(descriptor),
    create_plugin: Some(create),
};

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: an id is a C string.
    let is = |name: &CStr| unsafe { is_named(id, name.as_ptr()) };
    if is(CLAP_PLUGIN_FACTORY_ID) {
        from_ref(FUNCTIONS).cast()
    } else if is(CLAP_PRESET_DISCOVERY_FACTORY_ID) || is(CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT) {
        from_ref(&preset_discovery::FACTORY).cast()
    } else {
        null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    class::all().len() as u32
}

extern "C" fn descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    class::all().get(index as usize).map_or(null(), |class| class.descriptor)
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: an id is a C string, and a host outlives its plugins.
    let create = || unsafe {
        let host = host.as_ref()?;
        let class = class::all().iter().find(|class| is_named(id, class.descriptor.id))?;
        Some(Adapter::create((class.create)(host)?, host))
    };
    create().unwrap_or(null())
}
