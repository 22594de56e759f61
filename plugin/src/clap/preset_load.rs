//! Loads a preset that a host's browser has chosen into a track. The host hears of the outcome from `on_main_thread`.

use std::ffi::{CStr, CString, c_char};
use std::path::Path;
use std::ptr::null;

use clap_sys::ext::preset_load::{clap_host_preset_load, clap_plugin_preset_load};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_LOCATION_FILE, CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
    clap_preset_discovery_location_kind,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use earfield_project::link::Notice;
use earfield_project::presets::{FACTORY_PRESETS, FactoryPreset, Preset, SavedPresets};
use earfield_project::sync::locked;

use super::Adapter;
use crate::text::c_string;

pub static PRESET_LOAD: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(from_location) };

/// Where a host says that a preset is: in a file, or in the plugin under a key.
pub struct Location {
    kind: clap_preset_discovery_location_kind,
    path: Option<CString>,
    key: Option<CString>,
}

impl Location {
    /// # Safety
    ///
    /// `path` and `key` are each null or a C string.
    pub unsafe fn new(
        kind: clap_preset_discovery_location_kind,
        path: *const c_char,
        key: *const c_char,
    ) -> Self {
        // SAFETY: the caller guarantees both.
        let [path, key] = [path, key]
            .map(|text| (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.into()));
        Self { kind, path, key }
    }

    pub fn is_the_plugin(&self) -> bool {
        self.kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN
    }

    /// An error is a message for the user.
    pub fn open(&self) -> Result<Preset, String> {
        let [path, key] = [&self.path, &self.key]
            .map(|text| text.as_deref().unwrap_or_default().to_string_lossy());
        match self.kind {
            CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN => {
                let preset = FACTORY_PRESETS.iter().find(|preset| preset.key == key);
                preset.map(FactoryPreset::preset).ok_or(format!("Earfield has no preset '{key}'."))
            }
            CLAP_PRESET_DISCOVERY_LOCATION_FILE if !path.is_empty() => {
                SavedPresets::open(Path::new(&*path))
            }
            _ => Err("The host did not say where the preset is.".into()),
        }
    }
}

/// A load that the host has yet to hear of.
pub struct Outcome {
    location: Location,
    error: Option<CString>,
}

impl Outcome {
    /// Call it on the main thread.
    pub fn report(&self, host: &clap_host, presets: &clap_host_preset_load) {
        let Location { kind, path, key } = &self.location;
        let [path, key] = [path, key].map(|text| text.as_deref().map_or(null(), CStr::as_ptr));
        match &self.error {
            None => call!(presets.loaded(host, *kind, path, key)),
            Some(message) => call!(presets.on_error(host, *kind, path, key, 0, message.as_ptr())),
        };
    }
}

unsafe extern "C" fn from_location(
    plugin: *const clap_plugin,
    kind: clap_preset_discovery_location_kind,
    path: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host passes a live plugin, and each text is null or a C string.
    let (adapter, location) = unsafe { (Adapter::of(plugin), Location::new(kind, path, key)) };
    let (instance, host) = (&adapter.instance, adapter.clap_host);
    let load = || {
        let track = instance.track()?;
        let loaded = location.open().map(|preset| preset.values.load_into(&track.source));
        track.status.report_refusal(loaded.clone());
        Some(loaded)
    };
    let Some(loaded) = instance.link.guard(load).flatten() else { return false };
    let error = loaded.as_ref().err().map(|message| c_string(message));
    *locked(&adapter.preset_outcome) = Some(Outcome { location, error });
    match loaded {
        Ok(()) => instance.link.outbox.post(Notice::NewValues),
        Err(_) => _ = call!(host.request_callback(host)),
    }
    loaded.is_ok()
}
