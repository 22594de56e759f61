//! What the program remembers: the plugin's state, and a little of its own around it.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, ensure};
use earfield_project::folders::UserFolder;
use earfield_project::state::State;
use serde::{Deserialize, Serialize};

use crate::output::{Connections, LastOutput};
use crate::report::Report;
use crate::standalone::Standalone;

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
    pub last_output: Option<LastOutput>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            loose_sources: 2,
            is_looping: false,
            window_size: None,
            connections: Connections::new(),
            last_output: None,
        }
    }
}

#[derive(Deserialize, Serialize)]
struct Stored {
    format: u32,
    live: Settings,
    plugin: State,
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
            let kept = "Before new ones are saved, the file is renamed to end in .refused.";
            report.notify(format!(
                "The settings in {} did not open: {cause:#}. {kept}",
                path.display()
            ));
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

#[cfg(test)]
mod tests {
    use std::net::UdpSocket;

    use clap::Parser;
    use earfield_dsp::{Form, Model, SourceKind};
    use earfield_project::controls::Control;

    use super::*;
    use crate::listener;
    use crate::options::Options;
    use crate::standalone::{HeadSetting, ListenerSettings};

    const VERSION_1: &[u8] = include_bytes!("../tests/stored/version-1.json");

    fn opened(bytes: &[u8], folder: &Path) -> (Standalone, SettingsFile, Vec<String>) {
        let (standalone, report, path) =
            (Standalone::default(), Report::default(), folder.join("live.json"));
        fs::write(&path, bytes).unwrap();
        let file = SettingsFile::open(Some(path), &standalone, &report).unwrap();
        (standalone, file, report.get().notices)
    }

    fn json(standalone: &Standalone) -> serde_json::Value {
        serde_json::to_value(standalone.save()).unwrap()
    }

    #[test]
    fn version_1_opens_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (standalone, file, notices) = opened(VERSION_1, folder.path());
        assert_eq!(notices, [""; 0]);
        assert_eq!(standalone.input_names(file.settings.loose_sources)[..2], ["ACN0", "ACN1"]);
        assert_eq!((file.settings.loose_sources, file.settings.connections.len()), (3, 2));
        let (stored, now): (serde_json::Value, _) =
            (serde_json::from_slice(VERSION_1).unwrap(), json(&standalone));
        for part in ["params", "fields"] {
            for (key, value) in stored["plugin"][part].as_object().unwrap() {
                let rounded = |value: &serde_json::Value| {
                    value.as_f64().map(|number| number as f32).ok_or(value.clone())
                };
                assert_eq!(rounded(&now[part][key]), rounded(value), "{key}");
            }
        }
    }

    #[test]
    fn settings_that_do_not_open_are_named_and_kept() {
        let mut random = fastrand::Rng::with_seed(1);
        let newer =
            String::from_utf8_lossy(VERSION_1).replacen(r#""format":1"#, r#""format":2"#, 1);
        let cut = (0..10).map(|_| VERSION_1[..random.usize(..VERSION_1.len() - 2)].to_vec());
        for bytes in cut.chain([newer.into_bytes()]) {
            let folder = tempfile::tempdir().unwrap();
            let (standalone, mut file, notices) = opened(&bytes, folder.path());
            assert!(notices[0].contains("live.json did not open"), "{notices:?}");
            assert_eq!(standalone.input_names(0), ["L", "R", "C", "LFE", "Ls", "Rs"]);
            file.save(&standalone).unwrap();
            assert_eq!(fs::read(folder.path().join("live.json.refused")).unwrap(), bytes);
        }
    }

    #[test]
    fn any_changed_byte_opens_or_is_refused() {
        let (mut random, folder) = (fastrand::Rng::with_seed(2), tempfile::tempdir().unwrap());
        for _ in 0..40 {
            let mut bytes = VERSION_1.to_vec();
            bytes[random.usize(..VERSION_1.len())] = *random.choice(b"09-e\",:{x").unwrap();
            let (standalone, file, _) = opened(&bytes, folder.path());
            assert!((1..=64).contains(&standalone.input_names(file.settings.loose_sources).len()));
        }
    }

    #[test]
    fn a_fitted_model_is_not_saved_in_place_of_the_head() {
        let folder = tempfile::tempdir().unwrap();
        let (standalone, ..) = opened(VERSION_1, folder.path());
        let (model, before) = (Model::built_in("kemar", Form::Chain).unwrap(), json(&standalone));
        let head = Some(HeadSetting::Model("me.model".into(), model));
        assert_eq!(
            standalone.set_listener(ListenerSettings { head, ..Default::default() }),
            [""; 0]
        );
        assert_eq!(json(&standalone)["fields"], before["fields"]);
    }

    #[test]
    fn flags_overrule_the_saved_settings_and_their_port_is_not_saved() {
        let folder = tempfile::tempdir().unwrap();
        let (standalone, mut file, _) = opened(VERSION_1, folder.path());
        let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut start = |flags: &str| {
            let line = format!("earfield-live --osc-port {port} {flags}");
            Options::parse_from(line.split(' ')).apply(&standalone, &mut file.settings).unwrap();
            json(&standalone)
        };
        let stored: serde_json::Value = serde_json::from_slice(VERSION_1).unwrap();
        let [first, second, third] =
            ["--engine auto --yaw 0", "--engine parametric --yaw 9", "--engine auto --yaw 0"]
                .map(&mut start);
        assert!(first != second && first == third);
        assert_eq!(first["fields"]["ports"], stored["plugin"]["fields"]["ports"]);
    }

    #[test]
    fn a_scene_only_borrows_the_settings_and_leaves_what_the_user_changes_meanwhile() {
        let folder = tempfile::tempdir().unwrap();
        let (standalone, ..) = opened(VERSION_1, folder.path());
        let mut expected = json(&standalone);
        let flags = "earfield-live --hrtf listen-1015 --room church --head-tone 10 --yaw 20 --pitch 20 --roll 20 --head-size 90 --no-eq";
        let flags = Options::parse_from(flags.split(' ')).scene;
        let scene = listener::settings(&mut flags.applied_to(None).unwrap(), &flags).unwrap();
        assert_eq!(standalone.open_file(vec![("bee".into(), SourceKind::Point)], scene), [""; 0]);
        assert!(json(&standalone)["fields"]["head"].to_string().contains("listen-1015"));
        standalone.set_listener(ListenerSettings {
            controls: [(Control::Yaw, 45.0), (Control::Pitch, 20.0)].into(),
            ..Default::default()
        });
        standalone.close_file();
        expected["params"]["yaw"] = json(&standalone)["params"]["yaw"].clone();
        assert!(expected["params"]["yaw"].to_string().contains("45"));
        assert_eq!(json(&standalone), expected);
    }
}
