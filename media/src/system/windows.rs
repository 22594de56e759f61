//! File operations on Windows.

use std::fs::{File, Permissions};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::Path;

/// The path that makes [`open`] return standard input.
pub const STANDARD_INPUT: &str = "-";

/// Returns the file, and whether it can seek. A pipe cannot.
pub fn open(path: &Path) -> io::Result<(File, bool)> {
    match path == Path::new(STANDARD_INPUT) {
        true => Ok((io::stdin().as_handle().try_clone_to_owned()?.into(), false)),
        false => Ok((File::open(path)?, !path.to_string_lossy().starts_with(r"\\.\pipe\"))),
    }
}

/// Whether `path` is the device `NUL`.
pub fn is_device(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case("nul")
}

/// A value that is equal for all names and links of one file.
pub fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    path.is_file().then(|| same_file::Handle::from_path(path).ok()).flatten()
}

/// None are needed: a new file inherits its folder's permissions.
pub fn usual_permissions() -> Option<Permissions> {
    None
}
