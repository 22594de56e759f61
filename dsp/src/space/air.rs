//! Air absorption after ISO 9613-1, at 20 °C, 50 % relative humidity and sea level.
//!
//! A head is measured from about a metre, so only the air beyond that counts.

use super::distance::DISTANCES;
use crate::simd::{Fir, Simd, filled};
use crate::spectrum::Analyser;

const METRES_BETWEEN_FILTERS: f32 = 2.0;
const FILTER_SECONDS: f64 = 0.0005;
/// A filter is cut as short as keeps its power within this share, 0.05 dB, up to [`EXACT_BELOW_HZ`].
const TOLERANCE: f32 = 0.012;
const EXACT_BELOW_HZ: f32 = 16_000.0;

/// The attenuation of a tone, in nepers a metre: classical losses, and the relaxation of oxygen and
/// of nitrogen.
pub(super) fn nepers_per_metre(hz: f32) -> f32 {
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

/// The shortest start of `filter` that does its work, with a gain of 1 at zero frequency.
fn shortened(filter: &[f32], analyser: &Analyser) -> Vec<f32> {
    let start = |taps: usize| -> Vec<f32> {
        let gain: f32 = filter[..taps].iter().sum();
        // Rounding dust would make denormal numbers.
        filter[..taps].iter().map(|tap| if tap.abs() > 1e-7 { tap / gain } else { 0.0 }).collect()
    };
    let (whole, bins) = (start(filter.len()), (EXACT_BELOW_HZ / analyser.bin_hz()) as usize);
    let wanted = analyser.power(&whole);
    let will_do = |cut: &Vec<f32>| {
        let pairs = analyser.power(cut).into_iter().zip(&wanted);
        pairs.take(bins).all(|(power, wanted)| (power / wanted - 1.0).abs() < TOLERANCE)
    };
    (1..filter.len()).map(start).find(will_do).unwrap_or(whole)
}

/// Minimum-phase filters for every few metres.
pub(crate) struct Air {
    /// All as long, with the oldest sample's tap first.
    filters: Vec<Vec<f32>>,
    /// How many of the last taps are in use, in each and in those before it.
    lengths: Vec<usize>,
}

impl Air {
    pub fn new(sample_rate: f64) -> Self {
        let taps = (FILTER_SECONDS * sample_rate) as usize;
        let analyser = Analyser::new(sample_rate, taps);
        let mut air = Self { filters: Vec::new(), lengths: Vec::new() };
        for index in 0..(DISTANCES.end() / METRES_BETWEEN_FILTERS) as usize + 2 {
            let metres = index as f32 * METRES_BETWEEN_FILTERS;
            let nepers = |hz: f32| -metres * nepers_per_metre(hz.min(24_000.0));
            let mut filter = shortened(&analyser.minimum_phase(nepers, taps), &analyser);
            air.lengths.push(filter.len().max(air.lengths.last().copied().unwrap_or(0)));
            filter.resize(taps, 0.0);
            filter.reverse();
            air.filters.push(filter);
        }
        air
    }

    pub fn taps(&self) -> usize {
        self.filters[0].len()
    }

    /// The filter before `metres`, and the share of the way to the next.
    #[inline(always)]
    fn place(metres: f32) -> (usize, f32) {
        let place = (metres - 1.0).max(0.0) / METRES_BETWEEN_FILTERS;
        (place as usize, place - (place as usize) as f32)
    }

    /// The last `taps` of the filter.
    #[inline(always)]
    fn at(&self, metres: f32, taps: usize) -> impl Iterator<Item = f32> {
        let ((index, share), unused) = (Self::place(metres), self.taps() - taps);
        let pairs = self.filters[index][unused..].iter().zip(&self.filters[index + 1][unused..]);
        pairs.map(move |(nearer, further)| nearer + share * (further - nearer))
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

        let used = air.lengths[Air::place(metres.0.max(metres.1)).0 + 1];
        let [taps, fading] = self.taps.each_mut().map(|taps| &mut taps[..used]);
        for ((tap, fading), (old, new)) in taps
            .iter_mut()
            .zip(&mut *fading)
            .zip(air.at(metres.0, used).zip(air.at(metres.1, used)))
        {
            (*tap, *fading) = (new, old - new);
        }
        let fading = (metres.0 != metres.1).then_some(&fading[..]);
        samples.copy_from_slice(self.fir.filter(simd, &self.samples, taps, fading, samples.len()));
    }
}
