//! SOFA's objects in space: a listener and a source, each with a place, a view and an up, and the
//! source's emitters on the source's own axes.

use super::container::{Container, Variable};
use crate::geometry::Vector;
use crate::{Direction, Orientation};

/// A point of a SOFA file in spherical coordinates.
#[derive(Clone, Copy)]
pub(super) struct Polar {
    pub direction: Direction,
    pub metres: f64,
}

impl Polar {
    fn of(vector: Vector) -> Self {
        Self { direction: Direction::from_vector(vector), metres: vector.length() }
    }

    fn to_vector(self) -> Vector {
        self.direction.to_vector() * self.metres
    }
}

/// The listener's position and orientation, in one measurement.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stance {
    pub place: Vector,
    pub turn: Orientation,
}

const ORIGIN: Vector = Vector::new(0.0, 0.0, 0.0);

pub(super) fn positions(variable: &Variable, rows: &[[f64; 3]], is_cartesian: bool) -> Vec<Polar> {
    let to_degrees =
        if variable.label("Units").starts_with("rad") { 1.0_f64.to_degrees() } else { 1.0 };
    let position = |&[a, b, c]: &[f64; 3]| {
        if is_cartesian {
            return Polar::of(Vector::new(a, b, c));
        }
        let wrapped = |degrees: f64| degrees - 360.0 * (degrees / 360.0).round();
        let (azimuth, elevation) = (a * to_degrees, wrapped(b * to_degrees));
        // An elevation past the pole comes down on the other side.
        let (azimuth, elevation) = match elevation.abs() > 90.01 {
            true => (azimuth + 180.0, 180.0_f64.copysign(elevation) - elevation),
            false => (azimuth, elevation),
        };
        Polar { direction: Direction::new(wrapped(azimuth) as f32, elevation as f32), metres: c }
    };
    rows.iter().map(position).collect()
}

fn is_finite(rows: &[[f64; 3]]) -> bool {
    rows.as_flattened().iter().all(|x| x.abs() < 1e9)
}

/// A variable that a file may leave out, or fill with nonsense.
fn optional(
    file: &Container,
    name: &'static str,
    count: usize,
) -> Option<(Variable, Vec<[f64; 3]>)> {
    let variable = file.variable(name).ok()?;
    let rows = variable.rows(count).ok().filter(|rows| is_finite(rows))?;
    Some((variable, rows))
}

fn is_cartesian(variable: &Variable) -> bool {
    !variable.label("Type").starts_with("spherical")
}

/// The orientation in each of `count` measurements. An up vector with no `Type` takes the view's.
fn turns(file: &Container, [view, up]: [&'static str; 2], count: usize) -> Vec<Orientation> {
    let (view, up) = (optional(file, view, count), optional(file, up, count));
    let views =
        view.as_ref().map(|(variable, rows)| positions(variable, rows, is_cartesian(variable)));
    let ups = up.map(|(own, rows)| {
        let typed = view
            .as_ref()
            .map(|view| &view.0)
            .filter(|_| own.label("Type").is_empty())
            .unwrap_or(&own);
        // Writers leave the Cartesian default in place when they make the view spherical.
        positions(
            typed,
            &rows,
            is_cartesian(typed) || rows.iter().all(|row| *row == [0.0, 0.0, 1.0]),
        )
    });
    let turn = |index: usize| {
        let ahead = views.as_ref().map_or(Direction::default(), |views| views[index].direction);
        let level = Orientation::new(ahead.azimuth(), ahead.elevation(), 0.0);
        let up = ups.as_ref().map_or(ORIGIN, |ups| level.inverse().turn(ups[index].to_vector()));
        let is_tilted = up.y.abs() > 1e-6 || up.z < -1e-6;
        let roll = if is_tilted { (-up.y).atan2(up.z).to_degrees() as f32 } else { 0.0 };
        Orientation::new(ahead.azimuth(), ahead.elevation(), roll)
    };
    (0..count).map(turn).collect()
}

pub(super) fn stances(file: &Container, count: usize) -> Vec<Stance> {
    let places = optional(file, "ListenerPosition", count)
        .map(|(variable, rows)| positions(&variable, &rows, is_cartesian(&variable)));
    let place = |index: usize| places.as_ref().map_or(ORIGIN, |places| places[index].to_vector());
    let turns = turns(file, ["ListenerView", "ListenerUp"], count).into_iter().enumerate();
    turns.map(|(index, turn)| Stance { place: place(index), turn }).collect()
}

/// The position of each emitter in each measurement. `emitters` counts the emitters of one source.
pub(super) fn emitted(file: &Container, sources: &[Polar], emitters: usize) -> Vec<Polar> {
    let offsets = file.variable("EmitterPosition").ok().and_then(|variable| {
        // Emitters, coordinates and perhaps measurements.
        let times = match *variable.shape() {
            [own, 3] if own == emitters => 1,
            [own, 3, times] if own == emitters && (times == 1 || times == sources.len()) => times,
            _ => return None,
        };
        let values = variable.values(|x| x).ok()?;
        let row = |pair: usize| {
            [0, 1, 2]
                .map(|axis| values[(pair % emitters * 3 + axis) * times + pair / emitters % times])
        };
        let rows: Vec<_> = (0..sources.len() * emitters).map(row).collect();
        is_finite(&rows).then(|| positions(&variable, &rows, is_cartesian(&variable)))
    });
    let turns = turns(file, ["SourceView", "SourceUp"], sources.len());
    let position = |pair: usize| {
        let (source, turn) = (sources[pair / emitters], turns[pair / emitters]);
        match offsets.as_ref().map(|offsets| offsets[pair]).filter(|offset| offset.metres != 0.0) {
            None => source,
            Some(offset) if source.metres == 0.0 && turn == Orientation::default() => offset,
            Some(offset) => Polar::of(source.to_vector() + turn.turn(offset.to_vector())),
        }
    };
    (0..sources.len() * emitters).map(position).collect()
}

/// The `emitted` positions relative to the listener, as for a dummy head on a turntable. `None` if the
/// file neither moves nor turns the listener.
pub(super) fn seen(emitted: &[Polar], stances: &[Stance]) -> Option<Vec<Polar>> {
    let seen = emitted.iter().enumerate().map(|(pair, emitter)| {
        let Stance { place, turn } = stances[pair / (emitted.len() / stances.len())];
        Polar::of(turn.inverse().turn(emitter.to_vector() - place))
    });
    let at_rest = Stance { place: ORIGIN, turn: Orientation::default() };
    stances.iter().any(|stance| *stance != at_rest).then(|| seen.collect())
}
