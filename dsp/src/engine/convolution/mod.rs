//! Overlap-save convolution on the processor.
//!
//! The papers spend 16 convolutions on a moving source: 2 ears x 4 neighbours x the old and the
//! new position. By linearity the neighbours are blended first, and all sources are summed as
//! spectra. With `X` a source's spectrum, `H` its blended filter and `f` the fade from 0 to 1:
//!
//! `y = IFFT(Σ X H_new) + (1 - f) IFFT(Σ X (H_old - H_new))`
//!
//! That is one forward transform a source, and four inverse ones in all. `H_old` is the last
//! step's `H_new`, and a source at rest has no part in the second sum.
//!
//! Each step transforms a window that ends with its own last sample, so steps can have any length
//! and nothing is delayed.

mod spectra;
mod transform;

use std::sync::Arc;

use self::spectra::Recipe;
pub(crate) use self::spectra::{Convolvable, Spectra};
use self::transform::Transform;
use super::{Engine, Pose, Shape, Voice};
use crate::simd::{Bins, ComplexLanes, Level, Simd, dispatch, prefetch};
use crate::{Error, InstructionSet};

/// A spectrum for each ear, a vector of bins at a time.
type EarSpectra = Box<[[Bins; 2]]>;

pub(crate) struct Convolution {
    level: Level,
    shape: Shape,
    spectra: Arc<Spectra>,
    transform: Transform,
    /// One for each voice.
    filters: Vec<BlendedFilter>,
    sums: Box<[[Sums; 2]]>,
}

/// One vector of bins of one ear, summed over the voices. In arrays of their own the two would lie a
/// page apart, and the processor would hold each load from one back behind the store to the other.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// `Σ X H_new`
    mix: Bins,
    /// `Σ X (H_old - H_new)`
    fading: Bins,
}

/// The filter that a voice last used, kept while it stays where it is.
struct BlendedFilter {
    pose: Option<Pose>,
    bins: EarSpectra,
}

impl Convolution {
    pub fn new(
        head: &Convolvable,
        voices: usize,
        longest_step: usize,
        instruction_set: InstructionSet,
    ) -> Result<Self, Error> {
        let level = instruction_set.level()?;
        let tail = Spectra::response_len(&head.filters) - 1;
        let window = (longest_step + tail).next_power_of_two().max(Transform::SHORTEST);
        let transform = Transform::new(window, instruction_set);
        let silence = || vec![[Bins::default(); 2]; transform.vectors()].into_boxed_slice();
        Ok(Self {
            level,
            shape: Shape { longest_step, window, tail, latency: 0 },
            spectra: head.spectra(window),
            filters: (0..voices).map(|_| BlendedFilter { pose: None, bins: silence() }).collect(),
            sums: vec![Default::default(); transform.vectors()].into(),
            transform,
        })
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, voices: &[Voice], ears: [&mut [f32]; 2]) {
        let mut sounding =
            voices.iter().zip(&mut self.filters).filter(|(voice, _)| voice.is_sounding).peekable();
        if sounding.peek().is_none() {
            return ears.into_iter().for_each(|ear| ear.fill(0.0));
        }
        self.sums.fill(Default::default());
        let mut any_moving = false;
        while let Some((voice, filter)) = sounding.next() {
            if let Some((voice, filter)) = sounding.peek() {
                prefetch(&voice.window);
                prefetch(&filter.bins);
            }
            if filter.pose != Some(voice.from) {
                blend(simd, &self.spectra.recipe(voice.from), &mut filter.bins);
            }
            filter.pose = Some(voice.to);

            let input = self.transform.forward(simd, &voice.window);
            if voice.to == voice.from {
                add_resting(simd, input, &filter.bins, &mut self.sums);
            } else {
                let recipe = self.spectra.recipe(voice.to);
                add_moving(simd, input, &recipe, &mut filter.bins, &mut self.sums);
                any_moving = true;
            }
        }

        for (ear, output) in ears.into_iter().enumerate() {
            let len = output.len();
            let sums = self.sums.iter().map(|sums| &sums[ear]);
            output.copy_from_slice(self.transform.inverse(
                simd,
                sums.clone().map(|sums| &sums.mix),
                len,
            ));
            if any_moving {
                let fading = self.transform.inverse(simd, sums.map(|sums| &sums.fading), len);
                let slope = 1.0 / len as f32;
                for (index, (output, fading)) in output.iter_mut().zip(fading).enumerate() {
                    *output += (len as i32 - 1 - index as i32) as f32 * slope * fading;
                }
            }
        }
    }
}

impl Engine for Convolution {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]) {
        dispatch!(self.level, simd => self.render_with(simd, voices, ears));
    }
}

#[inline(always)]
fn blend<S: Simd>(simd: S, recipe: &Recipe, filter: &mut [[Bins; 2]]) {
    for (vector, ears) in filter.iter_mut().enumerate() {
        for (ear, bins) in ears.iter_mut().enumerate() {
            recipe.bins(simd, vector, ear).store(bins);
        }
    }
}

#[inline(always)]
fn add_resting<S: Simd>(
    simd: S,
    input: &[transform::Interleaved],
    filter: &[[Bins; 2]],
    sums: &mut [[Sums; 2]],
) {
    for ((input, filter), sums) in input.iter().zip(filter).zip(sums) {
        let input = ComplexLanes::load_interleaved(simd, input);
        for ear in 0..2 {
            input.multiply_into(filter[ear].load(simd), &mut sums[ear].mix);
        }
    }
}

/// Replaces `filter` by the one that `recipe` makes, and fades from one to the other.
#[inline(always)]
fn add_moving<S: Simd>(
    simd: S,
    input: &[transform::Interleaved],
    recipe: &Recipe,
    filter: &mut [[Bins; 2]],
    sums: &mut [[Sums; 2]],
) {
    for (vector, ((input, filter), sums)) in input.iter().zip(filter).zip(sums).enumerate() {
        let input = ComplexLanes::load_interleaved(simd, input);
        for ear in 0..2 {
            let new = recipe.bins(simd, vector, ear);
            input.multiply_into(new, &mut sums[ear].mix);
            input.multiply_into(filter[ear].load(simd) - new, &mut sums[ear].fading);
            new.store(&mut filter[ear]);
        }
    }
}
