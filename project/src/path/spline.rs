//! A closed curve through given points, travelled at an even speed.
//!
//! A centripetal Catmull-Rom spline joins the points, since that spline makes no loop of its own. The spline is cut
//! into [`KNOTS`] pieces of equal length, and the cuts are played as a uniform cubic B-spline. So velocity and
//! acceleration are continuous for any points: at a hairpin the source slows down, and does not bounce.

use std::array::from_fn;

/// Eight for each point of the largest drawing.
pub const KNOTS: usize = 256;
/// The straight pieces that measure the spline's length, from one point to the next.
const PIECES_A_SPAN: usize = 256;

type Point = [f64; 3];

fn distance(from: Point, to: Point) -> f64 {
    (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt()
}

fn between(from: Point, to: Point, share: f64) -> Point {
    from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// The spline from the second of four `points` to the third, by the recursion of Barry and Goldman.
fn catmull_rom(points: [Point; 4], share: f64) -> Point {
    // Points may coincide.
    let [before, span, after] =
        from_fn(|index| distance(points[index], points[index + 1]).sqrt().max(1e-6));
    let (times, time) = ([-before, 0.0, span, span + after], share * span);
    let blend = |from: Point, to: Point, start: usize, end: usize| {
        between(from, to, (time - times[start]) / (times[end] - times[start]))
    };
    let [a, b, c] = from_fn(|index| blend(points[index], points[index + 1], index, index + 1));
    blend(blend(a, b, 0, 2), blend(b, c, 1, 3), 1, 2)
}

/// The curve from the point at `index` to the next point, as a polyline without its end.
pub fn span(points: &[[f32; 3]], index: usize) -> impl Iterator<Item = Point> + use<> {
    let count = points.len();
    let around = from_fn(|step| points[(index + count + step - 1) % count].map(f64::from));
    (0..PIECES_A_SPAN).map(move |piece| catmull_rom(around, piece as f64 / PIECES_A_SPAN as f64))
}

/// Evenly spaced places on the curve through `points`, starting at the first point.
pub fn knots(points: &[[f32; 3]]) -> [[f32; 3]; KNOTS] {
    let mut line: Vec<Point> = (0..points.len()).flat_map(|index| span(points, index)).collect();
    line.push(line[0]);
    let mut lengths = vec![0.0];
    for &[from, to] in line.array_windows() {
        lengths.push(lengths[lengths.len() - 1] + distance(from, to));
    }
    from_fn(|knot| {
        let wanted = lengths[line.len() - 1] * knot as f64 / KNOTS as f64;
        let end = lengths.partition_point(|&length| length <= wanted).min(line.len() - 1);
        let share = (wanted - lengths[end - 1]) / (lengths[end] - lengths[end - 1]).max(1e-30);
        between(line[end - 1], line[end], share).map(|part| part as f32)
    })
}

/// The place after a `share` of a lap, from 0 to 1, on the B-spline whose knots `knot` gives.
pub fn at(share: f64, knot: impl Fn(usize) -> [f32; 3]) -> Point {
    let (index, t) = ((share * KNOTS as f64) as usize, (share * KNOTS as f64).fract());
    let outer = |t: f64| t.powi(3) / 6.0;
    let inner = |t: f64| 2.0 / 3.0 - t * t + t.powi(3) / 2.0;
    let weights = [outer(1.0 - t), inner(t), inner(1.0 - t), outer(t)];
    let knots: [_; 4] = from_fn(|step| knot((index + KNOTS + step - 1) % KNOTS));
    from_fn(|axis| (0..4).map(|step| weights[step] * f64::from(knots[step][axis])).sum())
}
