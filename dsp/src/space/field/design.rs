//! Filters from each harmonic to each ear, by magnitude least squares.
//!
//! A few harmonics cannot follow the phase of short waves round a head, and a plain fit is dull. Above
//! a frequency that grows with the order, only the levels are fitted, with the phase carried on from
//! the bin below. The filters are then cut to a causal length and fitted again, a few times. Each
//! bin keeps the head's mean power.
//!
//! Head size moves the phase of long waves alone, so that the filters of two sizes blend without combing.

use std::f32::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex32;

use super::basis::{Basis, PROBES, Pattern, pattern};
use super::harmonics::HIGHEST_ORDER;
use crate::engine::convolution::Transform;
use crate::engine::delay::HEAD_SIZES;
use crate::geometry::even_directions;
use crate::hrtf::cut;
use crate::simd::{Bins, LANES};
use crate::spectrum::Analyser;
use crate::{Direction, parallel};

const REFITS: usize = 5;
/// Each refit starts this share of the last one's change further on, so that fewer are needed.
const MOMENTUM: f32 = 0.7;
/// Up to where the phase is fitted, for each order from 1.
const PHASE_LIMITS_HZ: [f32; HIGHEST_ORDER] =
    [1500.0, 1500.0, 1800.0, 2100.0, 2400.0, 2700.0, 3000.0];
const SHORTEST_SECONDS: f64 = 0.004;
/// The filters are made for this many head sizes, evenly apart.
pub(super) const SIZES: usize = 7;
/// Between these, in Hz, head size loses its effect.
const SIZE_FADE: (f32, f32) = (1500.0, 3000.0);

/// One ear's filter for one direction, without the delay that grows with the head.
pub(crate) struct EarResponse {
    pub taps: Vec<f32>,
    pub delay_samples: f32,
}

/// For each order from 1, each head size, each harmonic and each ear, in that order.
pub(super) type Table<T> = Vec<Vec<Vec<[Vec<T>; 2]>>>;

/// A head's filters for sound fields. They are made when a renderer first needs them.
#[derive(Default)]
pub(crate) struct FieldFilters {
    /// Only locked while preparing, as is the next.
    responses: Mutex<Table<f32>>,
    /// Those that are in use or were asked for last, with their window length.
    spectra: Mutex<Vec<(usize, Arc<Table<Bins>>)>>,
}

impl FieldFilters {
    /// Makes the filters up to `order` for the head that has these `ears`, and returns their length.
    pub fn design(
        &self,
        order: usize,
        sample_rate: f64,
        ears: impl Fn(Direction) -> [EarResponse; 2],
    ) -> usize {
        let mut made = self.responses.lock().unwrap_or_else(PoisonError::into_inner);
        if made.len() < order {
            let directions: Vec<Direction> = even_directions(PROBES).collect();
            let (left, right): (Vec<_>, Vec<_>) =
                directions.iter().map(|&direction| ears(direction).into()).unzip();
            let targets = [left, right].map(|responses| Target::new(&responses, sample_rate));
            for order in made.len() + 1..=order {
                let basis = Basis::new(order, &directions);
                let [left, right] = parallel::both(|ear| targets[ear].fit(order, &basis));
                let paired = |(left, right): (Vec<_>, Vec<_>)| {
                    left.into_iter().zip(right).map(Into::into).collect()
                };
                made.push(left.into_iter().zip(right).map(paired).collect());
            }
        }
        made.iter().flatten().flatten().flatten().map(Vec::len).max().unwrap_or(0)
    }

    /// All that has been designed, as spectra of a `window`.
    pub(super) fn spectra(&self, window: usize) -> Arc<Table<Bins>> {
        let made = self.responses.lock().unwrap_or_else(PoisonError::into_inner);
        let mut in_use = self.spectra.lock().unwrap_or_else(PoisonError::into_inner);
        let fits =
            |(len, table): &(usize, Arc<Table<Bins>>)| (*len, table.len()) == (window, made.len());
        in_use.retain(|entry| fits(entry) || Arc::strong_count(&entry.1) > 1);
        if let Some((_, table)) = in_use.iter().find(|entry| fits(entry)) {
            return Arc::clone(table);
        }
        let mut transform = Transform::new(window);
        let mut of_size = |size: &Vec<[Vec<f32>; 2]>| {
            size.iter().map(|pair| pair.each_ref().map(|ear| transform.spectrum(0, ear))).collect()
        };
        let table: Arc<Table<Bins>> =
            Arc::new(made.iter().map(|order| order.iter().map(&mut of_size).collect()).collect());
        in_use.push((window, Arc::clone(&table)));
        table
    }
}

/// What one ear is to hear from the probes.
struct Target {
    analyser: Analyser,
    /// For each bin.
    patterns: Vec<Pattern>,
    /// For each probe, in radians a bin.
    delays: Vec<f32>,
    /// What the phase turns by from bin to bin, at the usual time of a response's peak.
    turn: Complex32,
    taps: usize,
}

impl Target {
    fn new(responses: &[EarResponse], sample_rate: f64) -> Self {
        let end = |response: &EarResponse| {
            response.taps.len() + (response.delay_samples * HEAD_SIZES.end()) as usize
        };
        let taps = responses
            .iter()
            .map(end)
            .max()
            .unwrap_or(0)
            .max((SHORTEST_SECONDS * sample_rate) as usize);
        let len = (taps + taps / 4).next_power_of_two();
        let (analyser, radians) = (Analyser::with_len(sample_rate, len), TAU / len as f32);
        let spectra: Vec<_> = responses.iter().map(|ear| analyser.spectrum(&ear.taps)).collect();
        let delays: Vec<f32> = responses.iter().map(|ear| radians * ear.delay_samples).collect();
        let patterns = (0..analyser.bins()).map(|bin| {
            pattern(|probe| spectra[probe][bin] * Complex32::cis(-delays[probe] * bin as f32))
        });
        let (moment, weight) = responses.iter().fold((0.0, 0.0), |(moment, weight), ear| {
            let squares = ear.taps.iter().map(|tap| tap * tap).enumerate();
            let (place, peak) = squares.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            (moment + peak.sqrt() * (place as f32 + ear.delay_samples), weight + peak.sqrt())
        });
        let turn = Complex32::cis(-radians * moment / weight.max(f32::MIN_POSITIVE));
        Self { patterns: patterns.collect(), analyser, delays, turn, taps }
    }

    /// The filters for each head size and harmonic.
    fn fit(&self, order: usize, basis: &Basis) -> Vec<Vec<Vec<f32>>> {
        let first_free = (PHASE_LIMITS_HZ[order - 1] / self.analyser.bin_hz()) as usize + 1;
        let mut weights: Vec<Vec<Complex32>> = Vec::new();
        for (bin, target) in self.patterns.iter().enumerate() {
            weights.push(match weights.last().filter(|_| bin >= first_free) {
                None => basis.fit(target),
                Some(below) => {
                    let start: Vec<_> = below.iter().map(|weight| weight * self.turn).collect();
                    basis.fit_levels(target, &start)
                }
            });
        }
        let mut before = weights.clone();
        for _ in 0..REFITS {
            let mut ahead = std::mem::replace(&mut before, weights.clone());
            for (ahead, now) in ahead.iter_mut().flatten().zip(weights.iter().flatten()) {
                *ahead = now + MOMENTUM * (now - *ahead);
            }
            let spectra: Vec<_> =
                self.filters(&ahead).iter().map(|taps| self.analyser.spectrum(taps)).collect();
            for (bin, target) in self.patterns.iter().enumerate().skip(first_free) {
                let start: Vec<_> = spectra.iter().map(|spectrum| spectrum[bin]).collect();
                weights[bin] = basis.fit_levels(target, &start);
            }
        }
        let (smallest, step) =
            (HEAD_SIZES.start(), (HEAD_SIZES.end() - HEAD_SIZES.start()) / (SIZES - 1) as f32);
        let sizes = (0..SIZES).map(|place| smallest + place as f32 * step);
        sizes.map(|size| self.filters(&self.resized(&weights, basis, size))).collect()
    }

    fn resized(&self, weights: &[Vec<Complex32>], basis: &Basis, size: f32) -> Vec<Vec<Complex32>> {
        let resized = |(bin, weights): (usize, &Vec<Complex32>)| {
            let hz = bin as f32 * self.analyser.bin_hz();
            let share = ((SIZE_FADE.1 - hz) / (SIZE_FADE.1 - SIZE_FADE.0)).min(1.0);
            if share <= 0.0 {
                return weights.clone();
            }
            let (heard, more) = (basis.pattern(weights), share * (size - 1.0) * bin as f32);
            basis.fit(&pattern(|probe| {
                let (bins, lane) = (&heard[probe / LANES], probe % LANES);
                Complex32::new(bins.re[lane], bins.im[lane])
                    * Complex32::cis(-more * self.delays[probe])
            }))
        };
        weights.iter().enumerate().map(resized).collect()
    }

    /// For each harmonic, the causal part of the filter that has these `weights` in each bin.
    fn filters(&self, weights: &[Vec<Complex32>]) -> Vec<Vec<f32>> {
        let spectrum = |acn: usize| weights.iter().map(|bin| bin[acn]).collect();
        (0..weights[0].len())
            .map(|acn| cut(&self.analyser.response(spectrum(acn)), self.taps))
            .collect()
    }
}
