//! Reads SOFA (AES69) files: netCDF-4 variables in an HDF5 container.
//!
//! Real files are often labelled wrongly, so where a label and the sound disagree the sound wins.
//! Whatever is corrected or left out is said in a warning.

mod container;
mod placement;
mod responses;

use std::panic::catch_unwind;

use self::container::Container;
pub(super) use self::container::MOST_BYTES;
use self::responses::Recording;
use super::measured::Measurement;
use super::{Hrtf, Origin, survey};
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
    let Recording { sample_rate, responses, delays, stated_taps } =
        Recording::read(file, &mut warnings)?;
    let audible = responses::audible(&responses, &mut warnings)?;
    let placed = placement::place(file, &responses, &audible, &mut warnings)?;

    let measurements = placed.iter().map(|&(index, direction)| Measurement {
        direction,
        responses: responses.pair(index),
        delays: delays[index],
    });
    let mut hrtf = Hrtf::new(sample_rate, responses.taps(), measurements.clone())?;
    if hrtf.directions.len() < placed.len() {
        let repeats = placed.len() - hrtf.directions.len();
        warnings.push(format!(
            "{repeats} of its measurements repeat a direction; the first of each is used"
        ));
    }
    if survey::is_one_sided(&hrtf) {
        let both_sides = measurements.clone().chain(measurements.map(Measurement::mirrored));
        hrtf = Hrtf::new(sample_rate, responses.taps(), both_sides)?;
        warnings.push("it covers one side only, so the other is its mirror image".into());
    }
    let attributes = KEPT_ATTRIBUTES.into_iter().map(|name| (name.to_owned(), file.text(name)));
    let origin = Origin {
        directions: delays.len(),
        taps: stated_taps,
        attributes: attributes.filter(|entry| !entry.1.is_empty()).collect(),
    };
    Ok(survey::with_remarks(Hrtf { warnings, origin, ..hrtf }))
}
