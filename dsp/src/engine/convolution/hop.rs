//! A part of a step that one window covers, and the sums of all voices' products in it.

use std::ops::Range;

use super::Transform;
use crate::simd::{Bins, ComplexRegister, LANES, Simd, add_faded, filled, register_lanes};

pub(super) struct Hop {
    /// Of the step.
    pub samples: Range<usize>,
    /// `X` of the voice in hand.
    pub input: Box<[Bins]>,
    /// For each ear, `Σ X H_new` and `Σ X (H_old - H_new)`.
    sums: [[Box<[Bins]>; 2]; 2],
}

impl Hop {
    pub fn new(vectors: usize) -> Self {
        let silence = || filled(Bins::default(), vectors).into_boxed_slice();
        Self { samples: 0..0, input: silence(), sums: [0, 1].map(|_| [silence(), silence()]) }
    }

    pub fn start(&mut self, samples: Range<usize>) {
        self.samples = samples;
        self.sums.as_flattened_mut().iter_mut().for_each(|sum| sum.fill(Bins::default()));
    }

    /// Writes this hop's part of one `ear`'s `step`.
    #[inline(always)]
    pub fn play<S: Simd>(
        &self,
        simd: S,
        transform: &mut Transform,
        ear: usize,
        fades: bool,
        step: &mut [f32],
    ) {
        let (slope, to_go) = (1.0 / step.len() as f32, step.len() - self.samples.start);
        let ([mix, fading], output) = (&self.sums[ear], &mut step[self.samples.clone()]);
        output.copy_from_slice(transform.inverse(simd, mix, output.len()));
        if fades {
            let fading = transform.inverse(simd, fading, output.len());
            let gains = (to_go as f32 * slope, (to_go - fading.len()) as f32 * slope);
            add_faded(simd, output, fading, gains);
        }
    }
}

/// Adds the voice in hand to one `ear` of one or two `hops`. If it `MOVES`, its `filter` becomes what
/// `renewed` makes of each register: it is given the old one, the vector and the first lane.
///
/// In one pass, the wait for a blend's rows is spent on products, and the filter's change is never stored.
#[inline(always)]
pub(super) fn convolve<S: Simd, const MOVES: bool>(
    simd: S,
    hops: &mut [Hop],
    (ear, filter): (usize, &mut [Bins]),
    renewed: impl Fn(ComplexRegister<S>, usize, usize) -> ComplexRegister<S>,
) {
    let len = filter.len();
    match hops {
        [only] => pass::<S, MOVES, 1>(simd, [Rows::of(only, ear, len)], filter, renewed),
        [early, late, ..] => {
            let rows = [Rows::of(early, ear, len), Rows::of(late, ear, len)];
            pass::<S, MOVES, 2>(simd, rows, filter, renewed);
        }
        [] => {}
    }
}

/// One ear of a hop.
struct Rows<'a> {
    input: &'a [Bins],
    mix: &'a mut [Bins],
    fading: &'a mut [Bins],
}

impl<'a> Rows<'a> {
    #[inline(always)]
    fn of(hop: &'a mut Hop, ear: usize, len: usize) -> Self {
        let [mix, fading] = &mut hop.sums[ear];
        Self { input: &hop.input[..len], mix: &mut mix[..len], fading: &mut fading[..len] }
    }
}

#[inline(always)]
fn pass<S: Simd, const MOVES: bool, const HOPS: usize>(
    simd: S,
    mut hops: [Rows; HOPS],
    filter: &mut [Bins],
    renewed: impl Fn(ComplexRegister<S>, usize, usize) -> ComplexRegister<S>,
) {
    for (vector, filter) in filter.iter_mut().enumerate() {
        for first in (0..LANES).step_by(register_lanes::<S>()) {
            let old = filter.part(simd, first);
            let new = renewed(old, vector, first);
            if MOVES {
                new.store_part(filter, first);
            }
            for Rows { input, mix, fading } in &mut hops {
                let (input, mix, fading) =
                    (input[vector].part(simd, first), &mut mix[vector], &mut fading[vector]);
                input.mul_add(new, mix.part(simd, first)).store_part(mix, first);
                if MOVES {
                    input.mul_add(old - new, fading.part(simd, first)).store_part(fading, first);
                }
            }
        }
    }
}
