//! The same files as a Debian package, for all users of a machine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::{VERSION, oldest_glibc};
use crate::setup::WINDOW_LIBRARIES;
use crate::shell::{Run, copy, fresh_folder};

/// Of the `staged` folder, into `dist`.
pub fn pack(staged: &Path, triple: &str, dist: &Path) -> Result<PathBuf> {
    let root = fresh_folder(staged.with_file_name(format!("deb-{triple}")))?;
    for (from, to) in [
        ("Earfield.clap", "lib/clap/Earfield.clap"),
        ("Earfield.vst3", "lib/vst3/Earfield.vst3"),
        ("bin", "bin"),
        ("share", "share"),
        ("manual", "share/doc/earfield"),
        ("manual/LICENSE", "share/doc/earfield/copyright"),
    ] {
        copy(staged.join(from), root.join("usr").join(to))?;
    }
    let architecture = if triple.starts_with("aarch64") { "arm64" } else { "amd64" };
    let kilobytes = Command::new("du").args(["-sk", "."]).current_dir(&root).text()?;
    let fields = [
        ("Package", "earfield"),
        ("Version", VERSION),
        ("Architecture", architecture),
        ("Section", "sound"),
        ("Priority", "optional"),
        ("Maintainer", "Earfield"),
        ("Installed-Size", kilobytes.trim_end_matches(['.', '\t', '\n'])),
        (
            "Depends",
            &format!("libc6 (>= {}), libgcc-s1, libasound2t64 | libasound2", oldest_glibc(staged)?),
        ),
        ("Recommends", &WINDOW_LIBRARIES.join(", ")),
        ("Suggests", "ffmpeg, pipewire-jack | jackd"),
        (
            "Description",
            "binaural spatializer\n CLAP and VST3 plugins, a live program and a command that place sounds around\n your head, on headphones.",
        ),
    ];
    fs::create_dir(root.join("DEBIAN"))?;
    fs::write(
        root.join("DEBIAN/control"),
        fields.map(|(name, value)| format!("{name}: {value}\n")).concat(),
    )?;
    // Whatever the builder's umask.
    Command::new("chmod").args(["-R", "u+w,go-w,a+rX"]).arg(&root).run()?;
    let path = dist.join(format!("earfield_{VERSION}_{architecture}.deb"));
    Command::new("dpkg-deb")
        .args(["--root-owner-group", "-Zgzip", "--build"])
        .arg(root)
        .arg(&path)
        .text()?;
    Ok(path)
}
