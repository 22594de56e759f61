//! A small CLAP host that loads the built `Earfield.clap`, as a DAW would.
//!
//! Parameters go by their names and take the text that a user would type.

mod instance;
mod playback;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub use instance::Instance;
pub use playback::Playback;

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
