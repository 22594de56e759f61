//! Diffuse-field equalisation, and the two ends of the spectrum that a measurement misses.
//!
//! The power mean over all directions and both ears holds what every response shares: the
//! loudspeaker, the microphones and the ear canal. Dividing by it leaves the cues of direction.

use std::f32::consts::{FRAC_PI_2, LN_10};

use super::levels::Levels;
use crate::spectrum::{band_mean, between_bins};

const NEPERS_PER_DB: f32 = LN_10 / 20.0;
/// Below this, small loudspeakers and short windows leave nothing to trust.
const LOWEST_TRUSTED_HZ: f32 = 250.0;
const HIGHEST_TRUSTED_HZ: f32 = 20_000.0;
/// The top of the band is where the mean has fallen this far below its peak for good.
const BAND_EDGE_DB: f32 = -40.0;
/// Deeper notches are noise, and would only make a filter ring.
const DEEPEST_NOTCH_DB: f32 = -60.0;

/// No ear gains this much over the mean. One faulty measurement must not be able to hurt.
const HIGHEST_PEAK_DB: f32 = 18.0;

pub(super) struct DiffuseField {
    /// The mean in each bin, up to the top of the trusted band.
    nepers: Vec<f32>,
    bin_hz: f32,
}

impl DiffuseField {
    pub fn new(levels: &Levels, areas: &[f32]) -> Self {
        let bins = levels.nepers[0][0].len();
        let trusted = (bins * 9 / 10).min((HIGHEST_TRUSTED_HZ / levels.bin_hz) as usize);
        let mut power = vec![0.0; trusted];
        for (pair, area) in levels.nepers.iter().zip(areas) {
            for ear in pair {
                let bins = power.iter_mut().zip(ear);
                bins.for_each(|(power, level)| *power += area / 2.0 * (2.0 * level).exp());
            }
        }
        let mut nepers: Vec<f32> = power.iter().map(|power| 0.5 * power.ln()).collect();
        let edge = nepers.iter().copied().fold(f32::MIN, f32::max) + BAND_EDGE_DB * NEPERS_PER_DB;
        let top = nepers.iter().rposition(|&level| level > edge).unwrap_or(0);
        nepers.truncate((top + 1).max((8.0 * LOWEST_TRUSTED_HZ / levels.bin_hz) as usize));
        Self { nepers, bin_hz: levels.bin_hz }
    }

    /// One ear's equalised level in nepers, at any frequency in Hz.
    pub fn equalised(&self, ear: &[f32]) -> impl Fn(f32) -> f32 {
        let (floor, ceiling) = (DEEPEST_NOTCH_DB * NEPERS_PER_DB, HIGHEST_PEAK_DB * NEPERS_PER_DB);
        let bins =
            ear.iter().zip(&self.nepers).map(|(level, mean)| (level - mean).clamp(floor, ceiling));
        let level = self.held_at_both_ends(bins.collect());
        // Long waves pass a head as if it were not there, so every direction tends to 0 dB.
        move |hz| match hz / LOWEST_TRUSTED_HZ {
            ratio @ ..1.0 => level(hz) * (FRAC_PI_2 * ratio).sin().powi(2),
            _ => level(hz),
        }
    }

    /// The level in nepers that equalisation takes out, with the bass extended.
    pub fn colour(&self) -> impl Fn(f32) -> f32 {
        self.held_at_both_ends(self.nepers.clone())
    }

    /// Continues the trusted `bins` flat: below, from their edge; above, at the mean of their last
    /// sixth of an octave.
    fn held_at_both_ends(&self, bins: Vec<f32>) -> impl Fn(f32) -> f32 + use<> {
        let bin_hz = self.bin_hz;
        let end = (bins.len() - 1) as f32;
        let start = end * (-1.0_f32 / 6.0).exp2();
        let top = band_mean(&bins, start, end);
        move |hz| {
            let position = hz.max(LOWEST_TRUSTED_HZ) / bin_hz;
            let towards_top = ((position - start) / (end - start)).clamp(0.0, 1.0);
            (1.0 - towards_top) * between_bins(&bins, position.min(end)) + towards_top * top
        }
    }
}
