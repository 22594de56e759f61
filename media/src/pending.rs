//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

use crate::{named, system};

/// The temporary files to remove if the program is interrupted.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file that is written beside its destination, and takes that name on [`commit`](Self::commit).
/// Until then an older file of that name is untouched.
pub struct PendingFile {
    file: File,
    /// `None` for a device such as `/dev/null`, which is written in place.
    temporary: Option<TempPath>,
    destination: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::try_create(path).with_context(named(path))
    }

    fn try_create(path: &Path) -> Result<Self> {
        ensure!(path != Path::new("-"), "standard output cannot be written to; name a file");
        if system::is_device(path) {
            return Ok(Self {
                file: File::options().write(true).open(path)?,
                temporary: None,
                destination: path.to_owned(),
            });
        }
        let existing = fs::metadata(path).ok();
        ensure!(
            existing.as_ref().is_none_or(|old| old.is_file()),
            "it is a folder or a pipe, not a file"
        );
        ensure!(
            !existing.as_ref().is_some_and(|old| old.permissions().readonly()),
            "it is read-only"
        );
        // Following a link replaces the file that it points to, not the link.
        let destination = if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
        let folder = destination
            .parent()
            .filter(|folder| folder != &Path::new(""))
            .unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "its folder does not exist");

        let permissions = existing.map(|old| old.permissions()).or_else(system::usual_permissions);
        let (file, temporary) = temporary_in(folder, permissions)?;
        Ok(Self { file, temporary: Some(temporary), destination })
    }

    /// Another handle of the same open file.
    pub fn handle(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// The folder that the file is written in. A device has none.
    pub fn folder(&self) -> Option<&Path> {
        self.temporary.as_ref()?.parent()
    }

    /// Writes the whole `contents`, and commits.
    pub fn commit_with(mut self, contents: &[u8]) -> Result<()> {
        self.file.write_all(contents).with_context(named(&self.destination))?;
        self.commit()
    }

    pub fn commit(self) -> Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        let synced = self.file.sync_all();
        synced
            .and_then(|()| Ok(temporary.persist(&self.destination)?))
            .with_context(named(&self.destination))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for PendingFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// A private file in the system's temporary folder, deleted when dropped.
pub struct ScratchFile {
    pub file: File,
    path: TempPath,
}

impl ScratchFile {
    pub fn create() -> Result<Self> {
        let folder = std::env::temp_dir();
        let (file, path) = temporary_in(&folder, None).with_context(named(&folder))?;
        Ok(Self { file, path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Without `permissions`, only the user can read the file.
fn temporary_in(folder: &Path, permissions: Option<Permissions>) -> io::Result<(File, TempPath)> {
    let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    let mut builder = tempfile::Builder::new();
    permissions.map(|permissions| builder.permissions(permissions));
    let file = builder.prefix(".earfield-").tempfile_in(folder)?;
    unfinished.push(file.path().to_owned());
    Ok(file.into_parts())
}

/// Deletes every temporary file, and returns whether the process ever made one. Call it once, just before
/// the process exits: it keeps the list locked, so that no other thread can start a new file.
pub fn remove_unfinished_files() -> bool {
    let unfinished = ManuallyDrop::new(UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
    unfinished.iter().for_each(|path| _ = fs::remove_file(path));
    !unfinished.is_empty()
}

/// Fails if `output` is the same file as one of the `inputs`, under any name or link.
pub fn refuse_to_overwrite<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let Some(existing) = system::identity(output) else { return Ok(()) };
    match inputs
        .into_iter()
        .find(|input| system::identity(input).is_some_and(|own| own == existing))
    {
        Some(input) => bail!(
            "{}: writing here would overwrite the input {}",
            output.display(),
            input.display()
        ),
        None => Ok(()),
    }
}
