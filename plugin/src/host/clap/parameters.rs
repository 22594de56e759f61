//! The parameters as a CLAP host lists, shows and types them.

use std::ffi::{CStr, c_char};

use clap_sys::ext::params::{
    CLAP_PARAM_IS_ENUM, CLAP_PARAM_IS_PERIODIC, clap_param_info, clap_plugin_params,
};
use clap_sys::plugin::clap_plugin;

use super::events::scale;
use super::{Adapter, flush};

/// The `framework`'s functions, less those that could panic inside it, where nothing can catch that.
pub fn functions(framework: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params {
        get_info: Some(get_info),
        value_to_text: Some(value_to_text),
        text_to_value: Some(text_to_value),
        flush: Some(flush),
        ..framework
    }
}

unsafe extern "C" fn get_info(
    plugin: *const clap_plugin,
    index: u32,
    place: *mut clap_param_info,
) -> bool {
    let Adapter { instance, framework_params, .. } = Adapter::of(plugin);
    let Some(parameter) = instance.link.parameters.all().get(index as usize) else { return false };
    let is_filled = call!(framework_params.get_info(&instance.plugin, index, place)) == Some(true);
    if is_filled {
        let flags = if parameter.is_list() { CLAP_PARAM_IS_ENUM } else { 0 }
            | if parameter.is_periodic() { CLAP_PARAM_IS_PERIODIC } else { 0 };
        // SAFETY: the framework has just written the answer there.
        unsafe { (*place).flags |= flags };
    }
    is_filled
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: u32,
    value: f64,
    place: *mut c_char,
    capacity: u32,
) -> bool {
    let instance = &Adapter::of(plugin).instance;
    let text =
        instance.parameter(id).and_then(|known| instance.text(id, (value / scale(known)) as f32));
    let Some(text) = text.filter(|_| !place.is_null() && capacity > 0) else { return false };
    let len = text.floor_char_boundary(capacity as usize - 1);
    // SAFETY: the host's buffer has room for `len` bytes and a zero.
    unsafe {
        place.copy_from(text.as_ptr().cast(), len);
        place.add(len).write(0);
    }
    true
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: u32,
    text: *const c_char,
    place: *mut f64,
) -> bool {
    let instance = &Adapter::of(plugin).instance;
    // SAFETY: the host's pointers are for its text and for the answer.
    let parse = || unsafe {
        let text = (!text.is_null()).then(|| CStr::from_ptr(text))?.to_str().ok()?;
        *place.as_mut()? = f64::from(instance.parse(id, text)?) * scale(instance.parameter(id)?);
        Some(())
    };
    parse().is_some()
}
