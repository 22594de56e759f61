//! A CLAP host's preset browser, on `clack`'s indexer: it crawls what the bundle declares, and loads what it finds.

use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::*;

use crate::calls::HostCall;
use crate::instance::{Instance, entry};

/// What the browser knows of a preset.
#[derive(Clone, Debug, Default)]
pub struct ListedPreset {
    /// As the browser shows it.
    pub name: String,
    /// `None` if the preset is inside the plugin.
    pub file: Option<PathBuf>,
    /// Which of its location's presets it is.
    pub key: Option<String>,
    /// The plugins that it is for, such as `clap:earfield.track`.
    pub plugins: Vec<String>,
    /// Whether its location is flagged as the factory's, and not the user's.
    pub is_factory: bool,
    /// It may be empty.
    pub description: String,
}

/// All that a bundle offers.
#[derive(Debug, Default)]
pub struct Browser {
    /// In the order in which they were found.
    pub presets: Vec<ListedPreset>,
    /// What the bundle has said of files that did not open.
    pub errors: Vec<String>,
    /// The folders that the bundle has declared.
    pub folders: Vec<PathBuf>,
}

#[derive(Default)]
struct Declarations {
    endings: Vec<String>,
    /// Each folder, or `None` for the plugin itself, and whether it is the factory's.
    locations: Vec<(Option<PathBuf>, bool)>,
}

fn text(text: &CStr) -> String {
    text.to_string_lossy().into_owned()
}

fn at_location<T>(file: Option<&Path>, call: impl FnOnce(Location) -> T) -> Result<T> {
    let path = file.map(|file| CString::new(file.to_string_lossy().as_bytes())).transpose()?;
    Ok(call(path.as_deref().map_or(Location::Plugin, |path| Location::File { path })))
}

impl Browser {
    /// Indexes the bundle, with no instance of a plugin.
    pub fn index() -> Result<Self> {
        let (entry, mut browser) = (entry()?, Self::default());
        let factory =
            entry.get_factory::<PresetDiscoveryFactory>().context("no presets are offered")?;
        let info =
            HostInfo::new("Earfield test indexer", "Earfield", "", env!("CARGO_PKG_VERSION"))?;
        for descriptor in factory.provider_descriptors() {
            let id = descriptor.id().context("a provider has no id")?;
            let mut provider = Provider::instantiate(Declarations::default(), &entry, id, &info)?;
            let Declarations { endings, locations } = std::mem::take(provider.indexer_mut());
            for (folder, is_factory) in locations {
                let files =
                    folder.as_deref().map_or(Ok(vec![None]), |it| files_in(it, &endings))?;
                browser.folders.extend(folder);
                for file in files {
                    let known = browser.presets.len();
                    at_location(file.as_deref(), |location| {
                        provider.get_metadata(location, &mut browser)
                    })?;
                    for preset in &mut browser.presets[known..] {
                        (preset.file, preset.is_factory) = (file.clone(), is_factory);
                    }
                }
            }
        }
        Ok(browser)
    }

    fn current(&mut self) -> &mut ListedPreset {
        self.presets.last_mut().expect("metadata came before any preset")
    }
}

fn files_in(folder: &Path, endings: &[String]) -> std::io::Result<Vec<Option<PathBuf>>> {
    let paths = std::fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let is_declared =
        |path: &PathBuf| endings.iter().any(|it| path.extension() == Some(it.as_ref()));
    Ok(paths.filter(is_declared).map(Some).collect())
}

impl IndexerImpl for Declarations {
    fn declare_filetype(&mut self, file_type: FileType) -> Result<(), HostError> {
        self.endings.extend(file_type.file_extension.map(text));
        Ok(())
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        let folder = info.location.file_path().map(|path| text(path).into());
        self.locations.push((folder, info.flags.contains(Flags::IS_FACTORY_CONTENT)));
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

impl MetadataReceiverImpl for Browser {
    fn on_error(&mut self, _: i32, message: Option<&CStr>) {
        self.errors.extend(message.map(text));
    }

    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        let (name, key) = (name.map(text).unwrap_or_default(), key.map(text));
        self.presets.push(ListedPreset { name, key, ..ListedPreset::default() });
        Ok(())
    }

    fn add_plugin_id(&mut self, plugin: UniversalPluginId) {
        self.current().plugins.push(format!("{}:{}", text(plugin.abi), text(plugin.id)));
    }

    fn set_description(&mut self, description: &CStr) {
        self.current().description = text(description);
    }

    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_feature(&mut self, _: &CStr) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

impl Instance {
    /// Loads a preset from the browser. It fails if the plugin refuses.
    pub fn load_preset(&mut self, preset: &ListedPreset) -> Result<()> {
        let extension = self.extension::<PluginPresetLoad>()?;
        let (handle, key) =
            (self.plugin.plugin_handle(), preset.key.clone().map(CString::new).transpose()?);
        let load = || {
            at_location(preset.file.as_deref(), |at| {
                extension.load_from_location(&handle, at, key.as_deref())
            })
        };
        Ok(HostCall::Other("from_location").make(load)??)
    }
}
