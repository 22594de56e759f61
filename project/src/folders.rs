//! Where Earfield keeps a user's files.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::{fs, io};

#[derive(Clone, Copy)]
pub enum UserFolder {
    /// The user's preferences.
    Settings,
    /// Files that can be made again.
    Cache,
}

impl UserFolder {
    /// `None` if the user has no home folder.
    pub fn path(self) -> Option<PathBuf> {
        let (on_windows, xdg, in_home) = match self {
            Self::Settings => ("APPDATA", "XDG_CONFIG_HOME", ".config"),
            Self::Cache => ("LOCALAPPDATA", "XDG_CACHE_HOME", ".cache"),
        };
        let variable = |name| std::env::var_os(name).map(PathBuf::from);
        if cfg!(windows) {
            return Some(variable(on_windows)?.join("Earfield"));
        }
        let folder = variable(xdg).filter(|path| path.is_absolute());
        Some(folder.or_else(|| Some(std::env::home_dir()?.join(in_home)))?.join("earfield"))
    }
}

/// Writes a temporary file and renames it, so that no reader sees half a file and a failed write leaves the old file
/// intact. Makes the folder if it is missing.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_and_then(path, bytes, |finished| fs::rename(finished, path))
}

/// As [`write_whole`], but fails with [`io::ErrorKind::AlreadyExists`] in place of replacing a file that has any
/// contents. The name is taken only by a finished file, so a crash leaves the name free.
pub fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_and_then(path, bytes, |finished| match fs::hard_link(finished, path) {
        Ok(()) => Ok(()),
        Err(_) if path.symlink_metadata().is_ok() && !is_empty_file(path) => {
            Err(io::ErrorKind::AlreadyExists.into())
        }
        // Either the name has an empty file, or the disk has no links, as with FAT.
        Err(_) => fs::rename(finished, path),
    })
}

pub fn is_empty_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0)
}

/// Writes a temporary file beside `path`, calls `publish` with the finished file, and removes what is left of that file.
fn write_and_then(
    path: &Path,
    bytes: &[u8],
    publish: impl FnOnce(&Path) -> io::Result<()>,
) -> io::Result<()> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    let unfinished = path.with_added_extension(format!(
        "{}-{}",
        std::process::id(),
        WRITES.fetch_add(1, Relaxed)
    ));
    fs::create_dir_all(path.parent().ok_or_else(|| io::Error::other("there is no home folder"))?)?;
    let written = fs::File::create(&unfinished)
        // Without the sync, a power cut after the rename could leave an empty file.
        .and_then(|mut file| io::Write::write_all(&mut file, bytes).and_then(|()| file.sync_all()))
        .and_then(|()| publish(&unfinished));
    _ = fs::remove_file(&unfinished);
    written
}
