//! The recursions: sixteen sections in the lanes of a vector, both ears at once, with coefficients
//! that move in a straight line from one [`Design`] to the next.

use bytemuck::{Pod, Zeroable};

use super::design::Design;
use super::mixdown::LaneSums;
use crate::simd::{LANES, Lanes, Select, Simd, SimdBase, SimdFloat, add_faded, fade};

/// Added to every section's input, at -360 dB. A section then rings out towards this and not towards
/// zero, and never meets a denormal number.
const FLOOR: f32 = 1e-18;
/// Moving coefficients are set afresh this often, before rounding errors can add up.
const RUN: usize = 16;

/// One ear's sections between steps. Devices keep the same.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct State {
    pub y: [f32; LANES],
    pub v: [f32; LANES],
    /// Each section's last input.
    x: [f32; LANES],
}

/// One ear's sections in registers.
#[derive(Clone, Copy)]
struct Running<S: Simd> {
    y: Lanes<S>,
    v: Lanes<S>,
    x: Lanes<S>,
    /// `a2`, `k`, `band` and `low`: now, before the step, and their change in a sample.
    now: [Lanes<S>; 4],
    start: [Lanes<S>; 4],
    slope: [Lanes<S>; 4],
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    fn new(
        simd: S,
        [from, to]: [&[Design; 2]; 2],
        state: &[State; 2],
        ear: usize,
        len: usize,
    ) -> Self {
        let (start, end) =
            (Self::coefficients(simd, &from[ear]), Self::coefficients(simd, &to[ear]));
        let mut slope = end;
        for (slope, start) in slope.iter_mut().zip(start) {
            *slope = (*slope - start) * (1.0 / len as f32);
        }
        let State { y, v, x } = state[ear];
        let (y, v, x) =
            (Lanes::load_array(simd, y), Lanes::load_array(simd, v), Lanes::load_array(simd, x));
        Self { y, v, x, now: start, start, slope }
    }

    #[inline(always)]
    fn coefficients(simd: S, design: &Design) -> [Lanes<S>; 4] {
        let Design { a2, k, band, low, .. } = *design;
        [
            Lanes::load_array(simd, a2),
            Lanes::load_array(simd, k),
            Lanes::load_array(simd, band),
            Lanes::load_array(simd, low),
        ]
    }

    /// Sets the coefficients to what they are after `samples` of the step.
    #[inline(always)]
    fn seek(&mut self, samples: Lanes<S>) {
        for index in 0..4 {
            self.now[index] = self.slope[index].mul_add(samples, self.start[index]);
        }
    }

    #[inline(always)]
    fn glide(&mut self) {
        for index in 0..4 {
            self.now[index] += self.slope[index];
        }
    }

    /// Takes one sample. With `SHARED` numerators, the mixdown applies them.
    #[inline(always)]
    fn tick<const SHARED: bool>(&mut self, x: Lanes<S>) {
        let [a2, k, band, low] = self.now;
        let input = match SHARED {
            true => band.mul_add(x, FLOOR),
            false => band.mul_add(x - self.x, low.mul_add(x + self.x, FLOOR)),
        };
        // In this order the floor swallows a vanishing `v` before that can become denormal.
        self.v = (-k).mul_add(self.y, a2.mul_add(self.v, input));
        self.y += self.v;
        self.x = x;
    }

    #[inline(always)]
    fn state(&self) -> State {
        State { y: self.y.to_array(), v: self.v.to_array(), x: self.x.to_array() }
    }
}

/// Adds the direct path of a parallel bank to `sums`.
#[inline(always)]
pub(super) fn direct(
    [from, to]: [&[Design; 2]; 2],
    input: &[&mut [f32]; 2],
    sums: [&mut [f32]; 2],
) {
    for (ear, sums) in sums.into_iter().enumerate() {
        add_faded(sums, input[ear], (from[ear].level, to[ear].level));
    }
}

/// Feeds every section the same input, and adds each one's output to its lane of `sums`.
#[inline(always)]
pub(super) fn side_by_side<S: Simd, const SHARED: bool, const MOVES: bool>(
    simd: S,
    designs: [&[Design; 2]; 2],
    state: &mut [State; 2],
    [left, right]: &[&mut [f32]; 2],
    sums: &mut [LaneSums],
) {
    let len = left.len();
    let mut ears =
        [Running::new(simd, designs, state, 0, len), Running::new(simd, designs, state, 1, len)];
    for (run, ((left, right), sums)) in
        left.chunks(RUN).zip(right.chunks(RUN)).zip(sums.chunks_mut(RUN)).enumerate()
    {
        if MOVES {
            ears[0].seek(Lanes::splat(simd, (run * RUN) as f32));
            ears[1].seek(Lanes::splat(simd, (run * RUN) as f32));
        }
        for ((&left, &right), sums) in left.iter().zip(right).zip(sums) {
            for (ear, sample) in [left, right].into_iter().enumerate() {
                if MOVES {
                    ears[ear].glide();
                }
                ears[ear].tick::<SHARED>(Lanes::splat(simd, sample));
                sums.add(ear, ears[ear].y);
            }
        }
    }
    *state = [ears[0].state(), ears[1].state()];
}

/// Feeds each section the output of the one before.
///
/// The lanes are a pipeline: in round `t`, section `i` works on sample `t - i`. It fills and drains
/// within the step, so it adds no delay. Sample `n` ends up in the last section's lane of `sums[n]`.
#[inline(always)]
pub(super) fn chain<S: Simd>(
    simd: S,
    designs: [&[Design; 2]; 2],
    sections: usize,
    state: &mut [State; 2],
    mut input: [&mut [f32]; 2],
    sums: &mut [LaneSums],
) {
    let len = input[0].len();
    for (ear, input) in input.iter_mut().enumerate() {
        fade(input, (designs[0][ear].level, designs[1][ear].level));
    }
    let mut ears =
        [Running::new(simd, designs, state, 0, len), Running::new(simd, designs, state, 1, len)];
    let mut outputs = [Lanes::splat(simd, 0.0); 2];
    let mut sample_numbers = Lanes::from_fn(simd, |lane| -(lane as f32));
    for round in 0..len + sections - 1 {
        let is_working = sample_numbers.simd_ge(0.0) & sample_numbers.simd_lt(len as f32);
        sample_numbers += 1.0;
        for ear in 0..2 {
            let (before, sections) = (ears[ear], &mut ears[ear]);
            let x = outputs[ear]
                .shift_elements_right::<1>(input[ear].get(round).copied().unwrap_or(0.0));
            sections.seek(sample_numbers);
            sections.tick::<false>(x);
            outputs[ear] =
                is_working.select(before.y.mul_add(2.0, x) + sections.v, Lanes::splat(simd, 0.0));
            sections.y = is_working.select(sections.y, before.y);
            sections.v = is_working.select(sections.v, before.v);
            sections.x = is_working.select(sections.x, before.x);
        }
        if let Some(sums) = round.checked_sub(sections - 1).and_then(|sample| sums.get_mut(sample))
        {
            sums.add(0, outputs[0]);
            sums.add(1, outputs[1]);
        }
    }
    *state = [ears[0].state(), ears[1].state()];
}
