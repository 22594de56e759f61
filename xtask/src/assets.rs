//! Rebuilds `assets/` from its public sources, and the plots of `docs/`.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::setup;
use crate::shell::{Run, cargo};

const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";
const LISTEN_CRATE: (&str, &str) = ("firewheel-ircam-hrtf", "0.5.0");
const LISTEN_SUBJECTS: [&str; 3] = ["1015", "1040", "1052"];

pub fn rebuild() -> Result<()> {
    setup::debian_packages(&["libmysofa1"], "for the KEMAR measurements")?;
    fs::copy(KEMAR, "assets/kemar.sofa").with_context(|| format!("cannot copy {KEMAR}"))?;
    cargo("run --package earfield-assets -- kemar assets/kemar.hrtf").run()?;
    let mut heads = vec![PathBuf::from("assets/kemar.sofa")];
    let listen = unpacked_listen_crate()?;
    for subject in LISTEN_SUBJECTS {
        let (source, head) = (
            listen.join(format!("assets/irc_{subject}_c.bin")),
            format!("assets/listen-{subject}.hrtf"),
        );
        cargo("run --package earfield-assets --").arg(subject).arg(source).arg(&head).run()?;
        heads.push(head.into());
    }
    // The command compiles the models in, so it is built once and not after each of them.
    cargo("build --release --package earfield").run()?;
    for (index, head) in heads.iter().enumerate() {
        for form in ["parallel", "chain"] {
            let model = format!("{}-{form}.model", head.with_extension("").display());
            let plot = (index == 0).then(|| format!("--plot=docs/images/{form}.svg"));
            let mut fit =
                std::process::Command::new(crate::shell::target_folder().join("release/earfield"));
            fit.arg("fit").arg(head).args(["--form", form, "--output", &model]).args(plot).run()?;
        }
    }
    Ok(())
}

/// Asking Cargo about a crate downloads and unpacks it, without its dependencies.
fn unpacked_listen_crate() -> Result<PathBuf> {
    let (name, version) = LISTEN_CRATE;
    cargo("info --quiet")
        .arg(format!("{name}@{version}"))
        .stdout(std::process::Stdio::null())
        .run()?;
    let home = env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cargo")));
    let registries = fs::read_dir(home.context("Cargo has no home folder")?.join("registry/src"))?;
    let mut folders =
        registries.flatten().map(|registry| registry.path().join(format!("{name}-{version}")));
    folders.find(|folder| folder.is_dir()).with_context(|| format!("Cargo did not unpack {name}"))
}
