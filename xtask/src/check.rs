//! Lints, and the checks that are kept out of the usual tests.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::shell::{Run, cargo, target_folder};
use crate::{bundle, setup};

/// Tells the tests in Python where the command is.
pub const COMMAND_VARIABLE: &str = "EARFIELD_COMMAND";
/// Tells them where the test host's programs are.
pub const HOSTS_VARIABLE: &str = "EARFIELD_HOSTS";

pub fn lint() -> Result<()> {
    let python = setup::python_tools()?;
    setup::live()?;
    cargo("fmt --all --check").run()?;
    cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings").run()?;
    cargo("run --quiet --locked --package earfield-structure").run()?;
    library()?;
    Command::new(python.join("ruff")).args(["format", "--check", "tools"]).run()?;
    Command::new(python.join("ruff")).args(["check", "tools"]).run()?;
    Command::new(python.join("mypy")).args(["--config-file", "tools/pyproject.toml"]).run()
}

/// The library as others get it: with fewer features, and from its packages.
fn library() -> Result<()> {
    // The whole workspace has been checked with all three.
    for features in [
        "",
        "opencl",
        "sofa",
        "built-in-heads",
        "opencl,sofa",
        "opencl,built-in-heads",
        "sofa,built-in-heads",
    ] {
        cargo("clippy --package earfield-dsp --locked --no-default-features --features")
            .args([features, "--", "-D", "warnings"])
            .run()?;
    }
    // Cargo keeps the first copy that it unpacks of a version, for each target folder. A new folder
    // lets the library see a change in the interface of the other two.
    let mut interfaces = DefaultHasher::new();
    for file in ["assets/lib.rs", "assets/Cargo.toml", "kernels/lib.rs", "kernels/Cargo.toml"] {
        std::fs::read(file)?.hash(&mut interfaces);
    }
    let folder = target_folder().join(format!("packages/{:x}", interfaces.finish()));
    cargo("package --locked --allow-dirty -p earfield-heads -p earfield-kernels -p earfield-dsp")
        .env("CARGO_TARGET_DIR", folder)
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_INCREMENTAL", "0")
        .run()
}

/// Kept out of `cargo xtask test`, since rusticl takes many minutes over it.
pub fn rusticl() -> Result<()> {
    setup::debian_packages(&["ocl-icd-libopencl1", "mesa-opencl-icd"], "for Mesa's OpenCL")?;
    setup::live()?;
    cargo("test --workspace --locked --test sound -- conformance::")
        .envs([("OCL_ICD_VENDORS", "rusticl.icd"), ("RUSTICL_ENABLE", "llvmpipe"), ("LP_CL", "1")])
        .run()
}

/// Kept out of `cargo xtask test`, since Ardour is large and its window needs a machine that is not busy.
pub fn ardour() -> Result<()> {
    setup::debian_packages(&["ardour", "openbox"], "to try the plugin in Ardour")?;
    setup::debian_packages(&["ffmpeg", "tesseract-ocr"], "to read the text in Ardour's windows")?;
    let mut pytest = setup::on_a_screen(setup::python_tools()?.join("pytest"))?;
    let built = bundle::everything()?;
    // These flags show the figures that passing tests print.
    pytest
        .args(["tools/ardour", "-raP", "--show-capture=stdout"])
        .env(bundle::FOLDER_VARIABLE, built.bundles)
        .env(COMMAND_VARIABLE, built.programs.join("earfield"))
        .run()
}

/// Records what this machine's bundles sound like, for those of another system to be compared with.
pub fn record_audition(native_bundles: &Path, sound: &Path) -> Result<()> {
    // These are the tests' profile and features, so nothing is compiled again after `cargo xtask test`.
    cargo("build --profile test --workspace --locked --bin audition").run()?;
    Command::new(target_folder().join("debug/audition"))
        .arg("record")
        .arg(sound)
        .env(bundle::FOLDER_VARIABLE, native_bundles)
        .run()
}
