//! What a user should know about a head that plays.

use super::Hrtf;
use crate::Direction;

/// In Hz. Some files of this database state another.
pub(super) const LISTEN_RATE: f64 = 44_100.0;
const FEW_DIRECTIONS: usize = 16;
const LOWEST_FULL_BAND_RATE: f64 = 32_000.0;

/// Adds to the warnings what its directions and its rate give cause for.
pub(super) fn with_remarks(mut hrtf: Hrtf) -> Hrtf {
    let (count, rate) = (hrtf.directions.len(), hrtf.sample_rate);
    let all = |holds: fn(&Direction) -> bool| hrtf.directions.iter().all(holds);
    let is_listen = hrtf
        .origin
        .attributes
        .get("DatabaseName")
        .is_some_and(|name| name.to_uppercase().contains("LISTEN"));
    let remarks = [
        (count < FEW_DIRECTIONS).then(|| {
            format!("it has only {count} directions, so places between them will be vague")
        }),
        all(|direction| direction.elevation().abs() < 5.0)
            .then(|| "it covers the horizontal plane only, so height will not be heard".into()),
        all(|direction| direction.to_vector().y.abs() < 0.1).then(|| {
            "it covers the median plane only, so left and right are those of a plain ball".into()
        }),
        all(|direction| direction.to_vector().x > -0.1)
            .then(|| "it covers the front only, so the back is filled in".into()),
        (count >= FEW_DIRECTIONS && all(|direction| direction.to_vector().y.abs() < 0.93))
            .then(|| "its sides were not measured, and are filled in".into()),
        (rate < LOWEST_FULL_BAND_RATE).then(|| {
            format!("at its sample rate of {rate} Hz it has no cues above {} Hz", rate / 2.0)
        }),
    ];
    hrtf.warnings.extend(remarks.into_iter().flatten());
    // Resampling would have changed the length of its responses.
    if is_listen && rate != LISTEN_RATE && [512, 8192].contains(&hrtf.origin.taps) {
        hrtf.likely_sample_rate = Some(LISTEN_RATE);
        hrtf.warnings
            .push(format!("it is labelled {rate} Hz, but LISTEN was measured at {LISTEN_RATE} Hz"));
    }
    hrtf
}

pub(super) fn is_one_sided(hrtf: &Hrtf) -> bool {
    let reaches =
        |side: f64| hrtf.directions.iter().any(|direction| side * direction.to_vector().y > 0.1);
    reaches(1.0) != reaches(-1.0)
}
