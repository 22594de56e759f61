//! Where each measurement was made.
//!
//! A sound from the left is louder in the left ear, whatever a file says. That decides between the
//! ways in which its positions could be read, and shows when it is mirrored. `ReceiverPosition` is
//! wrong in too many good files to be used.

use super::container::{Container, Variable};
use crate::geometry::{Vector, gaps};
use crate::hrtf::recording::{CONVINCING, Recording, mirror_for};
use crate::{Direction, Error, Orientation};

/// Radii that differ by less than this factor are one distance.
const SAME_DISTANCE: f64 = 1.12;
const NEAR_FIELD_METRES: f64 = 0.5;

#[derive(Clone, Copy)]
struct Position {
    direction: Direction,
    metres: f64,
}

/// The measurements to use, out of `audible`, each with its direction.
pub(super) fn place(
    file: &Container,
    recording: &Recording,
    audible: &[usize],
    warnings: &mut Vec<String>,
) -> Result<Vec<(usize, Direction)>, Error> {
    let count = recording.len();
    let sources = file.variable("SourcePosition")?;
    let rows = sources.rows::<3>(count)?;
    if !rows.as_flattened().iter().all(|value| value.abs() < 1e9) {
        return Err(Error::invalid_head("some of its source positions are not finite numbers"));
    }
    let is_cartesian = sources.label("Type").starts_with("cartesian");
    let stated = positions(&sources, &rows, is_cartesian);
    let mislabelled =
        Some("its positions are not of the type that it states, and were read as the other");
    let readings = [
        (from_listener(file, &stated), None),
        (Some(stated), None),
        (Some(positions(&sources, &rows, !is_cartesian)), mislabelled),
    ];
    let mut readings: Vec<_> =
        readings.into_iter().filter_map(|(positions, remark)| Some((positions?, remark))).collect();

    let agreement = |positions: &[Position]| {
        recording.agreement(audible.iter().map(|&index| (index, positions[index].direction)))
    };
    let agreements: Vec<f64> = readings.iter().map(|(positions, _)| agreement(positions)).collect();
    let first = |sign: f64| agreements.iter().position(|agreement| sign * agreement > CONVINCING);
    let chosen = first(1.0).or_else(|| first(-1.0)).unwrap_or(0);
    let (positions, remark) = readings.swap_remove(chosen);
    warnings.extend(remark.map(String::from));
    let mirror = mirror_for(agreements[chosen], warnings);
    let placed = one_distance(&positions, audible, warnings).into_iter();
    Ok(placed.map(|index| (index, mirror(positions[index].direction))).collect())
}

fn positions(variable: &Variable, rows: &[[f64; 3]], is_cartesian: bool) -> Vec<Position> {
    let to_degrees =
        if variable.label("Units").starts_with("rad") { 1.0_f64.to_degrees() } else { 1.0 };
    let position = |&[a, b, c]: &[f64; 3]| {
        if is_cartesian {
            return Position {
                direction: Direction::from_vector(Vector::new(a, b, c)),
                metres: Vector::new(a, b, c).length(),
            };
        }
        let wrapped = |degrees: f64| degrees - 360.0 * (degrees / 360.0).round();
        let (azimuth, elevation) = (a * to_degrees, wrapped(b * to_degrees));
        // An elevation past the pole comes down on the other side.
        let (azimuth, elevation) = match elevation.abs() > 90.01 {
            true => (azimuth + 180.0, 180.0_f64.copysign(elevation) - elevation),
            false => (azimuth, elevation),
        };
        Position { direction: Direction::new(wrapped(azimuth) as f32, elevation as f32), metres: c }
    };
    rows.iter().map(position).collect()
}

/// `sources` as the listener sees them, if the file moves or turns its listener: as it does for a
/// dummy head on a turntable.
fn from_listener(file: &Container, sources: &[Position]) -> Option<Vec<Position>> {
    let read = |name: &'static str| {
        let variable = file.variable(name).ok()?;
        let rows = variable
            .rows::<3>(sources.len())
            .ok()
            .filter(|rows| rows.as_flattened().iter().all(|x| x.abs() < 1e9))?;
        Some(positions(&variable, &rows, !variable.label("Type").starts_with("spherical")))
    };
    let at_rest = || vec![Position { direction: Direction::default(), metres: 0.0 }; sources.len()];
    let (places, views) = (
        read("ListenerPosition").unwrap_or_else(at_rest),
        read("ListenerView").unwrap_or_else(at_rest),
    );
    if places.iter().all(|place| place.metres == 0.0)
        && views.iter().all(|view| view.direction == Direction::default())
    {
        return None;
    }
    let seen = sources.iter().zip(places).zip(views).map(|((source, place), view)| {
        let offset = source.direction.to_vector() * source.metres
            - place.direction.to_vector() * place.metres;
        let head = Orientation::new(view.direction.azimuth(), view.direction.elevation(), 0.0);
        Position { direction: head.hears(Direction::from_vector(offset)), metres: offset.length() }
    });
    Some(seen.collect())
}

/// Those of `audible` at the distance nearest to 1 m that covers the sphere about as well as all do.
/// Where close distances count as one, the nearest come first, and so win a direction that they share.
fn one_distance(
    positions: &[Position],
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
