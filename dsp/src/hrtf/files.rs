//! Heads from files and from the program itself, and back into bytes.

use std::path::{Path, PathBuf};

use super::recording::MOST_BYTES;
#[cfg(feature = "sofa")]
use super::sofa::read as read_sofa;
use super::{BuiltIn, Hrtf, compact};
use crate::Error;
use crate::file::read_file;

/// Its file leaves them out.
const KEMAR_TERMS: &str = "Copyright 1994 MIT Media Laboratory. Free for any use, provided that Bill Gardner and Keith Martin are cited.";

impl Hrtf {
    /// The names that [`Self::built_in`] takes. The first is the default head. There are none
    /// without the `built-in-heads` feature.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BuiltIn::names()
    }

    /// A head that is compiled in. `"kemar"` is the MIT KEMAR dummy head, measured by Bill Gardner
    /// and Keith Martin at the MIT Media Lab in 1994. `"listen-1040"` and its like are human heads from
    /// IRCAM's LISTEN database.
    pub fn built_in(name: &str) -> Result<Self, Error> {
        let head = BuiltIn::named(name)?;
        let mut hrtf = Self::from_bytes(head.measurements)?;
        if head.name == "kemar" {
            hrtf.origin.attributes.insert("License".into(), KEMAR_TERMS.into());
        }
        Ok(hrtf)
    }

    /// Reads a file for [`Self::from_bytes`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_bytes(&read_file(path.as_ref(), MOST_BYTES, Error::InvalidHead)?)
    }

    /// Reads the contents of a SOFA file, or what [`Self::to_bytes`] gave. Without the `sofa` feature,
    /// anything but the latter is [`Error::Unsupported`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if compact::CONTAINER.holds(bytes) { compact::read(bytes) } else { read_sofa(bytes) }
    }

    /// The SOFA files in `folder`, by name. A folder with none is an error.
    pub fn files_in(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let paths = std::fs::read_dir(folder)?.flatten().map(|entry| entry.path());
        let mut files: Vec<_> = paths
            .filter(|path| {
                path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sofa"))
            })
            .collect();
        files.sort();
        if files.is_empty() {
            Err(Error::invalid_head("it has no SOFA files in it"))
        } else {
            Ok(files)
        }
    }

    /// Whether a file that has this `start`, of 8 bytes or more, looks like one for [`Self::from_bytes`].
    pub fn recognises(start: &[u8]) -> bool {
        start.starts_with(b"\x89HDF")
            || start.starts_with(b"CDF")
            || compact::CONTAINER.holds(start)
    }

    /// The head in about a megabyte, to keep inside a project. Samples are rounded to 15 bits of
    /// their response's peak, and of very many directions an even 6000 are kept. Every later version of Earfield will read it.
    pub fn to_bytes(&self) -> Vec<u8> {
        compact::write(self)
    }
}

#[cfg(not(feature = "sofa"))]
fn read_sofa(_bytes: &[u8]) -> Result<Hrtf, Error> {
    Err(Error::Unsupported(
        "it is not an Earfield head, and this program was built without the SOFA reader".into(),
    ))
}
