//! `cargo xtask test` on this machine.
//!
//! The tests that drive windows and sound servers mostly wait, and the others mostly compute. So the two kinds run
//! side by side. Those that compute get a low priority, and make nothing late.

use std::panic::resume_unwind;
use std::path::Path;
use std::process::Command;
use std::thread;

use anyhow::Result;
use cargo_metadata::MetadataCommand;

use crate::bundle::{self, Built};
use crate::check::{COMMAND_VARIABLE, HOSTS_VARIABLE};
use crate::shell::{Run, cargo, cargo_at};
use crate::{dist, setup};

/// Every run names the whole workspace, so that Cargo builds each crate with one set of features.
const TEST: &str = "test --workspace --locked --no-fail-fast";
/// The integration tests that never depend on the clock.
const COMPUTING_TESTS: [&str; 2] = ["command", "sound"];

pub fn test() -> Result<()> {
    install_debian_packages()?;
    let python = || Ok((setup::python_tools()?, setup::python_oracles()?));
    let ((tools, oracles), built) = side_by_side(python, bundle::everything_for_tests)?;
    let others = || side_by_side(computing_tests, || python_tests(&built, &tools, &oracles));
    side_by_side(others, || waiting_tests(&built)).map(drop)
}

/// These come first, since only one `apt-get` can run at a time.
fn install_debian_packages() -> Result<()> {
    setup::debian_packages(&["libgl1", "libglib2.0-bin", "openbox"], "for the VST3 test host")?;
    setup::debian_packages(
        &["ocl-icd-libopencl1", "pocl-opencl-icd", "mesa-opencl-icd", "oclgrind"],
        "to run and check the OpenCL kernels",
    )?;
    setup::debian_packages(
        &["ffmpeg", "sox", "libsox-fmt-mp3"],
        "to write audio files in every format",
    )?;
    setup::python()?;
    setup::openal()?;
    setup::screen()?;
    setup::jack()?;
    setup::live()
}

fn computing_tests() -> Result<()> {
    cargo_at("nice", &format!("cargo {TEST}"))
        .args(COMPUTING_TESTS.iter().flat_map(|name| ["--test", name]))
        .run_and_then_print()
}

fn python_tests(built: &Built, tools: &Path, oracles: &Path) -> Result<()> {
    let in_hosts = setup::on_a_screen("nice")?
        .arg(tools.join("pytest"))
        .args(["tools/vst3", "tools/package/test_linux.py"])
        .env(bundle::FOLDER_VARIABLE, &built.bundles)
        .env(dist::ARCHIVE_VARIABLE, dist::pack(built, built, &bundle::tested_folder())?)
        .env(HOSTS_VARIABLE, &built.programs)
        .run_and_then_print();
    Command::new("nice")
        .arg(oracles.join("pytest"))
        .arg("tools/oracles")
        .env(COMMAND_VARIABLE, built.programs.join("earfield"))
        .run_and_then_print()
        .and(in_hosts)
}

/// All the other tests in Rust, so a new one runs here unless it is listed in [`COMPUTING_TESTS`].
fn waiting_tests(built: &Built) -> Result<()> {
    let workspace = MetadataCommand::new().no_deps().exec()?;
    let integration_tests = (workspace.packages.iter().flat_map(|package| &package.targets))
        .filter(|target| target.is_test() && !COMPUTING_TESTS.contains(&target.name.as_str()));
    cargo(TEST)
        .args(["--lib", "--bins"])
        .args(integration_tests.flat_map(|target| ["--test", &target.name]))
        .env(bundle::FOLDER_VARIABLE, &built.bundles)
        .run()?;
    cargo(TEST).arg("--doc").run()
}

/// Runs both jobs to their ends, even if one fails.
fn side_by_side<A: Send, B>(
    first: impl FnOnce() -> Result<A> + Send,
    second: impl FnOnce() -> Result<B>,
) -> Result<(A, B)> {
    thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        Ok((first.join().unwrap_or_else(|panic| resume_unwind(panic))?, second?))
    })
}
