//! A head's filters and ear delays as spectra, and the recipe that blends them for one pose.
//!
//! Delays are the spectra of real, short filters and not a phase ramp. A ramp is an endless sinc
//! that wraps around the window, which would make the sound depend on the block length.

use std::sync::{Arc, Mutex, PoisonError};

use super::transform::Transform;
use crate::InstructionSet;
use crate::engine::Pose;
use crate::engine::delay;
use crate::hrtf::Filters;
use crate::simd::{Bins, ComplexLanes, Level, Simd, dispatch};

pub(crate) struct Spectra {
    filters: Arc<Filters>,
    window: usize,
    /// Vectors of bins in a row of each table.
    row_len: usize,
    /// A row for each direction.
    responses: Vec<[Bins; 2]>,
    /// A row for each whole number of samples of delay. Empty in raw mode.
    whole_delays: Vec<Bins>,
    /// A row for each phase: its spectrum, and the difference to the next. Empty in raw mode.
    fraction_delays: Vec<[Bins; 2]>,
}

impl Spectra {
    /// The most samples that a response can have, with its delay.
    pub fn response_len(filters: &Filters) -> usize {
        let delay = filters.ear_delays.as_deref().map(delay::most_whole_samples);
        filters.responses.taps() + delay.map_or(0, |whole| whole + delay::KERNEL_TAPS - 1)
    }

    fn new(filters: &Arc<Filters>, window: usize) -> Self {
        let mut transform = Transform::new(window, InstructionSet::best());
        let row_len = transform.vectors();
        let mut row = |start: usize, response: &[f32]| -> Vec<Bins> {
            let mut padded = vec![0.0; window];
            padded[start..][..response.len()].copy_from_slice(response);
            let transform = &mut transform;
            let bins = dispatch!(Level::new(), simd => transform.forward(simd, &padded).to_vec());
            bins.iter().map(Bins::from_interleaved).collect()
        };
        let side_by_side = |[first, second]: [Vec<Bins>; 2]| first.into_iter().zip(second);

        let mut responses = Vec::with_capacity(filters.responses.pairs().len() * row_len);
        for pair in filters.responses.pairs() {
            responses.extend(side_by_side(pair.map(|ear| row(0, ear))).map(<[Bins; 2]>::from));
        }
        let (mut whole_delays, mut fraction_delays) = (Vec::new(), Vec::new());
        if let Some(delays) = &filters.ear_delays {
            whole_delays
                .extend((0..=delay::most_whole_samples(delays)).flat_map(|n| row(n, &[1.0])));
            for phase in 0..delay::PHASES {
                let (this, next) =
                    (delay::fraction_filter(phase), delay::fraction_filter(phase + 1));
                let difference = std::array::from_fn(|tap| next[tap] - this[tap]);
                let rows = [this, difference].map(|taps| row(0, &taps));
                fraction_delays.extend(side_by_side(rows).map(<[Bins; 2]>::from));
            }
        }
        let filters = Arc::clone(filters);
        Self { filters, window, row_len, responses, whole_delays, fraction_delays }
    }

    /// The responses, the whole delays and the fractions as a device takes them: row after row of
    /// complex numbers, with the two halves of a row one after the other.
    pub fn interleaved_tables(&self) -> [Vec<[f32; 2]>; 3] {
        let interleaved = |bins: &Bins| bins.re.into_iter().zip(bins.im).map(<[f32; 2]>::from);
        let in_halves = |table: &[[Bins; 2]]| {
            let halves = table
                .chunks(self.row_len)
                .flat_map(|row| [0, 1].map(|half| row.iter().map(move |pair| &pair[half])));
            halves.flatten().flat_map(interleaved).collect()
        };
        [
            in_halves(&self.responses),
            self.whole_delays.iter().flat_map(interleaved).collect(),
            in_halves(&self.fraction_delays),
        ]
    }

    #[inline(always)]
    pub(super) fn recipe(&self, pose: Pose) -> Recipe<'_> {
        let ears = pose.look_up(&self.filters.grid, self.filters.ear_delays.as_deref());
        Recipe {
            responses: ears.map(|ear| {
                ear.neighbours.indices.map(|index| self.row(&self.responses, index as usize))
            }),
            weights: ears.map(|ear| ear.neighbours.weights.map(|weight| weight * ear.gain)),
            delays: self.filters.ear_delays.as_ref().map(|_| {
                ears.map(|ear| DelayRecipe {
                    whole: self.row(&self.whole_delays, ear.delay.whole_samples),
                    fraction: self.row(&self.fraction_delays, ear.delay.phase),
                    towards_next_phase: ear.delay.towards_next_phase,
                })
            }),
        }
    }

    #[inline(always)]
    fn row<'a, T>(&self, table: &'a [T], index: usize) -> &'a [T] {
        &table[index * self.row_len..][..self.row_len]
    }
}

/// The rows of the tables that make up one pose's filters.
pub(super) struct Recipe<'a> {
    responses: [[&'a [[Bins; 2]]; 4]; 2],
    weights: [[f32; 4]; 2],
    delays: Option<[DelayRecipe<'a>; 2]>,
}

struct DelayRecipe<'a> {
    whole: &'a [Bins],
    fraction: &'a [[Bins; 2]],
    towards_next_phase: f32,
}

impl Recipe<'_> {
    /// One vector of bins of one ear's filter.
    #[inline(always)]
    pub fn bins<S: Simd>(&self, simd: S, vector: usize, ear: usize) -> ComplexLanes<S> {
        let mut blend = self.responses[ear][0][vector][ear].load(simd).scaled(self.weights[ear][0]);
        for neighbour in 1..4 {
            let response = self.responses[ear][neighbour][vector][ear].load(simd);
            blend = response.scaled_add(self.weights[ear][neighbour], blend);
        }
        let Some(delays) = &self.delays else { return blend };
        let delay = &delays[ear];
        let [phase, difference] = &delay.fraction[vector];
        let fraction = difference.load(simd).scaled_add(delay.towards_next_phase, phase.load(simd));
        blend * (fraction * delay.whole[vector].load(simd))
    }
}

/// A head's filters, and those of their spectra that are in use or were asked for last.
pub(crate) struct Convolvable {
    pub filters: Arc<Filters>,
    /// One for each window length. Only locked while preparing.
    in_use: Mutex<Vec<Arc<Spectra>>>,
}

impl Convolvable {
    pub fn new(filters: Filters) -> Self {
        Self { filters: Arc::new(filters), in_use: Mutex::default() }
    }

    pub fn spectra(&self, window: usize) -> Arc<Spectra> {
        let mut in_use = self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|spectra| spectra.window == window || Arc::strong_count(spectra) > 1);
        in_use.iter().find(|spectra| spectra.window == window).cloned().unwrap_or_else(|| {
            let spectra = Arc::new(Spectra::new(&self.filters, window));
            in_use.push(Arc::clone(&spectra));
            spectra
        })
    }
}
