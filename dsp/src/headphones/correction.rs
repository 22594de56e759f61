//! A correction at one sample rate, and its place at the end of a renderer.
//!
//! Curves become one minimum-phase response, and so does a recorded one that is late or at another rate.

use std::f64::consts::{LN_10, TAU};
use std::sync::Arc;

use num_complex::Complex64;

use super::Headphones;
use crate::Error;
use crate::engine::partitioned::{Convolver, Partitions};
use crate::simd::{Aligned, Level, fade};
use crate::space::{Biquad, Glide, Pace};
use crate::spectrum::{Analyser, between_bins};

/// Long enough for a curve's detail at 20 Hz.
const CURVE_SECONDS: f64 = 0.25;
const LONGEST_RING_SECONDS: f64 = 2.0;
const MOST_BOOST_DB: f32 = 60.0;

pub(crate) struct Correction {
    sample_rate: f64,
    /// Each ear's. The first is its gain.
    biquads: [Vec<Biquad>; 2],
    responses: Option<([Vec<f32>; 2], Arc<Partitions>)>,
    tail: usize,
}

impl Correction {
    pub fn new(headphones: &Headphones, sample_rate: f64) -> Result<Self, Error> {
        let biquads = headphones.ears.each_ref().map(|ear| {
            let gain = Biquad::from_coefficients(
                [10.0_f64.powf(ear.gain_db / 20.0), 0.0, 0.0],
                [1.0, 0.0, 0.0],
            );
            [gain]
                .into_iter()
                .chain(ear.filters.iter().map(|filter| filter.biquad(sample_rate)))
                .collect::<Vec<_>>()
        });
        let responses = responses(headphones, sample_rate).map(|ears| {
            let partitions = Partitions::new(&[[&ears[0], &[]], [&[], &ears[1]]]);
            (ears, Arc::new(partitions))
        });
        let ring = biquads
            .iter()
            .flatten()
            .map(Biquad::ring_samples)
            .fold(0.0, f64::max)
            .min(LONGEST_RING_SECONDS * sample_rate);
        let tail = ring as usize + responses.as_ref().map_or(0, |(_, partitions)| partitions.taps);
        let correction = Self { sample_rate, biquads, responses, tail };
        let octaves: Vec<f32> =
            (0..=30_u8).map(|third| 20.0 * (f32::from(third) / 3.0).exp2()).collect();
        match correction.levels_db(&octaves).iter().flatten().all(|&level| level < MOST_BOOST_DB) {
            true => Ok(correction),
            false => {
                Err(Error::InvalidHeadphones(format!("it would boost by over {MOST_BOOST_DB} dB")))
            }
        }
    }

    pub fn levels_db(&self, frequencies_hz: &[f32]) -> [Vec<f32>; 2] {
        [0, 1].map(|ear| {
            let level = |&hz: &f32| {
                let share = f64::from(hz) / self.sample_rate;
                let turn = Complex64::cis(-TAU * share);
                let taps = self.responses.as_ref().map_or(&[1.0][..], |(ears, _)| &ears[ear]);
                let response = taps
                    .iter()
                    .rev()
                    .fold(Complex64::ZERO, |sum, &tap| sum * turn + f64::from(tap));
                let whole = self.biquads[ear]
                    .iter()
                    .fold(response, |product, biquad| product * biquad.response(share));
                (20.0 * whole.norm().max(1e-6).log10()) as f32
            };
            frequencies_hz.iter().map(level).collect()
        })
    }
}

fn responses(headphones: &Headphones, sample_rate: f64) -> Option<[Vec<f32>; 2]> {
    let designed = |seconds: f64, nepers_at: &dyn Fn(usize, f32) -> f32| {
        let taps = (seconds * sample_rate) as usize;
        let analyser = Analyser::new(sample_rate, 2 * taps);
        [0, 1].map(|ear| {
            crate::hrtf::cut(&analyser.minimum_phase(|hz| nepers_at(ear, hz), taps), taps)
        })
    };
    match &headphones.response {
        Some((rate, ears)) if *rate == sample_rate && !headphones.is_late() => Some(ears.clone()),
        Some((rate, ears)) => {
            let analyser = Analyser::new(*rate, 4 * ears[0].len());
            let nepers = ears.each_ref().map(|ear| {
                analyser
                    .power(ear)
                    .iter()
                    .map(|power| 0.5 * power.max(1e-10).ln())
                    .collect::<Vec<_>>()
            });
            let seconds = 0.005 + 1.4 * ears[0].len() as f64 / rate;
            Some(designed(seconds, &|ear, hz| between_bins(&nepers[ear], hz / analyser.bin_hz())))
        }
        None if headphones.ears.iter().all(|ear| ear.curves.is_empty()) => None,
        None => Some(designed(CURVE_SECONDS, &|ear, hz| {
            (headphones.ears[ear]
                .curves
                .iter()
                .map(|curve| gain_db(curve, hz.into()))
                .sum::<f64>()
                .clamp(-120.0, 120.0)
                * LN_10
                / 20.0) as f32
        })),
    }
}

/// Straight between the `points` on a logarithmic axis. The ends hold.
fn gain_db(points: &[(f64, f64)], hz: f64) -> f64 {
    let passed = points.partition_point(|point| point.0 <= hz);
    let (from, to) = (points[passed.saturating_sub(1)], points[passed.min(points.len() - 1)]);
    if to.0 > from.0 {
        from.1 + (to.1 - from.1) * (hz / from.0).ln() / (to.0 / from.0).ln()
    } else {
        from.1
    }
}

/// The input fades between the filters and the way round them, so that the filters ring out.
pub(crate) struct Corrector {
    biquads: [Vec<Biquad>; 2],
    convolver: Option<Convolver>,
    corrected: [Aligned; 2],
    /// 1 while it is on.
    pub amount: Glide<f32>,
    pub tail: usize,
    remaining_samples: usize,
}

impl Corrector {
    pub fn new(correction: &Correction, longest_len: usize) -> Self {
        Self {
            biquads: correction.biquads.clone(),
            convolver: correction
                .responses
                .as_ref()
                .map(|(_, partitions)| Convolver::new(partitions)),
            corrected: [0, 1].map(|_| Aligned::zeroed(longest_len)),
            amount: Glide::new(1.0),
            tail: correction.tail,
            remaining_samples: 0,
        }
    }

    pub fn reset(&mut self) {
        self.biquads.iter_mut().flatten().for_each(Biquad::reset);
        self.convolver.iter_mut().for_each(Convolver::reset);
        self.remaining_samples = 0;
    }

    pub fn is_sounding(&self) -> bool {
        self.remaining_samples > 0
    }

    /// Unless it `has_sound`, `ears` are silent.
    pub fn process(
        &mut self,
        level: Level,
        ears: &mut [&mut [f32]; 2],
        has_sound: bool,
        (to_block_end, pace): (usize, Pace),
    ) {
        let len = ears[0].len();
        let amounts = self.amount.advance(len, to_block_end, pace);
        if has_sound && amounts != (0.0, 0.0) {
            self.remaining_samples = len + self.tail;
        } else if self.remaining_samples == 0 {
            return;
        }
        for ((ear, corrected), biquads) in
            ears.iter_mut().zip(&mut self.corrected).zip(&mut self.biquads)
        {
            let corrected = &mut corrected[..len];
            corrected.copy_from_slice(ear);
            fade(corrected, amounts);
            fade(ear, (1.0 - amounts.0, 1.0 - amounts.1));
            for sample in corrected {
                let filtered =
                    biquads.iter_mut().fold(*sample, |sample, biquad| biquad.tick(sample));
                *sample = if filtered.abs() > 1e-15 { filtered } else { 0.0 };
            }
        }
        let corrected = &self.corrected;
        match &mut self.convolver {
            Some(convolver) => convolver.process(level, &|ear| Some(&corrected[ear][..]), ears),
            None => ears.iter_mut().zip(corrected).for_each(|(ear, more)| {
                ear.iter_mut().zip(&**more).for_each(|(sum, sample)| *sum += sample)
            }),
        }
        self.remaining_samples = self.remaining_samples.saturating_sub(len);
        if self.remaining_samples == 0 {
            self.reset();
        }
    }
}
