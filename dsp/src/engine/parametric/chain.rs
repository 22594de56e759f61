//! The recursion of the chain: each section takes the output of the one before.
//!
//! The lanes are a pipeline: in round `t`, section `i` works on sample `t - i`. It fills and drains
//! within the step, so it adds no delay. Sample `n` ends up in the last section's lane of `sums[n]`.

use super::design::Design;
use super::mixdown::LaneSums;
use super::sections::{Sections, State};
use crate::simd::{Lanes, Select, Simd, SimdBase, SimdFloat, fade};

/// `designs` has from and to for each ear.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    designs: [[&Design; 2]; 2],
    sections: usize,
    state: &mut [State; 2],
    mut input: [&mut [f32]; 2],
    sums: &mut [LaneSums],
) {
    let (len, silence) = (sums.len(), Lanes::splat(simd, 0.0));
    for (input, [from, to]) in input.iter_mut().zip(designs) {
        fade(input, (from.level, to.level));
    }
    let mut ears = [
        Sections::<Lanes<S>>::new(simd, designs[0], &state[0], 0, len),
        Sections::<Lanes<S>>::new(simd, designs[1], &state[1], 0, len),
    ];
    let mut outputs = [silence; 2];
    let mut counts = Lanes::from_fn(simd, |lane| -(lane as f32));
    for round in 0..len + sections - 1 {
        let is_working = counts.simd_ge(0.0) & counts.simd_lt(len as f32);
        counts += 1.0;
        for (ear, own) in ears.iter_mut().enumerate() {
            let x = outputs[ear]
                .shift_elements_right::<1>(input[ear].get(round).copied().unwrap_or(0.0));
            let last_x = own.x;
            let drive = own.drive(x, own.band.after(counts), own.low.after(counts));
            // In this order the floor swallows a vanishing `v` before that can become denormal.
            let v =
                (-own.k.after(counts)).mul_add(own.y, own.a2.after(counts).mul_add(own.v, drive));
            outputs[ear] = is_working.select(own.y.mul_add(2.0, x) + v, silence);
            own.y = is_working.select(own.y + v, own.y);
            own.v = is_working.select(v, own.v);
            own.x = is_working.select(x, last_x);
        }
        if let Some(sums) = round.checked_sub(sections - 1).and_then(|sample| sums.get_mut(sample))
        {
            sums.add(simd, (0, 0), outputs[0]);
            sums.add(simd, (1, 0), outputs[1]);
        }
    }
    ears[0].store(&mut state[0], 0);
    ears[1].store(&mut state[1], 0);
}
