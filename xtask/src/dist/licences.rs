//! The licences of all that is linked into the plugins and the programs, from the crates' own files.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;

use crate::bundle::SHIPPED;
use crate::shell::{Run, cargo};

const PREFACE: &str = "Earfield is under the MIT licence, in LICENSE, and its heads under the terms in assets/README.md.
It contains Rust's standard library (MIT OR Apache-2.0, copyright The Rust Project Contributors) and these crates,
all unchanged. The source of each is at its address, as the Mozilla Public License asks of those under it.
Where a crate comes with no text of its licence, that of the same name below holds, with the crate's authors.
";
const MINGW_TERMS: &str = "/usr/share/doc/mingw-w64-common/copyright";

pub fn text(triple: &str) -> Result<String> {
    let tree = format!(
        "tree --locked {SHIPPED} --edges normal,no-proc-macro --prefix none --target {triple}"
    );
    let tree = cargo(&tree).text()?;
    let linked: BTreeSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let metadata =
        MetadataCommand::new().other_options(["--filter-platform".into(), triple.into()]).exec()?;
    let (mut list, mut texts) = (format!("{PREFACE}\n"), BTreeMap::<String, BTreeSet<&str>>::new());
    for package in metadata.packages.iter().filter(|package| package.source.is_some()) {
        let (name, version) = (package.name.as_str(), format!("v{}", package.version));
        if linked.contains(&vec![name, &version]) {
            let licence =
                package.license.as_ref().with_context(|| format!("{name} states no licence"))?;
            let address =
                package.repository.as_deref().or(package.homepage.as_deref()).unwrap_or_default();
            writeln!(
                list,
                "{name} {version}: {licence}. {address} {}",
                package.authors.join(", ")
            )?;
            for file in licence_files(package.manifest_path.with_file_name("").as_std_path(), false)
            {
                let text = String::from_utf8_lossy(&fs::read(file)?).trim().replace('\r', "");
                texts.entry(text).or_default().insert(name);
            }
        }
    }
    if triple.ends_with("windows-gnu") && !cfg!(windows) {
        texts.insert(
            fs::read_to_string(MINGW_TERMS).context(MINGW_TERMS)?,
            ["the MinGW-w64 runtime"].into(),
        );
    }
    for (text, names) in texts {
        write!(
            list,
            "\n{}\nOf {}:\n\n{text}\n",
            "=".repeat(100),
            Vec::from_iter(names).join(", ")
        )?;
    }
    Ok(list)
}

/// In a folder of licences or of fonts, every text `is_one`.
fn licence_files(folder: &Path, is_one: bool) -> Vec<PathBuf> {
    let of_entry = |entry: fs::DirEntry| {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().to_lowercase());
        let is_named = ["licen", "unlicen", "copying", "copyright", "notice"]
            .iter()
            .any(|start| name.starts_with(start));
        match path.is_dir() {
            true if is_named || name == "fonts" => licence_files(&path, true),
            false if is_named || is_one && name.ends_with(".txt") => vec![path],
            _ => Vec::new(),
        }
    };
    fs::read_dir(folder).into_iter().flatten().flatten().flat_map(of_entry).collect()
}
