//! A model made ready for one sample rate.
//!
//! The bilinear transform bends each section differently at each rate, by enough to fill a notch.
//! So sections are moved to the same frequencies and widths, and then briefly fitted again to the
//! response that they had at the model's own rate.

use num_complex::Complex32;

use super::bank::{unwarp, warp};
use super::fit::Descent;
use super::parameters::{Limits, Parameters};
use super::{Bank, Form, MODEL_RATE, Model};
use crate::geometry::Grid;
use crate::hrtf::{colour_filter, cut, ear_delays};
use crate::spectrum::{Analyser, between_bins};
use crate::{Direction, parallel};

/// How firmly retuned sections are held to where they were moved, and for how many steps each.
const RETUNING_TIES: [(f32, usize); 2] = [(0.3, 2), (0.03, 3)];
/// Under this much of its level, in dB, a section has rung out.
const RUNG_OUT_DB: f32 = -120.0;

/// One second-order section of a model, in one direction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// The frequency of its poles.
    pub frequency_hz: f32,
    /// As a factor. In a parallel bank it can be negative.
    pub gain: f32,
    /// Its level at each of the frequencies that were asked for.
    pub levels_db: Vec<f32>,
}

pub(crate) struct Tuned {
    pub sample_rate: f64,
    pub form: Form,
    pub sections: usize,
    pub grid: Grid,
    /// The left and the right ear for each direction of the grid.
    pub banks: Vec<[Bank; 2]>,
    /// For each direction, the samples that each ear waits before its sections.
    pub ear_delays: Vec<[f32; 2]>,
    pub diffuse_colour: Vec<f32>,
}

impl Tuned {
    pub fn new(model: &Model, sample_rate: f64) -> Self {
        let structure = model.form.structure();
        let own_limits = Limits::new(structure, model.sections, MODEL_RATE);
        let descent = Descent::new(structure, model.sections, sample_rate);
        let retune = |parameters: Parameters| {
            let parameters = own_limits.confine(parameters);
            if sample_rate == MODEL_RATE {
                return parameters;
            }
            let terms = parameters.to_bank(structure).terms::<f32>(structure);
            let target = descent.target(|hz| {
                terms.response(structure, warp(hz.min(23_000.0), MODEL_RATE)).norm_sqr()
            });
            let moved = descent.limits.confine(parameters.moved(MODEL_RATE, sample_rate));
            let refit = |start, (tie, steps)| descent.run(start, &target, &moved, tie, steps);
            descent.limits.confine(RETUNING_TIES.into_iter().fold(moved, refit))
        };
        let analyser = Analyser::new(sample_rate, 0);
        let low_band: Vec<f32> =
            analyser.itd_frequencies().map(|hz| warp(hz, sample_rate)).collect();
        let directions = parallel::map(model.directions.len(), |index| {
            let banks = model.parameters[index].map(|ear| retune(ear).to_bank(structure));
            let [left, right] = banks.map(|bank| {
                let terms = bank.terms(structure);
                low_band.iter().map(|&w| terms.response(structure, w)).collect::<Vec<Complex32>>()
            });
            (banks, model.itds[index] - analyser.itd(&left, &right))
        });
        let (banks, missing_itds): (Vec<_>, Vec<_>) = directions.into_iter().unzip();

        let grid = Grid::new(model.directions.clone());
        Self {
            sample_rate,
            form: model.form,
            sections: model.sections,
            ear_delays: ear_delays(&grid, &missing_itds, sample_rate),
            diffuse_colour: colour_at(&model.diffuse_colour, sample_rate),
            grid,
            banks,
        }
    }

    /// For how many samples the slowest section rings.
    pub fn ring_samples(&self) -> usize {
        // The square of a pole's radius is (1 - α) / (1 + α), with α = d Ω / (1 + Ω²).
        let alphas = self.banks.as_flattened().iter().flat_map(|bank| {
            bank.omega.iter().zip(&bank.damping).map(|(omega, d)| d * omega / (1.0 + omega * omega))
        });
        let alpha = alphas.fold(0.5, f32::min);
        (RUNG_OUT_DB / (10.0 * ((1.0 - alpha) / (1.0 + alpha)).log10())) as usize
    }

    /// One ear's response at any frequency in Hz, without its delay.
    pub fn response(&self, direction: Direction, ear: usize) -> impl Fn(f32) -> Complex32 {
        let structure = self.form.structure();
        let terms = Bank::blend(&self.banks, self.grid.neighbours(direction), ear).terms(structure);
        move |hz| terms.response(structure, warp(hz, self.sample_rate))
    }

    /// Both ears' responses without their delays, cut to a quarter of what `analyser` takes.
    pub fn responses(&self, direction: Direction, analyser: &Analyser) -> [Vec<f32>; 2] {
        let highest_hz = 0.499 * self.sample_rate as f32;
        let frequencies =
            || (0..analyser.bins()).map(|bin| highest_hz.min(bin as f32 * analyser.bin_hz()));
        [0, 1].map(|ear| {
            let whole =
                analyser.response(frequencies().map(self.response(direction, ear)).collect());
            cut(&whole, whole.len() / 4)
        })
    }

    /// One ear's sections, with each one's response at `frequencies`: alone in a parallel bank, and
    /// as a shelf or peak in a chain.
    pub fn describe(&self, direction: Direction, ear: usize, frequencies: &[f32]) -> Vec<Section> {
        let structure = self.form.structure();
        let bank = Bank::blend(&self.banks, self.grid.neighbours(direction), ear);
        let terms = bank.terms::<f32>(structure);
        let is_chain = structure == super::Structure::Chain;
        let section = |index: usize| {
            let at =
                |&hz: &f32| terms.each_at(warp(hz, self.sample_rate))[index] + f32::from(is_chain);
            Section {
                frequency_hz: unwarp(bank.omega[index], self.sample_rate),
                gain: bank.gain[index].powi(if is_chain && index == 0 { 2 } else { 1 }),
                levels_db: frequencies.iter().map(|hz| 10.0 * at(hz).norm_sqr().log10()).collect(),
            }
        };
        (0..self.sections).map(section).collect()
    }
}

fn colour_at(taps: &[f32], sample_rate: f64) -> Vec<f32> {
    let analyser = Analyser::new(MODEL_RATE, taps.len());
    let nepers: Vec<f32> =
        analyser.power(taps).iter().map(|power| 0.5 * power.max(1e-12).ln()).collect();
    colour_filter(|hz| between_bins(&nepers, hz / analyser.bin_hz()), sample_rate)
}
