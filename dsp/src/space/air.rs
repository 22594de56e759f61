//! Air absorption after ISO 9613-1, at 20 °C, 50 % relative humidity and sea level.
//!
//! A head is measured from about a metre, so only the air beyond that counts.

use super::distance::DISTANCES;
use crate::simd::{Fir, Simd, filled};
use crate::spectrum::Analyser;

const METRES_BETWEEN_FILTERS: f32 = 2.0;
const FILTER_SECONDS: f64 = 0.0005;

/// The attenuation of a tone, in nepers a metre: classical losses, and the relaxation of oxygen and
/// of nitrogen.
fn nepers_per_metre(hz: f32) -> f32 {
    const KELVIN: f32 = 293.15;
    let saturation = 10.0_f32.powf(-6.8346 * (273.16 / KELVIN).powf(1.261) + 4.6151);
    let vapour_percent = 50.0 * saturation;
    let oxygen_hz =
        24.0 + 4.04e4 * vapour_percent * (0.02 + vapour_percent) / (0.391 + vapour_percent);
    let nitrogen_hz = 9.0 + 280.0 * vapour_percent;
    let relaxation = |strength: f32, kelvin: f32, at_hz: f32| {
        strength * (-kelvin / KELVIN).exp() / (at_hz + hz * hz / at_hz)
    };
    hz * hz
        * (1.84e-11
            + relaxation(0.01275, 2239.1, oxygen_hz)
            + relaxation(0.1068, 3352.0, nitrogen_hz))
}

/// Minimum-phase filters for every few metres, with the oldest sample's tap first.
pub(crate) struct Air(Vec<Vec<f32>>);

impl Air {
    pub fn new(sample_rate: f64) -> Self {
        let taps = (FILTER_SECONDS * sample_rate) as usize;
        let analyser = Analyser::new(sample_rate, taps);
        let filter = |index: usize| {
            let metres = index as f32 * METRES_BETWEEN_FILTERS;
            let filter =
                analyser.minimum_phase(|hz| -metres * nepers_per_metre(hz.min(24_000.0)), taps);
            let gain: f32 = filter.iter().sum();
            // Rounding dust in the first filter would make denormal numbers.
            filter.iter().rev().map(|tap| if tap.abs() > 1e-7 { tap / gain } else { 0.0 }).collect()
        };
        Self((0..(DISTANCES.end() / METRES_BETWEEN_FILTERS) as usize + 2).map(filter).collect())
    }

    pub fn taps(&self) -> usize {
        self.0[0].len()
    }

    #[inline(always)]
    fn at(&self, metres: f32) -> impl Iterator<Item = f32> {
        let place = (metres - 1.0).max(0.0) / METRES_BETWEEN_FILTERS;
        let (nearer, further) = (&self.0[place as usize], &self.0[place as usize + 1]);
        let towards_further = place - (place as usize) as f32;
        nearer
            .iter()
            .zip(further)
            .map(move |(nearer, further)| nearer + towards_further * (further - nearer))
    }
}

/// Room to apply [`Air`] in, to one source after another.
pub(crate) struct AirFilter {
    fir: Fir,
    samples: Vec<f32>,
    taps: [Vec<f32>; 2],
}

impl AirFilter {
    pub fn new(air: &Air, longest_step: usize) -> Self {
        let fir = Fir::new(longest_step);
        Self {
            samples: filled(0.0, fir.reach(air.taps())),
            taps: [0, 1].map(|_| filled(0.0, air.taps())),
            fir,
        }
    }

    /// Filters `samples` as their source goes from one of `metres` to the other. `past` holds the
    /// [`Air::taps`] samples before them, and is kept up to date.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        simd: S,
        air: &Air,
        metres: (f32, f32),
        past: &mut [f32],
        samples: &mut [f32],
    ) {
        let start = self.samples.len() - samples.len();
        self.samples[start - past.len()..start].copy_from_slice(past);
        self.samples[start..].copy_from_slice(samples);
        past.copy_from_slice(&self.samples[self.samples.len() - past.len()..]);

        let [taps, fading] = &mut self.taps;
        for ((tap, fading), (old, new)) in
            taps.iter_mut().zip(&mut *fading).zip(air.at(metres.0).zip(air.at(metres.1)))
        {
            (*tap, *fading) = (new, old - new);
        }
        let fading = (metres.0 != metres.1).then_some(&fading[..]);
        samples.copy_from_slice(self.fir.filter(simd, &self.samples, taps, fading, samples.len()));
    }
}
