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
//! filters is taken in two *hops*, whose short windows share one blend. Each window ends with
//! its hop's last sample, so steps can have any length and nothing is delayed.

mod hop;
mod plan;
mod spectra;
mod transform;

use std::sync::Arc;

use self::hop::{Hop, convolve};
use self::plan::{Change, Plan, Planner};
pub(crate) use self::spectra::{Convolvable, Spectra};
pub(crate) use self::transform::Transform;
use super::{Engine, Shape, Voice, even_parts};
use crate::simd::{Bins, LANES, Level, Simd, dispatch, filled, prefetch, register_lanes};
use crate::{Error, InstructionSet};

pub(crate) struct Convolution {
    level: Level,
    shape: Shape,
    longest_hop: usize,
    spectra: Arc<Spectra>,
    transform: Transform,
    planner: Planner,
    /// What each voice last used: the left ear's spectrum, then the right's.
    filters: Vec<Bins>,
    /// In the same order, `H_old - H_new` in each step of a course.
    strides: Vec<Bins>,
    /// As many as the longest step needs.
    hops: Vec<Hop>,
}

/// The length of the transforms that take a `step` with the least work, for filters with this `tail`.
fn cheapest_window(step: usize, tail: usize) -> usize {
    // Vector operations for each vector of bins.
    const BLEND: usize = 40;
    const HOP: usize = 52;
    let fitting = |hop: usize| (hop + tail).next_power_of_two().max(Transform::SHORTEST);
    let cost = |window: &usize| window * (BLEND + HOP * step.div_ceil(window - tail));
    std::cmp::min_by_key(fitting(step), fitting(step.div_ceil(2)), cost)
}

impl Convolution {
    /// Steps may share a blend for up to `longest_fade` samples.
    pub fn new(
        head: &Convolvable,
        voices: usize,
        (longest_step, longest_fade): (usize, usize),
        instruction_set: InstructionSet,
    ) -> Result<Self, Error> {
        let level = instruction_set.level()?;
        let tail = Spectra::response_len(&head.filters) - 1;
        let window = cheapest_window(longest_step, tail);
        let (transform, hops) = (Transform::new(window), longest_step.div_ceil(window - tail));
        // The first hop's window reaches furthest back.
        let reach = (window + longest_step - longest_step / hops).next_multiple_of(LANES);
        let silence = |voices| filled(Bins::default(), 2 * voices * transform.vectors());
        Ok(Self {
            level,
            shape: Shape { longest_step, window: reach, tail, ring: 0, latency: 0 },
            longest_hop: window - tail,
            spectra: head.spectra(window),
            planner: Planner::new(voices, longest_fade),
            filters: silence(voices),
            strides: silence(if longest_fade > 0 { voices } else { 0 }),
            hops: (0..hops).map(|_| Hop::new(transform.vectors())).collect(),
            transform,
        })
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, voices: &[Voice], mut ears: [&mut [f32]; 2]) {
        let (len, vectors) = (ears[0].len(), self.transform.vectors());
        let plans = self.planner.plan(voices, len, &self.spectra.filters);
        if plans.is_empty() {
            return ears.into_iter().for_each(|ear| ear.fill(0.0));
        }
        let hops = &mut self.hops[..len.div_ceil(self.longest_hop)];
        for (hop, samples) in hops.iter_mut().zip(even_parts(0..len, self.longest_hop)) {
            hop.start(samples);
        }

        for (place, plan) in plans.iter().enumerate() {
            if let Some(next) = plans.get(place + 1) {
                prefetch(&voices[next.voice].window);
                prefetch(&self.filters[2 * next.voice * vectors..][..2 * vectors]);
            }
            let window = &voices[plan.voice].window;
            for hop in &mut *hops {
                let window = &window[..window.len() - (len - hop.samples.end)];
                self.transform.forward_into(simd, window, &mut hop.input);
            }
            for ear in 0..2 {
                let rows = [&mut self.filters[..], &mut self.strides[..]];
                add_voice(simd, &self.spectra, (plan, ear), rows, hops);
            }
        }

        let any_moves = plans.iter().any(|plan| !matches!(plan.change, Change::None));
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

    fn reset(&mut self) {
        self.planner.reset();
    }
}

/// Takes one `ear` of a voice through its `plan`, and adds it to the `hops`.
#[inline(always)]
fn add_voice<S: Simd>(
    simd: S,
    spectra: &Spectra,
    (plan, ear): (&Plan, usize),
    [filters, strides]: [&mut [Bins]; 2],
    hops: &mut [Hop],
) {
    let len = spectra.row_len;
    let start = (2 * plan.voice + ear) * len;
    let (earlier, filter) = filters.split_at_mut(start);
    let filter = &mut filter[..len];
    if let Some(from) = &plan.from {
        let blend = spectra.blend(ear, &from[ear]);
        for (vector, filter) in filter.iter_mut().enumerate() {
            for first in (0..LANES).step_by(register_lanes::<S>()) {
                blend.at(simd, vector, first).store_part(filter, first);
            }
        }
    }
    if let Change::Towards(end, steps) = &plan.change {
        let (blend, strides, share) =
            (spectra.blend(ear, &end[ear]), &mut strides[start..][..len], steps.recip());
        for (vector, (filter, stride)) in filter.iter().zip(strides).enumerate() {
            for first in (0..LANES).step_by(register_lanes::<S>()) {
                let way = filter.part(simd, first) - blend.at(simd, vector, first);
                way.scaled(share).store_part(stride, first);
            }
        }
    }
    match &plan.change {
        Change::None => convolve::<S, false>(
            simd,
            hops,
            (ear, filter),
            #[inline(always)]
            |old, _, _| old,
        ),
        Change::To(end) => {
            let blend = spectra.blend(ear, &end[ear]);
            convolve::<S, true>(
                simd,
                hops,
                (ear, filter),
                #[inline(always)]
                |_, vector, first| blend.at(simd, vector, first),
            );
        }
        Change::Scaled(gains) => {
            let (source, gain) = (&earlier[start - 2 * len..][..len], gains[ear]);
            convolve::<S, true>(
                simd,
                hops,
                (ear, filter),
                #[inline(always)]
                |_, vector, first| source[vector].part(simd, first).scaled(gain),
            );
        }
        Change::Towards(..) | Change::Onwards => {
            let stride = &strides[start..][..len];
            convolve::<S, true>(
                simd,
                hops,
                (ear, filter),
                #[inline(always)]
                |old, vector, first| old - stride[vector].part(simd, first),
            );
        }
    }
}
