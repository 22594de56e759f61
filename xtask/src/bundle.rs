//! Making the plugin bundles, and putting them where hosts look.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, target_folder};

const PACKAGE: &str = "earfield-plugin";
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

pub fn install() -> Result<()> {
    let bundles = bundle()?;
    let home = std::env::home_dir().context("there is no home folder to install into")?;
    for format in ["clap", "vst3"] {
        let (name, folder) = (format!("Earfield.{format}"), home.join(format!(".{format}")));
        fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        // Writing over a library that a running host has loaded would crash the host.
        let mut copy = Command::new("cp");
        copy.args(["--recursive", "--remove-destination"])
            .arg(bundles.join(&name))
            .arg(&folder)
            .run()?;
        eprintln!("Installed {}", folder.join(name).display());
    }
    Ok(())
}
