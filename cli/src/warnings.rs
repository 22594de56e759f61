//! Prints warnings on standard error.

use std::path::Path;

use earfield_media::Warning;

pub fn warn(path: &Path, text: impl Into<String>) {
    printing_warnings(|warnings| warnings.push(Warning::new(path, text)));
}

/// Runs `step` and prints the warnings that it collects, even if it then fails.
pub fn printing_warnings<T>(step: impl FnOnce(&mut Vec<Warning>) -> T) -> T {
    let mut warnings = Vec::new();
    let result = step(&mut warnings);
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    result
}
