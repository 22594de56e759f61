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
//! Blending costs about as much as transforming, and both grow with the window. So a step with short
//! filters is taken in several *hops*, whose short windows share one blend. Each window ends with
//! its hop's last sample, so steps can have any length and nothing is delayed.

mod spectra;
mod transform;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::spectra::{Convolvable, Spectra};
pub(crate) use self::transform::Transform;
use super::{Engine, PoseTracker, Shape, Voice, even_parts};
use crate::hrtf::Filters;
use crate::simd::{Bins, LANES, Level, Simd, add_faded, dispatch, filled, prefetch};
use crate::{Error, InstructionSet};

/// The left ear's spectrum, then the right's.
type EarSpectra = Box<[Bins]>;

pub(crate) struct Convolution {
    level: Level,
    shape: Shape,
    longest_hop: usize,
    spectra: Arc<Spectra>,
    transform: Transform,
    poses: PoseTracker,
    /// What each voice last used.
    filters: Vec<EarSpectra>,
    /// `H_old - H_new` of the voice in hand.
    change: EarSpectra,
    /// As many as the longest step needs.
    hops: Vec<Hop>,
}

struct Hop {
    /// Of the step.
    samples: Range<usize>,
    /// `Σ X H_new`
    mix: EarSpectra,
    /// `Σ X (H_old - H_new)`
    fading: EarSpectra,
}

/// The length of the transforms that take a `step` with the least work, for filters with this `tail`.
fn cheapest_window(step: usize, tail: usize) -> usize {
    // Vector operations for each vector of bins.
    const BLEND: usize = 40;
    const HOP: usize = 52;
    let fitting = |hop: usize| (hop + tail).next_power_of_two().max(Transform::SHORTEST);
    let cost = |window: &usize| window * (BLEND + HOP * step.div_ceil(window - tail));
    (1..=4).map(|hops| fitting(step.div_ceil(hops))).min_by_key(cost).unwrap_or(fitting(step))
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
        let window = cheapest_window(longest_step, tail);
        let (transform, hops) = (Transform::new(window), longest_step.div_ceil(window - tail));
        // The first hop's window reaches furthest back.
        let reach = (window + longest_step - longest_step / hops).next_multiple_of(LANES);
        let silence = || filled(Bins::default(), 2 * transform.vectors()).into_boxed_slice();
        let hop = || Hop { samples: 0..0, mix: silence(), fading: silence() };
        Ok(Self {
            level,
            shape: Shape { longest_step, window: reach, tail, ring: 0, latency: 0 },
            longest_hop: window - tail,
            spectra: head.spectra(window),
            poses: PoseTracker::new(voices),
            filters: filled(silence(), voices),
            change: silence(),
            hops: std::iter::repeat_with(hop).take(hops).collect(),
            transform,
        })
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, voices: &[Voice], mut ears: [&mut [f32]; 2]) {
        let Filters { grid, ear_delays, .. } = &*self.spectra.filters;
        let updates = self.poses.advance(voices, grid, ear_delays.as_deref());
        if updates.is_empty() {
            return ears.into_iter().for_each(|ear| ear.fill(0.0));
        }
        let len = ears[0].len();
        let hops = &mut self.hops[..len.div_ceil(self.longest_hop)];
        for (hop, samples) in hops.iter_mut().zip(even_parts(0..len, self.longest_hop)) {
            hop.samples = samples;
            hop.mix.fill(Bins::default());
            hop.fading.fill(Bins::default());
        }

        let vectors = self.transform.vectors();
        for (place, update) in updates.iter().enumerate() {
            if let Some(next) = updates.get(place + 1) {
                prefetch(&voices[next.voice].window);
                prefetch(&self.filters[next.voice]);
            }
            let (window, filter) = (&voices[update.voice].window, &mut self.filters[update.voice]);
            for blends in update.from.iter().chain(&update.to) {
                for (ear, blend) in blends.iter().enumerate() {
                    let (filter, change) =
                        (&mut filter[ear * vectors..], &mut self.change[ear * vectors..]);
                    self.spectra.renew(simd, (ear, blend), filter, change);
                }
            }
            for hop in &mut *hops {
                let window = &window[..window.len() - (len - hop.samples.end)];
                let input = self.transform.forward(simd, window);
                add_products(simd, input, filter, &mut hop.mix);
                if update.to.is_some() {
                    add_products(simd, input, &self.change, &mut hop.fading);
                }
            }
        }

        let any_moves = updates.iter().any(|update| update.to.is_some());
        for hop in hops {
            for (ear, output) in ears.iter_mut().enumerate() {
                hop.play(simd, &mut self.transform, ear, any_moves, output);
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

impl Hop {
    /// Writes this hop's part of one `ear`'s `step`.
    #[inline(always)]
    fn play<S: Simd>(
        &self,
        simd: S,
        transform: &mut Transform,
        ear: usize,
        fades: bool,
        step: &mut [f32],
    ) {
        let (slope, to_go) = (1.0 / step.len() as f32, step.len() - self.samples.start);
        let bins = ear * transform.vectors()..(ear + 1) * transform.vectors();
        let output = &mut step[self.samples.clone()];
        output.copy_from_slice(transform.inverse(simd, &self.mix[bins.clone()], output.len()));
        if fades {
            let fading = transform.inverse(simd, &self.fading[bins], output.len());
            add_faded(
                simd,
                output,
                fading,
                (to_go as f32 * slope, (to_go - fading.len()) as f32 * slope),
            );
        }
    }
}

/// `sums += input * filters`, for each ear.
#[inline(always)]
fn add_products<S: Simd>(simd: S, input: &[Bins], filters: &[Bins], sums: &mut [Bins]) {
    let (filters, sums) = (filters.split_at(input.len()), sums.split_at_mut(input.len()));
    let (left, right) = (filters.0.iter().zip(sums.0), filters.1.iter().zip(sums.1));
    for (input, (left, right)) in input.iter().zip(left.zip(right)) {
        let input = input.load(simd);
        input.multiply_into(left.0.load(simd), left.1);
        input.multiply_into(right.0.load(simd), right.1);
    }
}
