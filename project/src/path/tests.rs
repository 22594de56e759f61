//! The geometry of paths. The host tests listen to them.

use std::array::from_fn;
use std::f32::consts::TAU;

use earfield_dsp::Direction;
use proptest::prelude::*;

use super::*;
use crate::controls::SourceControl::{self, *};
use crate::controls::SourceValues;

fn values_of(shape: Shape, settings: &[(SourceControl, f64)]) -> SourceValues {
    let mut values = SourceValues::default();
    values[Path] = (shape as u8).into();
    settings.iter().for_each(|&(control, plain)| values[control] = plain);
    values
}

fn drawn(points: &[Point]) -> DrawnPath {
    let path = DrawnPath::default();
    path.set(points.to_vec().try_into().unwrap());
    path
}

fn xyz((direction, metres): (Direction, f32)) -> Point {
    direction.to_xyz().map(|part| part * metres)
}

fn heard(values: SourceValues, drawn: &DrawnPath, bars: f64) -> Point {
    let place = Course::new(values, drawn, bars).heard_place();
    xyz((place.direction, place.metres))
}

fn apart(a: Point, b: Point) -> f32 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f32>().sqrt()
}

/// The velocity in sizes a lap, at `count` moments from half a lap before the song's start to half a lap after.
fn velocities(shape: Shape, drawn: &DrawnPath, count: u32) -> Vec<Point> {
    let at = |step: u32| shape.point(f64::from(step) / f64::from(count) - 0.5, 0.0, drawn);
    let velocity =
        |step| from_fn(|axis| ((at(step + 1)[axis] - at(step)[axis]) * f64::from(count)) as f32);
    (0..count).map(velocity).collect()
}

/// The largest change of velocity from one moment to the next, over the highest speed. A corner gives about 1.
fn sharpest_turn(velocities: &[Point]) -> f32 {
    let fastest = velocities.iter().map(|&each| apart(each, [0.0; 3])).fold(0.0, f32::max);
    velocities.array_windows().map(|&[a, b]| apart(a, b)).fold(0.0, f32::max) / fastest
}

fn any_point(reach: f32) -> impl Strategy<Value = Point> {
    prop::array::uniform3(-reach..reach)
}

prop_compose! {
    fn any_values()(
        shape in 0..Shape::ALL.len(), azimuth in -180.0..180.0, elevation in -80.0..80.0, distance in 0.2..20.0,
        offset in any_point(5.0), size in 0.1..10.0, phase in 0.0..360.0, spin in -1.0..1.0, mirror: bool,
    ) -> SourceValues {
        let [x, y, z] = offset.map(f64::from);
        values_of(Shape::ALL[shape], &[
            (Azimuth, azimuth), (Elevation, elevation), (Distance, distance), (OffsetX, x), (OffsetY, y), (OffsetZ, z),
            (PathSize, size), (PathPhase, phase), (Spin, spin), (PathMirror, u8::from(mirror).into()),
        ])
    }
}

#[test]
fn the_shapes_are_the_entries_of_the_control() {
    let names = Path.row().entries().iter().map(|entry| entry.1.replace("-b", "B"));
    assert!(names.eq(Shape::ALL.map(|shape| format!("{shape:?}"))));
}

#[test]
fn no_path_has_a_corner_but_for_the_restart_of_a_fly_by() {
    for shape in Shape::ALL.into_iter().filter(|shape| !matches!(shape, Shape::None | Shape::FlyBy))
    {
        let turn = sharpest_turn(&velocities(shape, &DrawnPath::default(), 10_000));
        assert!(turn < 0.005, "{shape:?}: {turn}");
    }
}

#[test]
fn at_the_defaults_each_path_moves_widely_within_its_size_and_stays_clear_of_the_head() {
    for shape in &Shape::ALL[1..] {
        let (values, drawn) = (values_of(*shape, &[]), DrawnPath::default());
        let places: Vec<_> =
            (0..4000).map(|step| heard(values, &drawn, 0.1 * f64::from(step))).collect();
        let metres_from = |from| places.iter().map(move |&place| apart(place, from));
        let nearest = metres_from([0.0; 3]).fold(f32::MAX, f32::min);
        let reach = metres_from([1.0, 0.0, 0.0]).fold(0.0, f32::max);
        assert!(
            nearest > 0.5 && reach > 1.5,
            "{shape:?}: {nearest} m from the head, {reach} m from the place"
        );
        assert!(reach < 2.001 || *shape == Shape::Drawn, "{shape:?} reaches {reach} m");
    }
}

#[test]
fn a_drawn_path_meets_its_points_at_an_even_speed_however_they_are_spaced() {
    let points = [0.0, 0.02, 0.05, 0.1, 0.3, 0.55, 0.8].map(|turns: f32| {
        let (sin, cos) = (TAU * turns).sin_cos();
        [cos, 2.0 * sin, 0.3 * cos]
    });
    let path = drawn(&points);
    let speeds =
        velocities(Shape::Drawn, &path, 4000).into_iter().map(|each| apart(each, [0.0; 3]));
    let (slowest, fastest) =
        speeds.fold((f32::MAX, 0.0_f32), |(low, high), it| (low.min(it), high.max(it)));
    assert!(fastest / slowest < 1.01, "from {slowest} to {fastest}");
    let at = |step: i32| path.at(f64::from(step) / 4000.0).map(|part| part as f32);
    assert!(apart(at(0), points[0]) < 0.002);
    for point in points {
        assert!((0..4000).any(|step| apart(at(step), point) < 0.003), "{point:?}");
    }
}

#[test]
fn points_in_a_line_or_on_one_spot_are_still_a_smooth_path() {
    let hairpins = drawn(&[[0.0, -1.0, 0.0], [0.0; 3], [0.0; 3], [0.0, 1.0, 0.0]]);
    assert!(sharpest_turn(&velocities(Shape::Drawn, &hairpins, 20_000)) < 0.03);
    let spot = drawn(&[[0.5; 3]; 3]);
    assert!((0..100).all(|step| spot.at(f64::from(step) / 100.0).map(|it| it as f32) == [0.5; 3]));
}

#[test]
fn two_phases_of_wander_are_two_walks_and_neither_repeats() {
    let drawn = DrawnPath::default();
    let walk = |phase: f64, bars: f64| {
        heard(values_of(Shape::Wander, &[(PathPhase, phase)]), &drawn, bars)
    };
    let most_apart = |phase, later: f64| {
        let bars = (0..160).map(|step| 0.1 * f64::from(step));
        bars.map(|bars| apart(walk(0.0, bars), walk(phase, bars + later))).fold(0.0, f32::max)
    };
    assert!(most_apart(360.0, 0.0) < 1e-4);
    assert!((-8..8).all(|bars| most_apart(90.0, bars.into()) > 0.5));
    assert!((1..32).all(|laps| most_apart(0.0, 4.0 * f64::from(laps)) > 0.2));
}

proptest! {
    #![proptest_config(crate::seeded_cases(200))]

    #[test]
    fn a_source_that_is_sent_to_a_place_is_heard_there(
        values in any_values(), bars in -4.0..100.0, turn in -180.0_f32..180.0, further in 0.0_f32..3.0,
    ) {
        // This place is within the source's reach: it has only been turned, and taken further out.
        let (drawn, mut there) = (DrawnPath::default(), values);
        there[Azimuth] += f64::from(turn);
        there[Distance] += f64::from(further);
        let wanted = Course::new(there, &drawn, bars).heard_place();
        let from = Course::new(values, &drawn, bars).heard_place();
        let (direction, metres) = from.angles_for(wanted.direction, wanted.metres);
        let mut sent = values;
        [sent[Azimuth], sent[Elevation], sent[Distance]] =
            [direction.azimuth(), direction.elevation(), metres].map(f64::from);
        let miss = apart(heard(sent, &drawn, bars), xyz((wanted.direction, wanted.metres)));
        prop_assert!(miss < 0.005, "{miss} m");
    }

    #[test]
    fn a_point_of_a_shape_is_found_again_from_its_place(values in any_values(), point in any_point(2.0)) {
        let drawn = DrawnPath::default();
        let course = Course::new(values, &drawn, 1.3);
        let (direction, metres) = course.place_of(point);
        prop_assert!(apart(course.point_at(direction, metres), point) < 1e-3);
    }

    #[test]
    fn a_mirrored_source_moves_as_the_mirror_image(values in any_values(), bars in 0.0..20.0) {
        let drawn = DrawnPath::default();
        let [x, y, z] = heard(values, &drawn, bars);
        prop_assert!(apart(heard(values.mirrored(0.0), &drawn, bars), [x, -y, z]) < 1e-3);
        prop_assert!(apart(heard(values.mirrored(90.0), &drawn, bars), [-x, y, z]) < 1e-3);
    }

    #[test]
    fn stored_points_are_refused_unless_they_are_within_the_limits(
        points in prop::collection::vec(any_point(1020.0), 0..40),
    ) {
        let is_within = (3..=32).contains(&points.len()) && points.as_flattened().iter().all(|it| it.abs() <= 1000.0);
        let read = serde_json::from_str::<DrawnPoints>(&serde_json::to_string(&points).unwrap());
        prop_assert_eq!(read.as_deref().ok(), is_within.then_some(&points[..]));
    }
}
