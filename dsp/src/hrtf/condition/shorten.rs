//! Cuts filters to the shortest length that keeps their spectra.

use std::f32::consts::FRAC_PI_2;

use crate::hrtf::Responses;
use crate::spectrum::{Analyser, spectral_error_db};

/// The mean spectral error that the cut may cause.
const TOLERANCE_DB: f32 = 0.3;
/// About this many responses, spread through the set, are tested in place of all.
const SUBSET_SIZE: usize = 256;

pub(super) fn shorten(whole: &Responses, analyser: &Analyser) -> Responses {
    let levels_db = |ear: &[f32]| analyser.smoothed_db(&analyser.power(ear));
    // An odd stride takes left and right ears in turn.
    let stride = (whole.each().len() / SUBSET_SIZE) | 1;
    let subset: Vec<_> = whole.each().step_by(stride).map(|ear| (ear, levels_db(ear))).collect();
    let error_db = |taps: usize| {
        let errors = subset
            .iter()
            .map(|(ear, levels)| spectral_error_db(&levels_db(&cut(ear, taps)), levels));
        errors.sum::<f32>() / subset.len() as f32
    };
    let lengths: Vec<usize> = (1..=64).map(|step| whole.taps() * step / 64).collect();
    let too_short = lengths.partition_point(|&taps| error_db(taps) > TOLERANCE_DB);
    let taps = lengths.get(too_short).copied().unwrap_or(whole.taps());
    Responses::new(whole.each().flat_map(|ear| cut(ear, taps)).collect(), taps)
}

/// The first `taps` samples of `response`, fading out over their last quarter.
pub(crate) fn cut(response: &[f32], taps: usize) -> Vec<f32> {
    let mut short = response[..taps].to_vec();
    let fade = taps / 4;
    for (from_end, sample) in short.iter_mut().rev().take(fade).enumerate() {
        *sample *= (FRAC_PI_2 * (from_end + 1) as f32 / (fade + 1) as f32).sin().powi(2);
    }
    short
}
