//! Sums over all sources, lane by lane, and what turns them into two ears.

use super::sections::State;
use crate::Form;
use crate::simd::{
    Aligned, LANES, Lanes, Simd, SimdBase, SimdFloat, Vector, filled, load_padded, store_partial,
    sum_each,
};

/// One sample of each section of each ear, summed over the sources.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct LaneSums([[f32; LANES]; 2]);

impl LaneSums {
    #[inline(always)]
    pub fn add<S: Simd, V: Vector<S>>(&mut self, simd: S, (ear, first): (usize, usize), lanes: V) {
        (lanes + V::part(simd, &self.0[ear], first)).store_part(&mut self.0[ear], first);
    }
}

pub(super) struct Mixdown {
    /// For each lane, the weights of this sample and of the two before it.
    numerators: [[f32; LANES]; 3],
    /// The last two samples of the step before, then this step's. Those are zero between steps.
    lanes: Vec<LaneSums>,
    direct: [Aligned; 2],
    /// For how many more samples the sums can be other than zero.
    samples_to_silence: usize,
}

impl Mixdown {
    pub fn new(form: Form, sections: usize, longest_step: usize) -> Self {
        let numerator = |lane: usize| match form {
            Form::Parallel if lane == 0 => [1.0, 2.0, 1.0],
            Form::Parallel => [1.0, 0.0, -1.0],
            Form::PartialFractions => [1.0, 1.0, 0.0],
            Form::Chain => [f32::from(lane + 1 == sections), 0.0, 0.0],
        };
        Self {
            numerators: [0, 1, 2].map(|age| std::array::from_fn(|lane| numerator(lane)[age])),
            lanes: filled(LaneSums::default(), 2 + longest_step),
            direct: [0, 1].map(|_| Aligned::zeroed(longest_step)),
            samples_to_silence: 0,
        }
    }

    /// Takes the last two samples of the sums from the `states` of all voices that sound.
    pub fn resume<'a>(&mut self, states: impl Iterator<Item = &'a [State; 2]>) {
        self.lanes[..2].fill(LaneSums::default());
        for (ear, state) in states.flat_map(|ears| ears.iter().enumerate()) {
            for lane in 0..LANES {
                self.lanes[0].0[ear][lane] += state.y[lane] - state.v[lane];
                self.lanes[1].0[ear][lane] += state.y[lane];
            }
            self.samples_to_silence = 2;
        }
    }

    /// The sums of the direct paths and of the sections, for a voice to add a step of `len` to.
    #[inline(always)]
    pub fn sums(&mut self, len: usize) -> ([&mut [f32]; 2], &mut [LaneSums]) {
        self.samples_to_silence = len + 2;
        (self.direct.each_mut().map(|direct| &mut direct[..len]), &mut self.lanes[2..][..len])
    }

    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S, ears: [&mut [f32]; 2]) {
        let len = ears[0].len();
        if self.samples_to_silence == 0 {
            return ears.into_iter().for_each(|ear| ear.fill(0.0));
        }
        self.samples_to_silence = self.samples_to_silence.saturating_sub(len);
        for (ear, output) in ears.into_iter().enumerate() {
            for (first, output) in (0..).step_by(LANES).zip(output.chunks_mut(LANES)) {
                let mut samples = [Lanes::splat(simd, 0.0); LANES];
                for (sample, recent) in
                    samples.iter_mut().zip(self.lanes[first..len + 2].array_windows::<3>())
                {
                    for (sums, weights) in recent.iter().rev().zip(&self.numerators) {
                        let sums = Lanes::load_array_ref(simd, &sums.0[ear]);
                        *sample = sums.mul_add(Lanes::load_array_ref(simd, weights), *sample);
                    }
                }
                store_partial(
                    sum_each(samples) + load_padded(simd, &self.direct[ear][first..]),
                    output,
                );
            }
            self.direct[ear][..len].fill(0.0);
        }
        self.lanes.copy_within(len..len + 2, 0);
        self.lanes[2..][..len].fill(LaneSums::default());
    }
}
