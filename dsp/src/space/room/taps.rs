//! The six taps on one source's delay line: where they are, and playing them.

use super::Walls;
use crate::Direction;
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat};

/// One at each end of each of the room's axes.
pub(crate) const SPEAKERS: usize = 6;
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

/// A vector of samples for each speaker.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Frame(pub [[f32; LANES]; SPEAKERS]);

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
        let towards = direction.to_xyz();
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

    /// Gives the `speakers` `len` samples, rounded up to whole vectors: on top of theirs, if it `ADDS`.
    pub fn play<S: Simd, const ADDS: bool>(
        &self,
        simd: S,
        line: Line,
        len: usize,
        speakers: &mut [Frame],
    ) {
        let speakers = &mut speakers[..len.div_ceil(LANES)];
        simd.vectorize(
            #[inline(always)]
            || {
                let (walls, order) = (self.walls, self.speakers);
                let (mut spans, mut last) = ([&[][..]; 6], [Lanes::splat(simd, 0.0); 6]);
                for wall in 0..6 {
                    let span = walls[wall].span(line, speakers.len() * LANES);
                    last[wall] = Lanes::splat(simd, span[0]);
                    spans[wall] = &span[1..].as_chunks().0[..speakers.len()];
                }
                for (vector, speakers) in speakers.iter_mut().enumerate() {
                    let mut heard = last;
                    for wall in 0..6 {
                        let at = Lanes::load_array_ref(simd, &spans[wall][vector]);
                        let before = last[wall].slide::<{ LANES - 1 }>(at);
                        (heard[wall], last[wall]) =
                            ((before - at).mul_add(walls[wall].fraction, at), at);
                    }
                    pan::<S, ADDS, 0>(&heard, &walls, order[0], speakers);
                    pan::<S, ADDS, 1>(&heard, &walls, order[2], speakers);
                    pan::<S, ADDS, 2>(&heard, &walls, order[4], speakers);
                }
            },
        );
    }
}

/// Gives what is `heard` from each wall to the two speakers of one axis, of which `near` is on the
/// source's side.
#[inline(always)]
fn pan<S: Simd, const ADDS: bool, const AXIS: usize>(
    heard: &[Lanes<S>; 6],
    walls: &[Tap; 6],
    near: usize,
    speakers: &mut Frame,
) {
    for side in 0..2 {
        let bus = &mut speakers.0[2 * AXIS + (near + side) % 2];
        let mut sum = Lanes::load_array_ref(heard[0].simd, if ADDS { bus } else { &[0.0; LANES] });
        for wall in 0..6 {
            if usize::from(wall == 2 * AXIS + 1) == side {
                sum = heard[wall].mul_add(walls[wall].gains[AXIS], sum);
            }
        }
        sum.store_array(bus);
    }
}
