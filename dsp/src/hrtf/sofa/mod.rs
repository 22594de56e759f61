//! Reads SOFA (AES69) files: netCDF-4 variables in an HDF5 container.
//!
//! Real files are often labelled wrongly, so where a label and the sound disagree the sound wins.
//! Whatever is corrected or left out is said in a warning.

mod container;
mod geometry;
mod placement;
mod responses;

use std::panic::{RefUnwindSafe, catch_unwind};

use self::container::Container;
use self::geometry::Stance;
use super::Hrtf;
use super::measured::Measurement;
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

/// Listeners that stand closer together than this, in metres, are in one seat.
const SAME_SEAT: f64 = 0.05;

pub(super) fn read(bytes: &[u8]) -> Result<Hrtf, Error> {
    guarded(bytes, |file| {
        let mut warnings = Vec::new();
        let (recording, emitters) = responses::read(file, &mut warnings)?;
        let recording = recording.without_room(&mut warnings);
        let (audible, stances) = (
            recording.audible(&mut warnings)?,
            geometry::stances(file, recording.len() / emitters),
        );
        let positions = placement::locate(file, &recording, (&audible, &stances), &mut warnings)?;
        let placed = placement::one_distance(&positions, &audible, &mut warnings);
        let placed: Vec<_> =
            placed.into_iter().map(|index| (index, positions[index].direction)).collect();
        let attributes = KEPT_ATTRIBUTES.into_iter().map(|name| (name.to_owned(), file.text(name)));
        recording.to_hrtf(
            &placed,
            attributes.filter(|entry| !entry.1.is_empty()).collect(),
            warnings,
        )
    })
}

/// Makes a room of a sample rate, its loudspeakers and warnings.
type NewRoom<T> = fn(f64, Vec<Measurement>, Vec<String>) -> Result<T, Error>;

pub(super) fn read_room<T>(bytes: &[u8], new_room: NewRoom<T>) -> Result<T, Error> {
    guarded(bytes, |file| {
        let mut warnings = Vec::new();
        let (recording, emitters) = responses::read(file, &mut warnings)?;
        let (audible, stances) = (
            recording.audible(&mut warnings)?,
            geometry::stances(file, recording.len() / emitters),
        );
        let positions = placement::locate(
            file,
            &recording.direct_sound(),
            (&audible, &stances),
            &mut warnings,
        )?;
        // One seat and one way to face, unless that leaves a single loudspeaker.
        let stance = |index: usize| stances[index / emitters];
        let is_seated =
            |other: Stance| (other.place - stance(audible[0]).place).length() < SAME_SEAT;
        let turns = stances.iter().filter(|&&other| is_seated(other)).map(|other| other.turn);
        let ahead = turns.min_by(|a, b| a.degrees().total_cmp(&b.degrees())).unwrap_or_default();
        let is_ahead =
            |other: Stance| is_seated(other) && ahead.inverse().then(other.turn).degrees() < 0.1;
        let chosen = |keeps: &dyn Fn(Stance) -> bool| {
            audible.iter().copied().filter(|&index| keeps(stance(index))).collect::<Vec<_>>()
        };
        let kept = [chosen(&is_ahead), chosen(&is_seated)]
            .into_iter()
            .find(|kept| kept.len() > 1)
            .unwrap_or(audible.clone());
        if kept.len() < audible.len() {
            warnings.push("it was measured from several seats or turns of the head; the first seat plays, facing ahead".into());
        }
        let measurements =
            kept.iter().map(|&index| recording.measurement(index, positions[index].direction));
        new_room(recording.sample_rate, measurements.collect(), warnings)
    })
}

fn guarded<T>(
    bytes: &[u8],
    interpret: impl Fn(&Container) -> Result<T, Error> + RefUnwindSafe,
) -> Result<T, Error> {
    if bytes.is_empty() {
        return Err(Error::invalid_head("the file is empty"));
    }
    // The container's reader is handed whatever a user opens, and must not take a host down.
    let read = || {
        let file = Container::open(bytes)?;
        match file.text("SOFAConventions").contains("Headphone") {
            true => Err(Error::invalid_head(
                "it holds the response of a headphone, not of a head or a room",
            )),
            false => interpret(&file),
        }
    };
    catch_unwind(read).unwrap_or_else(|_| Err(Error::invalid_head("it is a damaged SOFA file")))
}
