//! Installs what a task needs and the machine lacks, saying so first.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{Run, target_folder};

/// Makes sure of Debian `packages`, which are needed for `purpose`.
pub fn debian_packages(packages: &[&str], purpose: &str) -> Result<()> {
    if !Command::new("apt-get").arg("--version").succeeds() {
        eprintln!(
            "Without apt-get, make sure yourself of these, {purpose}: {}",
            packages.join(" ")
        );
        return Ok(());
    }
    let missing: Vec<&str> = packages.iter().copied().filter(|name| !is_installed(name)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("Installing with apt-get, {purpose}: {}", missing.join(" "));
    apt_get().arg("update").run()?;
    apt_get().args(["install", "--yes", "--no-install-recommends"]).args(missing).run()
}

fn is_installed(package: &str) -> bool {
    let query =
        Command::new("dpkg-query").args(["--show", "--showformat=${Status}", package]).output();
    query.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).contains("ok installed"))
}

fn apt_get() -> Command {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let mut command = Command::new(if is_root { "env" } else { "sudo" });
    command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--quiet", "--quiet"]);
    command
}

pub fn openal() -> Result<()> {
    debian_packages(&["libopenal1"], "for OpenAL Soft, a peer in the benchmarks")
}

/// What a window loads when it opens.
pub const WINDOW_LIBRARIES: [&str; 6] =
    ["libgl1", "libegl1", "libx11-xcb1", "libxcursor1", "libxi6", "libxkbcommon-x11-0"];

pub fn live() -> Result<()> {
    match cfg!(target_os = "linux") {
        true => debian_packages(&["pkg-config", "libasound2-dev"], "to build the live program"),
        false => Ok(()),
    }
}

pub fn jack() -> Result<()> {
    // Installing one version would remove the other.
    let server = if is_installed("jackd1") { "jackd1" } else { "jackd2" };
    let packages = [server, "libasound2-plugins", "pipewire-bin", "pipewire-jack", "procps"];
    debian_packages(&packages, "to test the live program")
}

pub fn screen() -> Result<()> {
    let packages =
        [&["xvfb", "xauth", "xdotool", "libgl1-mesa-dri", "libglx-mesa0"][..], &WINDOW_LIBRARIES]
            .concat();
    debian_packages(&packages, "to open the editor in a real window")?;
    debian_packages(&["fonts-wqy-microhei"], "to test Chinese, Japanese and Korean names")
}

/// `command` on an X display of its own.
pub fn on_a_screen(command: impl AsRef<std::ffi::OsStr>) -> Result<Command> {
    screen()?;
    let mut launcher = Command::new("xvfb-run");
    launcher
        .args(["--auto-servernum", "--server-args=-screen 0 3200x2000x24 -noreset"])
        .arg(command);
    Ok(launcher)
}

pub fn python() -> Result<()> {
    match Command::new("python3").args(["-c", "import ensurepip"]).succeeds() {
        true => Ok(()),
        false => debian_packages(&["python3", "python3-venv"], "for the tests in Python"),
    }
}

/// The folder of programs of a Python environment that has the project's requirements.
pub fn python_tools() -> Result<PathBuf> {
    python_environment("venv", "tools/requirements.txt")
}

/// The same for the EBU's renderer and pyloudnorm, which need an older numpy.
pub fn python_oracles() -> Result<PathBuf> {
    python_environment("venv-oracles", "tools/oracles/requirements.txt")
}

fn python_environment(name: &str, requirements: &str) -> Result<PathBuf> {
    let environment = target_folder().join(name);
    let (programs, receipt) = (environment.join("bin"), environment.join("installed.txt"));
    let wanted = fs::read_to_string(requirements).context(requirements.to_owned())?;
    if fs::read_to_string(&receipt).is_ok_and(|installed| installed == wanted) {
        return Ok(programs);
    }
    python()?;
    let names = wanted.split_whitespace().collect::<Vec<_>>().join(" ");
    eprintln!("Installing with pip, into {}: {names}", environment.display());
    Command::new("python3").args(["-m", "venv", "--clear"]).arg(&environment).run()?;
    Command::new(programs.join("pip"))
        .args(["install", "--quiet", "--no-compile", "-r", requirements])
        .run()?;
    fs::write(receipt, wanted)?;
    Ok(programs)
}
