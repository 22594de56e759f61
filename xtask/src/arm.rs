//! Building for aarch64 on an x86-64 machine, and testing that under qemu.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{self, Built, FOLDER_VARIABLE};
use crate::shell::{Run, cargo_at, copy, target_folder};
use crate::{check, setup};

pub const TRIPLE: &str = "aarch64-unknown-linux-gnu";
const PACKAGES: &str =
    "--package earfield-plugin --package earfield --package earfield-host --package earfield-dsp";
const DEBIAN_STD: &str = "libstd-rust-web-dev";

/// Everything for this target is built here, so the native bundles stay.
pub fn folder() -> PathBuf {
    target_folder().join("aarch64")
}

struct Toolchain {
    /// Debian's standard library for the target, where rustup has none.
    debian_sysroot: Option<PathBuf>,
}

impl Toolchain {
    fn set_up() -> Result<Self> {
        setup::debian_packages(&["g++-aarch64-linux-gnu"], "to link for aarch64")?;
        if Command::new("rustup").args(["target", "add", TRIPLE]).succeeds() {
            return Ok(Self { debian_sysroot: None });
        }
        setup::debian_packages(&["rustc-web", "cargo-web"], "since rustup cannot add the target")?;
        let version = Command::new("dpkg-query")
            .args(["--show", "--showformat=${Version}", "rustc-web"])
            .text()?;
        let unpacked = folder().join(format!("std-{version}"));
        if !unpacked.exists() {
            unpack(&format!("{DEBIAN_STD}:arm64={version}"), &unpacked)?;
        }
        Ok(Self { debian_sysroot: Some(unpacked.join("usr")) })
    }

    /// `cargo ACTION` in release mode for the target, and then `arguments`.
    fn cargo(&self, action: &str, arguments: &str) -> Command {
        let program = if self.debian_sysroot.is_some() { "/usr/bin/cargo" } else { "cargo" };
        let mut command = cargo_at(
            program,
            &format!("{action} --release --locked --target {TRIPLE} {arguments}"),
        );
        let setting = |name: &str| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{name}");
        command
            .env("CARGO_TARGET_DIR", folder())
            .env(setting("LINKER"), "aarch64-linux-gnu-gcc")
            .env(setting("RUNNER"), QEMU.join(" "));
        if let Some(sysroot) = &self.debian_sysroot {
            command
                .env("RUSTC", "/usr/bin/rustc")
                .env(setting("RUSTFLAGS"), format!("--sysroot {}", sysroot.display()));
        }
        command
    }

    fn bundle(&self) -> Result<PathBuf> {
        self.cargo("build", &format!("{PACKAGES} --lib --bin earfield --bin audition")).run()?;
        bundle::wrap(&folder(), &["--release", "--target", TRIPLE])
    }
}

const QEMU: [&str; 3] = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];

/// Gives a folder in which pkg-config finds what the live program links to.
fn sound_libraries() -> Result<PathBuf> {
    let unpacked = folder().join("alsa");
    if !unpacked.exists() {
        unpack("libasound2:arm64", &unpacked)?;
    }
    let libraries = unpacked.join("usr/lib/aarch64-linux-gnu");
    copy(libraries.join("libasound.so.2"), unpacked.join("libasound.so"))?;
    copy("live/pkgconfig", &unpacked)?;
    fs::write(
        unpacked.join("alsa.pc"),
        "Name: alsa\nDescription: ALSA\nVersion: 1.2\nLibs: -L${pcfiledir} -lasound\n",
    )?;
    Ok(unpacked)
}

/// Fetches with package lists of its own, so the machine gains no foreign architecture.
fn unpack(package: &str, destination: &Path) -> Result<()> {
    eprintln!("Unpacking Debian's {package} into {}", destination.display());
    let work = folder().join("apt");
    _ = fs::remove_dir_all(&work);
    fs::create_dir_all(work.join("lists/partial"))?;
    let apt_get = |arguments: &[&str]| {
        let options = [
            format!("Dir::State::Lists={}", work.join("lists").display()),
            format!("Dir::Cache={}", work.display()),
            "APT::Architectures::=arm64".into(),
            "APT::Sandbox::User=root".into(),
        ];
        let mut command = Command::new("apt-get");
        command
            .arg("-qq")
            .args(options.iter().flat_map(|option| ["-o", option]))
            .args(arguments)
            .current_dir(&work)
            .run()
    };
    apt_get(&["update"])?;
    apt_get(&["download", package])?;
    let mut files = fs::read_dir(&work)?.flatten().map(|entry| entry.path());
    let package = files
        .find(|path| path.extension() == Some("deb".as_ref()))
        .context("apt-get downloaded nothing")?;
    Command::new("dpkg").arg("--extract").arg(package).arg(work.join("unpacked")).run()?;
    fs::rename(work.join("unpacked"), destination)?;
    Ok(fs::remove_dir_all(work)?)
}

fn program(name: &str) -> PathBuf {
    folder().join(TRIPLE).join("release").join(name)
}

pub fn emulator() -> Command {
    let mut command = Command::new(QEMU[0]);
    command.args(&QEMU[1..]);
    command
}

/// It runs at the addresses of its listing.
pub fn traced_program() -> Result<PathBuf> {
    let arguments = "--package earfield-workload --example traced -- -C relocation-model=static";
    Toolchain::set_up()?.cargo("rustc", arguments).run()?;
    Ok(program("examples/traced"))
}

pub fn bundle() -> Result<()> {
    Toolchain::set_up()?.bundle()?;
    eprintln!("The command is {}", program("earfield").display());
    Ok(())
}

pub fn everything() -> Result<Built> {
    let mut build = Toolchain::set_up()?.cargo("build", bundle::SHIPPED);
    setup::debian_packages(&["pkg-config"], "to build the live program")?;
    build
        .env(format!("PKG_CONFIG_PATH_{TRIPLE}"), sound_libraries()?)
        .env("PKG_CONFIG_ALLOW_CROSS", "1")
        .run()?;
    let bundles = bundle::wrap(&folder(), &["--release", "--target", TRIPLE])?;
    Ok(Built { triple: TRIPLE.into(), bundles, programs: program("") })
}

pub fn test() -> Result<()> {
    setup::debian_packages(&["qemu-user"], "to run aarch64 programs")?;
    setup::live()?;
    let toolchain = Toolchain::set_up()?;
    let emulated = |name: &str| {
        let mut command = emulator();
        command.arg(program(name));
        command
    };
    let (bundles, native_sound) = (toolchain.bundle()?, folder().join("native.f32"));
    emulated("earfield").args(["info", "kemar"]).run()?;
    check::record_audition(&bundle::everything_for_tests()?.bundles, &native_sound)?;
    emulated("audition").arg("compare").arg(&native_sound).env(FOLDER_VARIABLE, bundles).run()?;
    toolchain
        .cargo("test", &format!("{PACKAGES} --test sound -- conformance:: raw::"))
        .env("EARFIELD_EMULATED", "1")
        .run()
}
