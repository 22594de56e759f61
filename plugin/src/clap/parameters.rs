//! CLAP's parameter and remote-control extensions: descriptions, values, and conversion to and from text.

use std::ffi::{CStr, c_char};
use std::ptr::null_mut;

use clap_sys::ext::params::*;
use clap_sys::ext::remote_controls::*;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;
use earfield_project::controls::Control;
use earfield_project::parameters::Parameter;

use super::events::scale;
use super::{Adapter, flush};
use crate::instance::numeric_id;
use crate::pointers::answer;
use crate::text::narrow;

pub static PARAMETERS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(get_info),
    get_value: Some(get_value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};
pub static KNOBS: clap_plugin_remote_controls =
    clap_plugin_remote_controls { count: Some(count_pages), get: Some(get_page) };

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).instance.ids.len() as u32 }
}

unsafe extern "C" fn get_info(
    plugin: *const clap_plugin,
    index: u32,
    out: *mut clap_param_info,
) -> bool {
    // SAFETY: the host passes a live plugin.
    let instance = &unsafe { Adapter::of(plugin) }.instance;
    let info = instance.link.parameters.all().get(index as usize).map(|parameter| {
        let row = parameter.row;
        let flags = [
            (row.is_automatable, CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE),
            (row.id == Control::Bypass.row().id, CLAP_PARAM_IS_BYPASS),
            (row.steps().is_some(), CLAP_PARAM_IS_STEPPED),
            (!row.entries().is_empty(), CLAP_PARAM_IS_ENUM),
            (row.is_periodic(), CLAP_PARAM_IS_PERIODIC),
        ];
        clap_param_info {
            id: instance.ids[index as usize],
            flags: flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1).sum(),
            cookie: null_mut(),
            name: narrow(&parameter.name()),
            module: narrow(&parameter.group()),
            min_value: 0.0,
            max_value: scale(parameter),
            default_value: to_clap(parameter, parameter.default),
        }
    });
    // SAFETY: the host passes a writable pointer or null.
    unsafe { answer(out, info) }
}

fn to_clap(parameter: &Parameter, plain: f32) -> f64 {
    let value = f64::from(parameter.row.to_normalised(plain)) * scale(parameter);
    if parameter.row.steps().is_some() { value.round() } else { value }
}

unsafe extern "C" fn get_value(plugin: *const clap_plugin, id: u32, out: *mut f64) -> bool {
    // SAFETY: the host passes a live plugin.
    let parameter = unsafe { Adapter::of(plugin) }.instance.parameter(id);
    // SAFETY: the host passes a writable pointer or null.
    unsafe { answer(out, parameter.map(|parameter| to_clap(parameter, parameter.value()))) }
}

unsafe extern "C" fn count_pages(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes a live plugin.
    (!unsafe { Adapter::of(plugin) }.instance.knobs().1.is_empty()).into()
}

unsafe extern "C" fn get_page(
    plugin: *const clap_plugin,
    index: u32,
    out: *mut clap_remote_controls_page,
) -> bool {
    // SAFETY: the host passes a live plugin.
    let (name, knobs) = unsafe { Adapter::of(plugin) }.instance.knobs();
    let page = (index == 0 && !knobs.is_empty()).then(|| clap_remote_controls_page {
        section_name: narrow("Earfield"),
        page_id: 0,
        page_name: narrow(name),
        param_ids: std::array::from_fn(|knob| {
            knobs.get(knob).map_or(CLAP_INVALID_ID, |id| numeric_id(id))
        }),
        is_for_preset: false,
    });
    // SAFETY: the host passes a writable pointer or null.
    unsafe { answer(out, page) }
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: u32,
    value: f64,
    out: *mut c_char,
    capacity: u32,
) -> bool {
    // SAFETY: the host passes a live plugin.
    let instance = &unsafe { Adapter::of(plugin) }.instance;
    let text =
        instance.parameter(id).and_then(|known| instance.text(id, (value / scale(known)) as f32));
    let Some(text) = text.filter(|_| !out.is_null() && capacity > 0) else { return false };
    let len = text.floor_char_boundary(capacity as usize - 1);
    // SAFETY: the host's buffer has room for `len` bytes and a zero.
    unsafe {
        out.copy_from(text.as_ptr().cast(), len);
        out.add(len).write(0);
    }
    true
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: u32,
    text: *const c_char,
    out: *mut f64,
) -> bool {
    // SAFETY: the host passes a live plugin.
    let instance = &unsafe { Adapter::of(plugin) }.instance;
    // SAFETY: the host passes a C string and a writable pointer, or nulls.
    let parse = || unsafe {
        let text = (!text.is_null()).then(|| CStr::from_ptr(text))?.to_str().ok()?;
        *out.as_mut()? = f64::from(instance.parse(id, text)?) * scale(instance.parameter(id)?);
        Some(())
    };
    parse().is_some()
}
