//! Sets and queries sources over ADM-OSC: `/adm/obj/N/…`, where N is the source's number in the editor.

use earfield_dsp::{Direction, Place};
use rosc::OscType;

use super::osc;
use crate::controls::{SourceControl, factor};
use crate::parameters::{Override, SourceParameters};
use crate::sync::locked;

#[rustfmt::skip]
const NAMES: [&str; 15] = [
    "azim", "elev", "dist", "aed", "x", "y", "z", "xy", "xyz", "w", "gain", "mute", "dref", "dmax", "name",
];
const MOST_GAIN: f32 = 4.0;
const LONGEST_NAME: usize = 128;
/// The width of an object whose `w` is 1.
const WIDEST: f32 = 180.0;

/// ADM has x to the right and y ahead, each from -1 to 1.
pub fn to_own_axes([x, y, z]: [f32; 3]) -> [f32; 3] {
    [y, -x, z].map(|part| part.clamp(-1.0, 1.0))
}

pub fn from_own_axes([ahead, left, up]: [f32; 3]) -> [f32; 3] {
    [-left, ahead, up]
}

/// Parses an address `pattern` into a predicate on object numbers, and the names of the values that it matches.
pub fn addressed(pattern: &str) -> Option<(impl Fn(usize) -> bool, Vec<&'static str>)> {
    let (rest, name) = pattern.rsplit_once('/')?;
    let (_, which) = rest.rsplit_once('/').filter(|(start, _)| osc::matches(start, "/adm/obj"))?;
    // Some editions of the standard write dRef and dMax.
    let name = name.to_ascii_lowercase();
    let names = NAMES.into_iter().filter(|known| osc::matches(&name, known)).collect();
    let only = which.parse::<usize>().ok();
    Some((
        move |number| {
            only.map_or_else(|| osc::matches(which, &format!("{number}")), |only| only == number)
        },
        names,
    ))
}

/// The source's direction, and its distance as a fraction of `dmax`.
fn polar(source: &SourceParameters) -> (Direction, f32) {
    let remote = source.remote.read().unwrap_or_default();
    let own = || (source[SourceControl::Distance].value() / remote.maximum_metres()).min(1.0);
    (source.values().direction(), remote.get(Override::Distance).unwrap_or_else(own))
}

fn cartesian(source: &SourceParameters) -> [f32; 3] {
    let (direction, distance) = polar(source);
    from_own_axes(direction.to_xyz().map(|part| part * distance))
}

/// Sets the value called `name`. Returns false if the name is unknown or the count of `numbers` is wrong.
pub fn set(name: &str, numbers: &[f32], source: &SourceParameters) -> bool {
    let set = |which, value| source.remote.set(&[(which, value)]);
    let set_place = |values: [f32; 3]| {
        source.remote.set(&[0, 1, 2].map(|axis| (Override::PLACE[axis], values[axis])))
    };
    let set_axes = |first: usize| {
        let mut xyz = cartesian(source);
        xyz[first..][..numbers.len()].copy_from_slice(numbers);
        let (direction, distance) = Place::Position(to_own_axes(xyz)).seen_from([0.0; 3]);
        set_place([direction.azimuth(), direction.elevation(), distance]);
    };
    let share = |value: f32| value.clamp(0.0, 1.0);
    match (name, numbers) {
        ("azim", &[azimuth]) => set(Override::Azimuth, azimuth),
        ("elev", &[elevation]) => set(Override::Elevation, elevation),
        ("dist", &[distance]) => set(Override::Distance, share(distance)),
        ("aed", &[azimuth, elevation, distance]) => {
            set_place([azimuth, elevation, share(distance)])
        }
        ("x", [_]) | ("xy", [_, _]) | ("xyz", [_, _, _]) => set_axes(0),
        ("y", [_]) => set_axes(1),
        ("z", [_]) => set_axes(2),
        ("w", &[width]) => set(Override::Width, WIDEST * share(width)),
        ("gain", &[gain]) => set(Override::Gain, gain.clamp(0.0, MOST_GAIN)),
        ("mute", &[mute]) => set(Override::Mute, mute),
        ("dref", &[distance]) => set(Override::ReferenceDistance, share(distance)),
        ("dmax", &[metres]) => set(Override::MaximumMetres, metres.clamp(0.0, 1000.0)),
        _ => return false,
    }
    true
}

pub fn rename(source: &SourceParameters, name: &str) -> bool {
    let name: String =
        name.chars().filter(|letter| !letter.is_control()).take(LONGEST_NAME).collect();
    *locked(&source.remote.name) = Some(name).filter(|name| !name.is_empty());
    true
}

/// The answer to a query for the value called `name`.
pub fn query(
    name: &str,
    source: &SourceParameters,
    users_name: impl Fn() -> String,
) -> Option<Vec<OscType>> {
    let ((direction, distance), xyz) = (polar(source), cartesian(source));
    let aed = [direction.azimuth(), direction.elevation(), distance];
    let (values, remote) = (source.values(), source.remote.read().unwrap_or_default());
    let numbers: &[f32] = match name {
        "azim" => &aed[..1],
        "elev" => &aed[1..2],
        "dist" => &aed[2..],
        "aed" => &aed,
        "x" => &xyz[..1],
        "y" => &xyz[1..2],
        "z" => &xyz[2..],
        "xy" => &xyz[..2],
        "xyz" => &xyz,
        "w" => &[values[SourceControl::Width] as f32 / WIDEST],
        "gain" => &[factor(values[SourceControl::Gain])],
        "dref" => &[remote.reference_distance()],
        "dmax" => &[remote.maximum_metres()],
        "mute" => return Some(vec![OscType::Int(values.is_on(SourceControl::Mute).into())]),
        "name" => return Some(vec![OscType::String(source.name(users_name()))]),
        _ => return None,
    };
    Some(numbers.iter().copied().map(OscType::Float).collect())
}
