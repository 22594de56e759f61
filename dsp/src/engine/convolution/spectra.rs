//! A head's filters and ear delays as spectra, and the blend of those spectra for one direction.
//!
//! Delays are the spectra of real, short filters and not a phase ramp. A ramp is an endless sinc
//! that wraps around the window, which would make the sound depend on the block length.

use std::sync::{Arc, Mutex, PoisonError};

use super::transform::Transform;
use crate::engine::{EarBlend, delay};
use crate::geometry::Neighbours;
use crate::hrtf::Filters;
use crate::simd::{Bins, ComplexRegister, Simd};

pub(crate) struct Spectra {
    pub(super) filters: Arc<Filters>,
    window: usize,
    /// Vectors of bins in a row of each table.
    pub(super) row_len: usize,
    /// Two rows for each direction: the left ear's and the right's.
    responses: Vec<Bins>,
    /// A row for each whole number of samples of delay. Empty in raw mode.
    whole_delays: Vec<Bins>,
    /// Two rows for each phase: its spectrum, and the difference to the next. Empty in raw mode.
    fraction_delays: Vec<Bins>,
}

impl Spectra {
    /// The most samples that a response can have, with its delay.
    pub fn response_len(filters: &Filters) -> usize {
        let delay = filters.ear_delays.as_deref().map(delay::most_whole_samples);
        filters.responses.taps() + delay.map_or(0, |whole| whole + delay::KERNEL_TAPS - 1)
    }

    fn new(filters: &Arc<Filters>, window: usize) -> Self {
        let mut transform = Transform::new(window);
        let row_len = transform.vectors();
        let mut row = |start: usize, response: &[f32]| transform.spectrum(start, response);
        let mut responses = Vec::with_capacity(2 * filters.responses.pairs().len() * row_len);
        responses.extend(filters.responses.each().flat_map(|ear| row(0, ear)));
        let (mut whole_delays, mut fraction_delays) = (Vec::new(), Vec::new());
        if let Some(delays) = &filters.ear_delays {
            whole_delays
                .extend((0..=delay::most_whole_samples(delays)).flat_map(|n| row(n, &[1.0])));
            for phase in 0..delay::PHASES {
                let (this, next) =
                    (delay::fraction_filter(phase), delay::fraction_filter(phase + 1));
                let difference = std::array::from_fn(|tap| next[tap] - this[tap]);
                fraction_delays.extend([this, difference].iter().flat_map(|taps| row(0, taps)));
            }
        }
        let filters = Arc::clone(filters);
        Self { filters, window, row_len, responses, whole_delays, fraction_delays }
    }

    /// The responses, the whole delays and the fractions in the GPU's layout: row after row of
    /// sorted complex numbers.
    #[cfg(feature = "opencl")]
    pub fn sorted_tables(&self) -> [Vec<[f32; 2]>; 3] {
        let places = Transform::new(self.window).places();
        [&self.responses, &self.whole_delays, &self.fraction_delays].map(|table| {
            let rows = table.chunks(self.row_len).flat_map(|row| {
                places.iter().map(|&(vector, lane)| [row[vector].re[lane], row[vector].im[lane]])
            });
            rows.collect()
        })
    }

    /// One `ear`'s filter.
    #[inline(always)]
    pub(super) fn blend(&self, ear: usize, blend: &EarBlend) -> Blend<'_> {
        let EarBlend { neighbours: Neighbours { indices, weights }, gain, delay } = *blend;
        let response = |place: usize| self.row(&self.responses, 2 * indices[place] as usize + ear);
        let fraction = |half| self.row(&self.fraction_delays, 2 * delay.phase + half);
        Blend {
            responses: [response(0), response(1), response(2), response(3)],
            weights: weights.map(|weight| weight * gain),
            delays: match self.filters.is_raw() {
                true => None,
                false => Some([
                    self.row(&self.whole_delays, delay.whole_samples),
                    fraction(0),
                    fraction(1),
                ]),
            },
            towards_next_phase: delay.towards_next_phase,
        }
    }

    #[inline(always)]
    fn row<'a>(&self, table: &'a [Bins], index: usize) -> &'a [Bins] {
        &table[index * self.row_len..][..self.row_len]
    }
}

/// The rows that make a filter, and their weights.
pub(super) struct Blend<'a> {
    responses: [&'a [Bins]; 4],
    weights: [f32; 4],
    /// The whole samples, the phase, and the difference to the next.
    delays: Option<[&'a [Bins]; 3]>,
    towards_next_phase: f32,
}

impl Blend<'_> {
    /// A register of the filter: that of one `vector` which starts at lane `first`.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, vector: usize, first: usize) -> ComplexRegister<S> {
        let mut sum = self.responses[0][vector].part(simd, first).scaled(self.weights[0]);
        for neighbour in 1..4 {
            sum = self.responses[neighbour][vector]
                .part(simd, first)
                .scaled_add(self.weights[neighbour], sum);
        }
        let Some([whole, phase, difference]) = self.delays else { return sum };
        let fraction = difference[vector]
            .part(simd, first)
            .scaled_add(self.towards_next_phase, phase[vector].part(simd, first));
        sum * (fraction * whole[vector].part(simd, first))
    }
}

/// A head's filters, with a cache of the spectra that are in use or were requested last.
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
