//! What the program remembers: the plugin's state, and a little of its own around it.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, ensure};
use earfield_plugin::standalone::{PluginState, Standalone, UserFolder};
use serde::{Deserialize, Serialize};

use crate::output::Connections;
use crate::report::Report;

const FORMAT: u32 = 1;
/// The state holds whole heads and rooms.
const MOST_BYTES: u64 = 1 << 30;

#[derive(Clone, Deserialize, Serialize)]
#[serde(default)]
pub struct Settings {
    pub loose_sources: usize,
    pub is_looping: bool,
    /// In points.
    pub window_size: Option<[f32; 2]>,
    pub connections: Connections,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            loose_sources: 2,
            is_looping: false,
            window_size: None,
            connections: Connections::new(),
        }
    }
}

#[derive(Deserialize, Serialize)]
struct Stored {
    format: u32,
    live: Settings,
    plugin: PluginState,
}

pub struct SettingsFile {
    pub settings: Settings,
    path: PathBuf,
    /// What it holds, as far as is known.
    text: String,
    /// Whether it holds what did not open, which must not be lost.
    is_refused: bool,
}

impl SettingsFile {
    /// Gives `standalone` what is stored at `path`, or in the usual place. If that fails, it says so and starts afresh.
    pub fn open(path: Option<PathBuf>, standalone: &Standalone, report: &Report) -> Result<Self> {
        let usual = || Some(UserFolder::Settings.path()?.join("live.json"));
        let path =
            path.or_else(usual).context("there is no home folder: name a file with --settings")?;
        standalone.set_layout("5.1").map_err(Error::msg)?;
        let loaded = load(&path, standalone).inspect_err(|cause| {
            report.notify(format!("The settings in {} did not open: {cause:#}", path.display()));
        });
        Ok(Self {
            is_refused: loaded.is_err(),
            settings: loaded.unwrap_or_default(),
            path,
            text: String::new(),
        })
    }

    /// Writes it if anything has changed. The old file stays until the new one is whole.
    pub fn save(&mut self, standalone: &Standalone) -> Result<()> {
        let stored =
            Stored { format: FORMAT, live: self.settings.clone(), plugin: standalone.save() };
        let text = serde_json::to_string(&stored)?;
        if text == self.text {
            return Ok(());
        }
        let (path, unfinished) =
            (&self.path, self.path.with_extension(std::process::id().to_string()));
        let write = || {
            if self.is_refused && path.is_file() {
                fs::rename(path, path.with_added_extension("refused"))?;
            }
            path.parent().map(fs::create_dir_all).transpose()?;
            fs::write(&unfinished, &text).and_then(|()| fs::rename(&unfinished, path))
        };
        let written = write().inspect_err(|_| _ = fs::remove_file(&unfinished));
        written.with_context(|| format!("The settings were not saved in {}", path.display()))?;
        (self.text, self.is_refused) = (text, false);
        Ok(())
    }
}

fn load(path: &Path, standalone: &Standalone) -> Result<Settings> {
    let mut bytes = Vec::new();
    match fs::File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Settings::default()),
        file => file?.take(MOST_BYTES).read_to_end(&mut bytes)?,
    };
    let json: serde_json::Value =
        serde_json::from_slice(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes))?;
    ensure!(
        json["format"].as_u64() <= Some(FORMAT.into()),
        "they are from a newer version of Earfield"
    );
    let Stored { live, plugin, .. } = serde_json::from_value(json)?;
    standalone.load(plugin).map_err(Error::msg)?;
    Ok(live)
}
