//! Linux, and other systems of its kind.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::path::Path;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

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

/// Calls `handler` on a thread of its own when the user or the system ends the program.
pub fn on_interrupt(handler: impl Fn() + Send + 'static) -> io::Result<()> {
    let hang_up = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    std::thread::spawn(move || signals.forever().for_each(|_| handler()));
    Ok(())
}

/// Whether the program was started to ignore `signal`, as by `nohup`.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
