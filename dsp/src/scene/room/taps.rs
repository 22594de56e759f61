//! The six taps on one source's delay line: where they are, and playing them.

use super::Walls;
use super::reflections::SPEAKERS;
use crate::Direction;
use crate::simd::{Aligned, LANES, Lanes, Simd, SimdBase, SimdFloat, prefetch, ramp};

/// A source beyond the walls is reflected as if it stood this far along the way to them.
const FURTHEST_IN_ROOM: f32 = 0.9;

/// A ring of samples, followed by a copy of its start so that no read has to wrap.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub samples: &'a [f32],
    pub ring: usize,
    /// Where the present step starts.
    pub position: usize,
}

#[derive(Clone, Copy, Default)]
struct Tap {
    /// After the direct sound, in samples.
    whole: u32,
    fraction: f32,
    /// For one speaker on each axis.
    gains: [f32; 3],
}

impl Tap {
    /// The `len` samples that it delays, and the one before them.
    #[inline(always)]
    fn span<'a>(&self, line: Line<'a>, len: usize) -> &'a [f32] {
        let start = line.position + line.ring - 1 - self.whole as usize;
        &line.samples[if start < line.ring { start } else { start - line.ring }..][..=len]
    }
}

/// All images are on the source's side of each axis, except the one behind that axis's far wall.
#[derive(Clone, Copy, Default)]
pub(super) struct Taps {
    /// For each axis, the wall on the source's side and then the far one.
    walls: [Tap; 6],
    /// The speaker that faces each of those walls.
    speakers: [usize; 6],
}

impl Taps {
    #[inline(always)]
    pub fn new((direction, metres, room): (Direction, f32, Walls), samples_a_metre: f32) -> Self {
        let ((left, ahead), (up, flat)) = (
            direction.azimuth().to_radians().sin_cos(),
            direction.elevation().to_radians().sin_cos(),
        );
        let towards = [ahead * flat, left * flat, up];
        let speakers: [usize; 6] =
            std::array::from_fn(|wall| wall ^ usize::from(towards[wall / 2] < 0.0));
        let place = |wall: usize| room.places[wall / 2][speakers[wall] % 2];
        let to_wall = |axis: usize| place(2 * axis).abs() / towards[axis].abs().max(1e-6);
        let metres = (0..3).map(|axis| FURTHEST_IN_ROOM * to_wall(axis)).fold(metres, f32::min);

        let mut walls = [Tap::default(); 6];
        for (wall, tap) in walls.iter_mut().enumerate() {
            let along = |axis: usize| {
                (metres * towards[axis] - if axis == wall / 2 { 2.0 * place(wall) } else { 0.0 })
                    .abs()
            };
            let [x, y, z] = [along(0), along(1), along(2)];
            let squared = x * x + y * y + z * z;
            let (delay, gain) =
                ((squared.sqrt() - metres).max(0.0) * samples_a_metre, room.reflectance / squared);
            *tap = Tap {
                whole: delay as u32,
                fraction: delay.fract(),
                gains: [gain * x, gain * y, gain * z],
            };
        }
        Self { walls, speakers }
    }

    #[inline(always)]
    pub fn prefetch(&self, line: Line, len: usize) {
        self.walls.iter().for_each(|tap| prefetch(tap.span(line, len)));
    }

    /// Adds `len` samples, rounded up to whole vectors, to the `speakers`, under a `fade` with a start
    /// and a slope.
    pub fn play<S: Simd>(
        &self,
        simd: S,
        line: Line,
        fade: (f32, f32),
        len: usize,
        speakers: &mut [Aligned; SPEAKERS],
    ) {
        let len = len.next_multiple_of(LANES);
        simd.vectorize(
            #[inline(always)]
            || {
                let Ok([a, b, c, d, e, f]) = speakers.get_disjoint_mut(self.speakers) else {
                    return;
                };
                let mut speakers = [
                    &mut a[..len],
                    &mut b[..len],
                    &mut c[..len],
                    &mut d[..len],
                    &mut e[..len],
                    &mut f[..len],
                ];
                let (walls, mut spans) = (self.walls, [&[][..]; 6]);
                for (span, tap) in spans.iter_mut().zip(&walls) {
                    *span = tap.span(line, len);
                }
                for vector in 0..len / LANES {
                    let (start, weight) =
                        (vector * LANES, ramp(simd, fade.0, fade.1, vector * LANES));
                    let mut heard = [weight; 6];
                    for wall in 0..6 {
                        let before = Lanes::from_slice(simd, &spans[wall][start..start + LANES]);
                        let at =
                            Lanes::from_slice(simd, &spans[wall][start + 1..start + LANES + 1]);
                        heard[wall] *= (before - at).mul_add(walls[wall].fraction, at);
                    }
                    pan::<S, 0>(&heard, &walls, &mut speakers, start);
                    pan::<S, 1>(&heard, &walls, &mut speakers, start);
                    pan::<S, 2>(&heard, &walls, &mut speakers, start);
                }
            },
        );
    }
}

/// Adds what is `heard` from each wall to the two speakers of one axis.
#[inline(always)]
fn pan<S: Simd, const AXIS: usize>(
    heard: &[Lanes<S>; 6],
    walls: &[Tap; 6],
    speakers: &mut [&mut [f32]; SPEAKERS],
    start: usize,
) {
    for side in 0..2 {
        let bus = &mut speakers[2 * AXIS + side][start..start + LANES];
        let mut sum = Lanes::from_slice(heard[0].simd, bus);
        for wall in 0..6 {
            if usize::from(wall == 2 * AXIS + 1) == side {
                sum = heard[wall].mul_add(walls[wall].gains[AXIS], sum);
            }
        }
        sum.store_slice(bus);
    }
}
