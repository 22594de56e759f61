//! Linux, and other systems of its kind.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::path::Path;

/// The name by which [`open`] gives it.
pub const STANDARD_INPUT: &str = "/dev/stdin";

/// Also tells whether it can be read in any order, as a pipe cannot.
pub fn open(path: &Path) -> io::Result<(File, bool)> {
    let file = File::open(path)?;
    let is_file = file.metadata()?.is_file();
    Ok((file, is_file))
}

/// Such as `/dev/null`.
pub fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| found.file_type().is_char_device())
}

/// Equal for all names and links of one file.
pub fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

/// Those of an ordinary new file, which a temporary one would lack.
pub fn usual_permissions() -> Option<Permissions> {
    Some(Permissions::from_mode(0o666))
}
