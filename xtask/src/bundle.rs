//! Making the plugin bundles and the programs.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::setup;
use crate::shell::{Run, cargo, copy, target_folder};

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
    Ok(Built {
        triple: host_triple()?,
        bundles: wrap(&target_folder(), &["--release"])?,
        programs: target_folder().join("release"),
    })
}

/// Holds the bundles and the package that the tests make, apart from those for users.
pub fn tested_folder() -> PathBuf {
    target_folder().join("tested")
}

/// The bundles, the programs and the tests in one build, so that no crate is compiled twice.
pub fn everything_for_tests() -> Result<Built> {
    cargo("build --profile test --workspace --locked --lib --bins --tests --examples").run()?;
    let library = format!("debug/{DLL_PREFIX}earfield_plugin{DLL_SUFFIX}");
    copy(target_folder().join(&library), tested_folder().join(&library))?;
    Ok(Built {
        triple: host_triple()?,
        bundles: wrap(&tested_folder(), &[])?,
        programs: target_folder().join("debug"),
    })
}

fn host_triple() -> Result<String> {
    Ok(Command::new("rustc").args(["--print", "host-tuple"]).text()?.trim().into())
}
