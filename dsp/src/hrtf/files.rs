//! Heads from files and from the program itself, and back into bytes.

use std::path::Path;

use super::recording::MOST_BYTES;
use super::{BUILT_IN, Hrtf, compact, sofa};
use crate::Error;
use crate::error::choose;
use crate::file::read_file;

/// Its file leaves them out.
const KEMAR_TERMS: &str = "Copyright 1994 MIT Media Laboratory. Free for any use, provided that Bill Gardner and Keith Martin are cited.";

impl Hrtf {
    /// The names that [`Self::built_in`] takes. The first is the default head.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|head| head.name)
    }

    /// A head that is compiled in. `"kemar"` is the MIT KEMAR dummy head, measured by Bill Gardner
    /// and Keith Martin at the MIT Media Lab in 1994. `"listen-1040"` and its like are human heads from
    /// IRCAM's LISTEN database.
    pub fn built_in(name: &str) -> Result<Self, Error> {
        let head = choose("built-in head", name, BUILT_IN, |head| head.name)?;
        let mut hrtf = Self::from_bytes(head.measurements)?;
        if head.name == "kemar" {
            hrtf.origin.attributes.insert("License".into(), KEMAR_TERMS.into());
        }
        Ok(hrtf)
    }

    /// Reads a SOFA file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_bytes(&read_file(path.as_ref(), MOST_BYTES, Error::InvalidHead)?)
    }

    /// Reads the contents of a SOFA file, or what [`Self::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if compact::CONTAINER.holds(bytes) { compact::read(bytes) } else { sofa::read(bytes) }
    }

    /// The head in about a megabyte, to keep inside a project. Samples are rounded to 15 bits of
    /// their response's peak, and of very many directions an even 6000 are kept. Every later version of Earfield will read it.
    pub fn to_bytes(&self) -> Vec<u8> {
        compact::write(self)
    }
}
