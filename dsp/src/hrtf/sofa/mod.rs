//! Reads SOFA (AES69) files: netCDF-4 variables in an HDF5 container.
//!
//! Real files are often labelled wrongly, so where a label and the sound disagree the sound wins.
//! Whatever is corrected or left out is said in a warning.

mod container;
mod placement;
mod responses;

use std::panic::catch_unwind;

use self::container::Container;
use super::Hrtf;
use crate::Error;

const KEPT_ATTRIBUTES: [&str; 7] = [
    "SOFAConventions",
    "DatabaseName",
    "ListenerShortName",
    "Title",
    "Organization",
    "AuthorContact",
    "License",
];

pub(super) fn read(bytes: &[u8]) -> Result<Hrtf, Error> {
    if bytes.is_empty() {
        return Err(Error::invalid_head("the file is empty"));
    }
    // The container's reader is handed whatever a user opens, and must not take a host down.
    catch_unwind(|| interpret(&Container::open(bytes)?))
        .unwrap_or_else(|_| Err(Error::invalid_head("it is a damaged SOFA file")))
}

fn interpret(file: &Container) -> Result<Hrtf, Error> {
    if file.text("SOFAConventions").contains("Headphone") {
        return Err(Error::invalid_head("it holds the response of a headphone, not an HRTF"));
    }
    let mut warnings = Vec::new();
    let recording = responses::read(file, &mut warnings)?;
    let audible = recording.audible(&mut warnings)?;
    let placed = placement::place(file, &recording, &audible, &mut warnings)?;
    let attributes = KEPT_ATTRIBUTES.into_iter().map(|name| (name.to_owned(), file.text(name)));
    recording.to_hrtf(&placed, attributes.filter(|entry| !entry.1.is_empty()).collect(), warnings)
}
