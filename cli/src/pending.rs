//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Seek, SeekFrom, Write};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::TempPath;

use crate::named;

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
        let existing = fs::metadata(path).ok();
        if let Some(existing) = existing.as_ref().filter(|existing| !existing.is_file()) {
            ensure!(existing.file_type().is_char_device(), "it is a folder or a pipe, not a file");
            return Ok(Self {
                file: File::create(path)?,
                temporary: None,
                destination: path.to_owned(),
            });
        }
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

        let permissions = existing.map_or(Permissions::from_mode(0o666), |old| old.permissions());
        let (file, temporary) = temporary_in(folder, permissions)?;
        Ok(Self { file, temporary: Some(temporary), destination })
    }

    /// Another handle of the same open file.
    pub fn handle(&self) -> io::Result<File> {
        self.file.try_clone()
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

/// A private file among the system's temporary ones, which goes when it is dropped.
pub struct ScratchFile {
    pub file: File,
    path: TempPath,
}

impl ScratchFile {
    pub fn create() -> Result<Self> {
        let folder = std::env::temp_dir();
        let (file, path) =
            temporary_in(&folder, Permissions::from_mode(0o600)).with_context(named(&folder))?;
        Ok(Self { file, path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn temporary_in(folder: &Path, permissions: Permissions) -> io::Result<(File, TempPath)> {
    remove_unfinished_on_interrupt();
    let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    let file = tempfile::Builder::new()
        .prefix(".earfield-")
        .permissions(permissions)
        .tempfile_in(folder)?;
    unfinished.push(file.path().to_owned());
    Ok(file.into_parts())
}

fn remove_unfinished_on_interrupt() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let hang_up = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
        // Without the handler an interrupt leaves a hidden file behind, and nothing worse.
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up)) else {
            return;
        };
        std::thread::spawn(move || {
            signals.forever().next();
            let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
            unfinished.iter().for_each(|path| _ = fs::remove_file(path));
            eprintln!("\nerror: interrupted");
            std::process::exit(130);
        });
    });
}

/// Whether the program was started to ignore `signal`, as by `nohup`.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

/// Refuses an `output` that is one of `inputs`, by whatever name or link.
pub fn refuse_to_overwrite<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let Some(existing) = identity(output) else { return Ok(()) };
    match inputs.into_iter().find(|input| identity(input) == Some(existing)) {
        Some(input) => bail!(
            "{}: writing here would overwrite the input {}",
            output.display(),
            input.display()
        ),
        None => Ok(()),
    }
}
