//! A problem with a file that does not stop the file from being used.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// Displays as one line that starts with the file's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    path: PathBuf,
    text: String,
}

impl Warning {
    pub fn new(path: &Path, text: impl Into<String>) -> Self {
        Self { path: path.to_owned(), text: text.into() }
    }
}

impl Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}", self.path.display(), self.text)
    }
}
