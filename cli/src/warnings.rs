//! What was odd about a file goes to standard error, unless a window is to show it.

use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;

static SINK: OnceLock<Box<dyn Fn(String) + Send + Sync>> = OnceLock::new();

/// Gives all warnings to `sink` from now on.
pub fn divert_warnings(sink: impl Fn(String) + Send + Sync + 'static) {
    _ = SINK.set(Box::new(sink));
}

pub fn warn(path: &Path, warning: impl Display) {
    let text = format!("{}: {warning}", path.display());
    match SINK.get() {
        Some(sink) => sink(text),
        None => eprintln!("warning: {text}"),
    }
}
