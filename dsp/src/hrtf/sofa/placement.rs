//! Where each measurement was made.
//!
//! A sound from the left is louder in the left ear, whatever a file says. That fact decides how
//! the file's positions are read, and shows when the file is mirrored. `ReceiverPosition` is
//! wrong in too many good files to be used.

use super::container::Container;
use super::geometry::{Polar, Stance, emitted, positions, seen};
use crate::Error;
use crate::geometry::gaps;
use crate::hrtf::recording::{CONVINCING, Recording, mirror_for};

/// Radii that differ by less than this factor are one distance.
const SAME_DISTANCE: f64 = 1.12;
const NEAR_FIELD_METRES: f64 = 0.5;

/// Where each pair of the `recording` was heard from, by a listener in these `stances`.
pub(super) fn locate(
    file: &Container,
    recording: &Recording,
    (audible, stances): (&[usize], &[Stance]),
    warnings: &mut Vec<String>,
) -> Result<Vec<Polar>, Error> {
    let count = stances.len();
    let sources = file.variable("SourcePosition")?;
    let rows = sources.rows::<3>(count)?;
    if !rows.as_flattened().iter().all(|value| value.abs() < 1e9) {
        return Err(Error::invalid_head(
            "it is damaged: some of its source positions are not finite numbers",
        ));
    }
    let is_cartesian = sources.label("Type").starts_with("cartesian");
    let [stated, other] = [is_cartesian, !is_cartesian].map(|is_cartesian| {
        emitted(file, &positions(&sources, &rows, is_cartesian), recording.len() / count)
    });
    let mislabelled =
        Some("its positions are not of the type that it states, and were read as the other");
    let readings =
        [(seen(&stated, stances), None), (Some(stated), None), (Some(other), mislabelled)];
    let mut readings: Vec<_> =
        readings.into_iter().filter_map(|(positions, remark)| Some((positions?, remark))).collect();

    let agreement = |positions: &[Polar]| {
        recording.agreement(audible.iter().map(|&index| (index, positions[index].direction)))
    };
    let agreements: Vec<f64> = readings.iter().map(|(positions, _)| agreement(positions)).collect();
    let first = |sign: f64| agreements.iter().position(|agreement| sign * agreement > CONVINCING);
    let chosen = first(1.0).or_else(|| first(-1.0)).unwrap_or(0);
    let (positions, remark) = readings.swap_remove(chosen);
    warnings.extend(remark.map(String::from));
    let mirror = mirror_for(agreements[chosen], warnings);
    Ok(positions
        .into_iter()
        .map(|position| Polar { direction: mirror(position.direction), ..position })
        .collect())
}

/// Keeps the `audible` measurements of one distance: the nearest to 1 m that covers the sphere about as
/// well as all distances together. Measurements nearer to 1 m come first, and so win a repeated direction.
pub(super) fn one_distance(
    positions: &[Polar],
    audible: &[usize],
    warnings: &mut Vec<String>,
) -> Vec<usize> {
    let metres = |&index: &usize| positions[index].metres;
    let mut by_distance = audible.to_vec();
    by_distance.sort_by(|a, b| metres(a).total_cmp(&metres(b)));
    let mut shells: Vec<&mut [usize]> =
        by_distance.chunk_by_mut(|a, b| metres(b) <= SAME_DISTANCE * metres(a)).collect();
    let off_a_metre =
        |a: &usize, b: &usize| (metres(a) - 1.0).abs().total_cmp(&(metres(b) - 1.0).abs());
    shells.iter_mut().for_each(|shell| shell.sort_by(off_a_metre));
    shells.sort_by(|a, b| off_a_metre(&a[0], &b[0]));
    let radius = |shell: &[usize]| metres(&shell[0]);

    let uncovered = |shell: &[usize]| {
        gaps(&shell.iter().map(|&index| positions[index].direction).collect::<Vec<_>>()).len()
    };
    let chosen =
        match &shells[..] {
            [only] => Some(&**only),
            _ => {
                let allowed = uncovered(audible) + 60;
                shells.iter().map(|shell| &**shell).take(16).find(|shell| {
                    shell.len() > 1 && radius(shell) > 0.0 && uncovered(shell) <= allowed
                })
            }
        };
    let Some(shell) = chosen else { return audible.to_vec() };
    if shells.len() > 1 {
        warnings.push(format!(
            "it was measured at {} distances; the one of {:.2} m is used",
            shells.len(),
            radius(shell)
        ));
    }
    if (0.01..NEAR_FIELD_METRES).contains(&radius(shell)) {
        warnings.push(format!(
            "it was measured in the near field, at {:.2} m, so sources will sound that close",
            radius(shell)
        ));
    }
    shell.to_vec()
}
