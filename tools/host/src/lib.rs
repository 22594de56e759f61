//! Small hosts that load the built `Earfield.clap` and `Earfield.vst3`, as a DAW would.
//!
//! Parameters go by their names and take the text that a user would type. [`Plugin`] and [`Project`] drive either
//! plugin in either format, as the host of a [`Profile`] would. [`Instance`] and [`Vst3`] have what is one format's own.

mod buses;
mod calls;
mod catalog;
mod instance;
mod lane;
mod playback;
mod plugin;
mod presets;
mod profile;
mod project;
mod reaper;
mod reason;
mod requests;
mod song;
#[cfg_attr(windows, expect(clippy::unnecessary_cast, reason = "its constants are signed there"))]
mod vst3;
mod window;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub use self::vst3::Vst3;
pub use buses::Bus;
pub use calls::{Call, HostCall, Record};
pub use catalog::{Parameter, Product};
pub use clack_host::prelude::ClapId;
pub use instance::Instance;
pub use lane::Lane;
pub use playback::Playback;
pub use plugin::Plugin;
pub use presets::{Browser, ListedPreset};
pub use profile::{Format, Prefetch, Profile, Suspension, Tab};
pub use project::{Project, SavedProject};
pub use reason::Reason;
pub use requests::Requests;
pub use song::Song;
pub use window::*;

/// Where that button is in a new project's editor of the usual size, in pixels.
pub const START_WITH_NATURAL: [u16; 2] = [760, 402];

/// The CLAP bundle in the folder that `EARFIELD_BUNDLES` names. Without that variable it is built
/// first, so that a plain `cargo test` never tests a stale one.
///
/// # Panics
///
/// If it cannot be built.
pub fn bundle() -> &'static Path {
    static BUNDLE: OnceLock<PathBuf> = OnceLock::new();
    BUNDLE.get_or_init(|| {
        let folder = std::env::var_os("EARFIELD_BUNDLES").map(PathBuf::from).unwrap_or_else(|| {
            let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
            let built = Command::new("cargo").args(["xtask", "bundle"]).current_dir(&root).status();
            assert!(built.is_ok_and(|status| status.success()), "`cargo xtask bundle` failed");
            root.join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
                .join("bundled")
        });
        folder.join("Earfield.clap")
    })
}

/// A saved `state` with its JSON changed. The framework puts the length in front.
pub fn edited_state(
    state: &[u8],
    edit: impl FnOnce(&mut serde_json::Value),
) -> anyhow::Result<Vec<u8>> {
    let mut json = serde_json::from_slice(state.get(8..).unwrap_or_default())?;
    edit(&mut json);
    let text = json.to_string();
    Ok([&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat())
}

/// The saved `state` of a track, as if the user had then changed its scene's listener with `edit`.
pub fn edited_listener(
    state: &[u8],
    edit: impl FnOnce(&mut serde_json::Value),
) -> anyhow::Result<Vec<u8>> {
    edited_state(state, |json| {
        let text = &mut json["fields"]["scene"];
        let mut scene: serde_json::Value =
            serde_json::from_str(text.as_str().unwrap_or_default()).unwrap_or_default();
        let listener = &mut scene["listener"];
        listener["revision"] = (listener["revision"].as_u64().unwrap_or(0) + 1).into();
        edit(listener);
        *text = scene.to_string().into();
    })
}
