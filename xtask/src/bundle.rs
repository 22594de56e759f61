//! Making the plugin bundles and the programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::setup;
use crate::shell::{Run, cargo, target_folder};

const PACKAGE: &str = "earfield-plugin";
pub const SHIPPED: &str = "--package earfield-plugin --package earfield --package earfield-live";
/// Tells the test hosts where the bundles are.
pub const FOLDER_VARIABLE: &str = "EARFIELD_BUNDLES";

/// Returns the folder that holds the bundles.
pub fn bundle() -> Result<PathBuf> {
    cargo("build --release --package").arg(PACKAGE).run()?;
    wrap(&target_folder(), &["--release"])
}

/// Bundles the library that Cargo has built in `folder` with `flags`.
pub fn wrap(folder: &Path, flags: &[&str]) -> Result<PathBuf> {
    nice_plug_xtask::bundle(
        folder,
        PACKAGE,
        &flags.iter().map(|&flag| flag.into()).collect::<Vec<_>>(),
        false,
    )?;
    Ok(folder.join("bundled"))
}

/// What goes into a package, as Cargo has built it.
pub struct Built {
    pub triple: String,
    pub bundles: PathBuf,
    /// The folder of both programs.
    pub programs: PathBuf,
}

/// The bundles and both programs, for this machine. In one build they share their dependencies.
pub fn everything() -> Result<Built> {
    setup::live()?;
    cargo(&format!("build --release --locked {SHIPPED}")).run()?;
    let triple = Command::new("rustc").args(["--print", "host-tuple"]).text()?.trim().into();
    Ok(Built {
        triple,
        bundles: wrap(&target_folder(), &["--release"])?,
        programs: target_folder().join("release"),
    })
}
