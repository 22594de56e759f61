//! File operations on Linux and other Unix systems.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::path::Path;

/// The path that makes [`open`] return standard input.
pub const STANDARD_INPUT: &str = "/dev/stdin";

/// Returns the file, and whether it can seek. A pipe cannot.
pub fn open(path: &Path) -> io::Result<(File, bool)> {
    let file = File::open(path)?;
    let is_file = file.metadata()?.is_file();
    Ok((file, is_file))
}

/// Whether `path` is a device, such as `/dev/null`.
pub fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| found.file_type().is_char_device())
}

/// A value that is equal for all names and links of one file.
pub fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

/// The permissions of an ordinary new file. A temporary file would otherwise be private.
pub fn usual_permissions() -> Option<Permissions> {
    Some(Permissions::from_mode(0o666))
}
