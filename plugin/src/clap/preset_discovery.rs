//! Lists the presets of `Earfield Track` for a host's browser, with no instance. The factory presets are in the plugin,
//! each with a key, and the user's are the files of a folder, which the host crawls and watches.

use std::ffi::{CString, c_char, c_void};
use std::ptr::{null, null_mut};

use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin_features::CLAP_PLUGIN_FEATURE_AUDIO_EFFECT;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use earfield_project::head::Defaults;
use earfield_project::link::Failure;
use earfield_project::presets::{FACTORY_PRESETS, SavedPresets};
use earfield_project::saved_files::ENDING;

use super::preset_load::Location;
use crate::framework::{Hosted, VENDOR};
use crate::plugins::EarfieldTrack;
use crate::text::{c_string, is_named};

pub static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(descriptor),
    create: Some(create),
};

static DESCRIPTOR: clap_preset_discovery_provider_descriptor =
    clap_preset_discovery_provider_descriptor {
        clap_version: CLAP_VERSION,
        id: c"earfield.presets".as_ptr(),
        name: c"Earfield Track's presets".as_ptr(),
        vendor: c"Earfield".as_ptr(),
    };

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &DESCRIPTOR } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const clap_preset_discovery_provider {
    // SAFETY: an id is a C string.
    if indexer.is_null() || !unsafe { is_named(id, DESCRIPTOR.id) } {
        return null_mut();
    }
    Box::into_raw(Box::new(clap_preset_discovery_provider {
        desc: &DESCRIPTOR,
        provider_data: indexer.cast_mut().cast(),
        init: Some(init),
        destroy: Some(destroy),
        get_metadata: Some(get_metadata),
        get_extension: Some(get_extension),
    }))
}

unsafe extern "C" fn destroy(provider: *const clap_preset_discovery_provider) {
    // SAFETY: this is the box of `create`, and the host's last call.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn get_extension(
    _: *const clap_preset_discovery_provider,
    _: *const c_char,
) -> *const c_void {
    null()
}

unsafe extern "C" fn init(provider: *const clap_preset_discovery_provider) -> bool {
    // SAFETY: `create` stored the indexer, which outlives the provider.
    let indexer = unsafe { &*(*provider).provider_data.cast() };
    Failure::default().guard(|| declare(indexer)).is_some()
}

fn declare(indexer: &clap_preset_discovery_indexer) {
    let ending = c_string(ENDING);
    let file_type = clap_preset_discovery_filetype {
        name: c"Earfield preset".as_ptr(),
        description: c"The place, motion and sound of one track".as_ptr(),
        file_extension: ending.as_ptr(),
    };
    call!(indexer.declare_filetype(indexer, &file_type));
    let factory = clap_preset_discovery_location {
        flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
        name: c"Earfield factory presets".as_ptr(),
        kind: CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
        location: null(),
    };
    call!(indexer.declare_location(indexer, &factory));
    if let Some(folder) = users_folder() {
        let users = clap_preset_discovery_location {
            flags: CLAP_PRESET_DISCOVERY_IS_USER_CONTENT,
            name: c"Earfield user presets".as_ptr(),
            kind: CLAP_PRESET_DISCOVERY_LOCATION_FILE,
            location: folder.as_ptr(),
        };
        call!(indexer.declare_location(indexer, &users));
    }
}

/// Makes the folder too, since a host may keep these declarations, and cannot watch a folder that is missing.
fn users_folder() -> Option<CString> {
    let folder = std::path::absolute(SavedPresets::beside(&Defaults::default().0).folder).ok()?;
    std::fs::create_dir_all(&folder).ok()?;
    folder.to_str().map(c_string)
}

unsafe extern "C" fn get_metadata(
    _: *const clap_preset_discovery_provider,
    kind: clap_preset_discovery_location_kind,
    path: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    // SAFETY: the path is null or a C string, and the receiver is valid for this call.
    let (location, receiver) = unsafe { (Location::new(kind, path, null()), receiver.as_ref()) };
    let describe = |receiver| Failure::default().guard(|| describe(&location, receiver));
    receiver.and_then(describe) == Some(true)
}

fn describe(location: &Location, receiver: &clap_preset_discovery_metadata_receiver) -> bool {
    if location.is_the_plugin() {
        for preset in &FACTORY_PRESETS {
            if !begin_preset(receiver, preset.name, Some(preset.key)) {
                break;
            }
            let (creator, about) = (c_string(VENDOR), c_string(preset.about));
            call!(receiver.add_creator(receiver, creator.as_ptr()));
            call!(receiver.set_description(receiver, about.as_ptr()));
        }
        return true;
    }
    let preset = location.open().map_err(|message| c_string(&message));
    match &preset {
        Ok(preset) => _ = begin_preset(receiver, &preset.name, None),
        Err(message) => _ = call!(receiver.on_error(receiver, 0, message.as_ptr())),
    }
    preset.is_ok()
}

/// Returns whether the host wants to hear more.
fn begin_preset(
    receiver: &clap_preset_discovery_metadata_receiver,
    name: &str,
    key: Option<&str>,
) -> bool {
    let (name, key, id) = (c_string(name), key.map(c_string), c_string(EarfieldTrack::CLAP_ID));
    let key = key.as_ref().map_or(null(), |key| key.as_ptr());
    let is_wanted = call!(receiver.begin_preset(receiver, name.as_ptr(), key)) == Some(true);
    if is_wanted {
        let plugin = clap_universal_plugin_id { abi: c"clap".as_ptr(), id: id.as_ptr() };
        call!(receiver.add_plugin_id(receiver, &plugin));
        call!(receiver.add_feature(receiver, CLAP_PLUGIN_FEATURE_AUDIO_EFFECT.as_ptr()));
    }
    is_wanted
}
