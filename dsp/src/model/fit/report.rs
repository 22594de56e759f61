//! How close a model is to the conditioned measurements.

use super::super::bank::warp;
use super::super::{Bank, MODEL_RATE, Model};
use crate::geometry::Grid;
use crate::hrtf::Filters;
use crate::parallel;
use crate::spectrum::{Analyser, spectral_error_db};
use crate::statistics::percentile;

/// The spectral error of a fit, against the filters that the convolution engine plays.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FitReport {
    /// At the measured directions that the model was fitted to.
    pub fitted: ErrorSummary,
    /// At every seventh measured direction, before those joined the fit.
    pub left_out: ErrorSummary,
}

/// Spectral errors over both ears of some directions. Each is the mean absolute difference of two
/// responses, smoothed to 1/12 octave, from 200 Hz to 16 kHz on a logarithmic axis.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ErrorSummary {
    /// How many directions.
    pub directions: usize,
    /// The mean error in dB.
    pub mean_db: f32,
    /// The error in dB that 95 % of the responses do not exceed.
    pub p95_db: f32,
    /// The largest error in dB.
    pub worst_db: f32,
}

/// `places` are in the grid of `filters`.
pub(super) fn summarise(model: &Model, filters: &Filters, places: &[usize]) -> ErrorSummary {
    let structure = model.form.structure();
    let grid = Grid::new(model.directions.clone());
    let banks: Vec<_> =
        model.parameters.iter().map(|ears| ears.map(|ear| ear.to_bank(structure))).collect();
    let analyser = Analyser::new(MODEL_RATE, filters.responses.taps());
    let bins: Vec<f32> = (0..analyser.bins() - 1)
        .map(|bin| warp(bin as f32 * analyser.bin_hz(), MODEL_RATE))
        .collect();

    let errors = parallel::map(places.len(), |place| {
        let neighbours = grid.neighbours(filters.grid.directions()[places[place]]);
        [0, 1].map(|ear| {
            let terms = Bank::blend(&banks, neighbours, ear).terms::<f32>(structure);
            let modelled: Vec<f32> =
                bins.iter().map(|&w| terms.response(structure, w).norm_sqr()).collect();
            let measured = analyser.power(filters.responses.pair(places[place])[ear]);
            spectral_error_db(&analyser.smoothed_db(&modelled), &analyser.smoothed_db(&measured))
        })
    });
    let mut errors: Vec<f64> = errors.into_iter().flatten().map(f64::from).collect();
    ErrorSummary {
        directions: places.len(),
        mean_db: (errors.iter().sum::<f64>() / errors.len().max(1) as f64) as f32,
        p95_db: percentile(&mut errors, 95.0) as f32,
        worst_db: percentile(&mut errors, 100.0) as f32,
    }
}
