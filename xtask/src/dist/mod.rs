//! Packages, for people who have no Rust compiler.

mod deb;
mod licences;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::Built;
use crate::setup;
use crate::shell::{Run, copy, fresh_folder, target_folder};

/// Tells the tests in Python where the archive is.
pub const ARCHIVE_VARIABLE: &str = "EARFIELD_ARCHIVE";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const PROGRAMS: [&str; 2] = ["earfield", "earfield-live"];

fn is_for_windows(built: &Built) -> bool {
    built.triple.contains("windows")
}

fn name(built: &Built) -> String {
    format!("earfield-{VERSION}-{}", built.triple)
}

/// Lays the package out in a folder. The `native` programs write the man pages and the completions.
fn stage(built: &Built, native: &Built) -> Result<PathBuf> {
    let folder = fresh_folder(target_folder().join("staged").join(name(built)))?;
    let ending = if is_for_windows(built) { ".exe" } else { "" };
    for bundle in ["Earfield.clap", "Earfield.vst3"] {
        copy(built.bundles.join(bundle), folder.join(bundle))?;
    }
    for program in PROGRAMS.map(|name| format!("{name}{ending}")) {
        copy(built.programs.join(&program), folder.join("bin").join(program))?;
    }
    for page in ["README.md", "LICENSE", "docs", "assets/README.md"] {
        copy(page, folder.join("manual").join(page))?;
    }
    copy("package/README.txt", folder.join("README.txt"))?;
    fs::write(folder.join("manual/LICENCES-INSIDE.txt"), licences::text(&built.triple)?)?;
    let share = folder.join("share");
    for (program, action) in PROGRAMS.into_iter().zip(["write-manual", "--write-manual"]) {
        Command::new(native.programs.join(program)).arg(action).arg(&share).run()?;
    }
    if is_for_windows(built) {
        copy(share.join("powershell"), folder.join("bin/completions"))?;
        fs::remove_dir_all(share)?;
        let script = fs::read_to_string("package/install.cmd")?;
        fs::write(
            folder.join("install.cmd"),
            script.lines().flat_map(|line| [line, "\r\n"]).collect::<String>(),
        )?;
    } else {
        fs::remove_dir_all(share.join("powershell"))?;
        copy("package/earfield-live.desktop", share.join("applications/earfield-live.desktop"))?;
        copy("package/install.sh", folder.join("install.sh"))?;
        let (triple, glibc) = (&built.triple, oldest_glibc(&folder)?);
        fs::write(
            folder.join("system.txt"),
            format!("For {triple}, with glibc {glibc} or later.\n"),
        )?;
    }
    Ok(folder)
}

/// The newest version of any symbol that the programs and the plugin in `folder` cannot do without.
fn oldest_glibc(folder: &Path) -> Result<String> {
    let files =
        ["Earfield.clap", "bin/earfield", "bin/earfield-live"].map(|file| folder.join(file));
    let listing = Command::new("readelf").args(["--version-info", "--wide"]).args(files).text()?;
    let needed = listing.lines().filter(|line| !line.contains("WEAK"));
    let minors = needed.filter_map(|line| {
        line.split_once("Name: GLIBC_2.")?.1.split([' ', '.']).next()?.parse::<u32>().ok()
    });
    Ok(format!("2.{}", minors.max().context("readelf names no version of glibc")?))
}

/// Writes the archive into `dist` under `parent`, and on Debian also a `.deb`. Returns the archive's path.
pub fn pack(built: &Built, native: &Built, parent: &Path) -> Result<PathBuf> {
    let (folder, dist) = (stage(built, native)?, parent.join("dist"));
    fs::create_dir_all(&dist)?;
    let (ending, program, flags) = match is_for_windows(built) {
        false => ("tar.gz", "tar", "--owner=0 --group=0 --sort=name -czf"),
        true if cfg!(windows) => ("zip", "tar", "-acf"),
        true => {
            setup::debian_packages(&["zip"], "to pack for Windows")?;
            ("zip", "zip", "-qr")
        }
    };
    let archive = dist.join(format!("{}.{ending}", name(built)));
    _ = fs::remove_file(&archive);
    Command::new(program)
        .args(flags.split(' '))
        .arg(&archive)
        .arg(name(built))
        .current_dir(folder.join(".."))
        .run()?;
    eprintln!("Wrote {}", archive.display());
    if !is_for_windows(built) && Command::new("dpkg-deb").arg("--version").succeeds() {
        eprintln!("Wrote {}", deb::pack(&folder, &built.triple, &dist)?.display());
    }
    Ok(archive)
}

/// Runs the package's own script, which knows this system's folders.
pub fn install(native: &Built) -> Result<()> {
    let script = if is_for_windows(native) { "install.cmd" } else { "install.sh" };
    Command::new(stage(native, native)?.join(script)).run()
}
