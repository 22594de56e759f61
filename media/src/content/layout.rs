//! The layout that the user names for a file's channels.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use earfield_dsp::Layout;

use crate::named;

#[derive(Clone)]
pub struct LayoutChoice {
    pub name: PathBuf,
    pub kind: LayoutKind,
}

#[derive(Clone)]
pub enum LayoutKind {
    Bed(Layout),
    Ambix,
    Fuma,
}

pub fn choices() -> String {
    let describe =
        |name| Some(format!("{name} ({} channels)", Layout::named(name).ok()?.channels()));
    Layout::names().filter_map(describe).collect::<Vec<_>>().join(", ")
        + ", ambix, fuma, or an IEM or SPARTA layout file"
}

impl LayoutChoice {
    pub fn open(name: &Path, locate: impl FnOnce(&Path) -> PathBuf) -> Result<Self> {
        let kind = match name.to_string_lossy().to_lowercase().as_str() {
            "ambix" => Some(LayoutKind::Ambix),
            "fuma" => Some(LayoutKind::Fuma),
            name => Layout::named(name).ok().map(LayoutKind::Bed),
        };
        if let Some(kind) = kind {
            return Ok(Self { name: name.to_owned(), kind });
        }
        let path = locate(name);
        let looks_like_a_file =
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
        ensure!(
            looks_like_a_file || path.exists(),
            "there is no layout '{}': choose from {}",
            name.display(),
            choices()
        );
        let layout = Layout::open(&path).with_context(named(&path))?;
        Ok(Self { name: path, kind: LayoutKind::Bed(layout) })
    }
}
