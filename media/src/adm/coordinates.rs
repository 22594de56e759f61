//! From a place or a size in ADM's cube to angles, after ITU-R BS.2127, section 10.
//!
//! The cube is a room with loudspeakers in its corners, so its corners are at ±30° and ±110°, and the
//! edge of its ceiling is 30° up. Its x is to the right, y ahead and z up.

use std::f32::consts::FRAC_PI_2;

use earfield_dsp::Direction;

pub fn direction([x, y, z]: [f32; 3]) -> Direction {
    let reach = x.abs().max(y.abs());
    if reach < 1e-9 {
        return Direction::new(0.0, if z.abs() < 1e-9 { 0.0 } else { 90.0_f32.copysign(z) });
    }
    // Mirrored to the left side: the azimuths of the two ends of the wall that the point faces, and how far along
    // that wall it is.
    let (left, ahead) = (x.abs() / reach, y / reach);
    let (from, to, along): (f32, f32, f32) = match ahead {
        1.0.. => (0.0, 30.0, left),
        ..=-1.0 => (110.0, 250.0, (1.0 - left) / 2.0),
        _ => (30.0, 110.0, (1.0 - ahead) / 2.0),
    };
    // The angle that the tangent law gives for a sine and cosine pan between the corners.
    let ((second, first), half) = ((along * FRAC_PI_2).sin_cos(), (to - from) / 2.0);
    let turn = ((second - first) / (second + first) * half.to_radians().tan()).atan().to_degrees();
    let slope = (z.abs() / reach).atan().to_degrees();
    let elevation =
        if slope > 45.0 { 30.0 + (slope - 45.0) * 60.0 / 45.0 } else { slope * 30.0 / 45.0 };
    Direction::new((from + half + turn).copysign(-x), elevation.copysign(z))
}

/// The width and the height in degrees of a box in `direction` that has this `size` along x, y and z.
pub fn extent(direction: Direction, size: [f32; 3]) -> [f32; 2] {
    let (azimuth, elevation) = (direction.azimuth(), direction.elevation());
    let along = |[ahead, left, up]: [f32; 3]| {
        (left * size[0]).hypot(ahead * size[1]).hypot(up * size[2]).min(1.0)
    };
    let [across, deep, tall] = [
        Direction::new(azimuth - 90.0, 0.0),
        direction,
        Direction::new(
            if elevation > 0.0 { azimuth + 180.0 } else { azimuth },
            90.0 - elevation.abs(),
        ),
    ]
    .map(|axis| along(axis.to_xyz()));
    let by_depth = 2.0 * (1.0 - 2.0 * deep).acos().to_degrees();
    [across, tall].map(|side| {
        let by_side = 2.0 * side.asin().to_degrees();
        by_side + side * (by_depth - by_side).max(0.0)
    })
}

/// The apparent extent, seen from `distance`, of an object that spans `degrees` at distance 1. At distance 0 it
/// surrounds the listener.
pub fn extent_from(distance: f32, degrees: f32) -> f32 {
    let size = 0.2 + 0.8 * degrees / 360.0;
    let [at_one, now] =
        [1.0, distance.max(0.0)].map(|distance| 4.0 * size.atan2(distance).to_degrees());
    match now < at_one {
        true => degrees * now / at_one,
        false => degrees + (360.0 - degrees) * (now - at_one) / (360.0 - at_one),
    }
}
