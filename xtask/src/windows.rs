//! Building for Windows with MinGW, and testing that under Wine.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{self, Built};
use crate::shell::{Run, cargo, target_folder};
use crate::{check, dist, setup};

pub const TRIPLE: &str = "x86_64-pc-windows-gnu";
const COMPILER: &str = "x86_64-w64-mingw32-gcc";

/// Everything for this target is built here, so the native bundles stay.
fn folder() -> PathBuf {
    target_folder().join("windows")
}

fn cross_cargo(action: &str, arguments: &str) -> Result<Command> {
    setup::debian_packages(&["gcc-mingw-w64-x86-64"], "to link for Windows")?;
    Command::new("rustup")
        .args(["target", "add", TRIPLE])
        .run()
        .context("building for Windows needs rustup's target")?;
    let mut command = cargo(&format!("{action} --release --locked --target {TRIPLE} {arguments}"));
    command.env("CARGO_TARGET_DIR", folder());
    Ok(command)
}

pub fn everything() -> Result<Built> {
    cross_cargo("build", bundle::SHIPPED)?.run()?;
    let bundles = bundle::wrap(&folder(), &["--release", "--target", TRIPLE])?;
    Ok(Built { triple: TRIPLE.into(), bundles, programs: folder().join(TRIPLE).join("release") })
}

/// Also lints what is compiled only for Windows.
pub fn test() -> Result<()> {
    setup::debian_packages(
        &["wine", "wine64", "ffmpeg", "x11-utils", "libasound2-plugins"],
        "to run Windows programs",
    )?;
    let (built, native, sound) =
        (everything()?, bundle::everything()?, folder().join("native.f32"));
    let hosts = "--package earfield-host --bin audition --bin editor";
    cross_cargo("build", hosts)?.run()?;
    cross_cargo("clippy", &format!("{} -- -D warnings", bundle::SHIPPED))?.run()?;
    cross_cargo("clippy", &format!("{hosts} -- -D warnings"))?.run()?;
    check::record_audition(&native.bundles, &sound)?;

    // Rust's standard library needs this of Windows 10, and Wine 8 lacks it.
    let shims = folder().join("shims");
    fs::create_dir_all(&shims)?;
    let mut compile = Command::new(COMPILER);
    compile.args(["-shared", "tools/package/bcryptprimitives.c", "-ladvapi32", "-o"]);
    compile.arg(shims.join("bcryptprimitives.dll")).run()?;

    setup::on_a_screen(setup::python_tools()?.join("pytest"))?
        .args(["--capture=no", "tools/package/test_windows.py"])
        .env(dist::ARCHIVE_VARIABLE, dist::pack(&built, &native, &target_folder())?)
        .env(check::HOSTS_VARIABLE, &built.programs)
        .env(check::COMMAND_VARIABLE, native.programs.join("earfield"))
        .env("EARFIELD_WINDOWS", folder())
        .run()
}
