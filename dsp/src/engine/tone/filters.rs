//! The filter of every direction, for one head tone.

use crate::geometry::{Grid, Neighbours};
use crate::hrtf::cut;
use crate::spectrum::{Analyser, band_mean};
use crate::{Direction, parallel};

const FILTER_SECONDS: f64 = 0.003;
/// A head's notches move most with elevation.
const ELEVATION_STEPS: u8 = 72;
const AZIMUTH_STEPS: u8 = 48;
/// Outside these the filter is flat, at its level there.
const BAND_HZ: (f32, f32) = (100.0, 17_000.0);
/// Finer is flatter, but lifts the floor of a notch, where the ears differ at random.
const SMOOTHING_OCTAVES: f32 = 0.15;
/// Of power: 24 dB.
const MOST_BOOST: f32 = 250.0;

/// All have the same grid.
pub(crate) struct ToneFilters {
    pub grid: Grid,
    /// For each direction, with the oldest sample's tap first.
    pub filters: Vec<Vec<f32>>,
    /// Each filter's gain at zero frequency.
    bass_gains: Vec<f32>,
}

impl ToneFilters {
    /// Each leaves one of the `shares` of the colour, in dB, and the level of pink noise. `mean_power` gives that of
    /// the two ears in each bin of an analyser.
    pub fn for_each<const N: usize>(
        shares: [f32; N],
        sample_rate: f64,
        mean_power: impl Fn(Direction, &Analyser) -> Vec<f32> + Sync,
    ) -> [Self; N] {
        let grid = || Grid::in_rings(ELEVATION_STEPS, AZIMUTH_STEPS);
        let analyser =
            Analyser::with_len(sample_rate, ((0.02 * sample_rate) as usize).next_power_of_two());
        let (taps, bin_hz) = ((FILTER_SECONDS * sample_rate) as usize, analyser.bin_hz());
        let highest_hz = BAND_HZ.1.min(0.45 * sample_rate as f32);
        let pink = |power: &dyn Fn(usize) -> f32| {
            let bins = 1..(highest_hz / bin_hz) as usize;
            bins.clone().map(|bin| power(bin) / bin as f32).sum::<f32>()
                / bins.map(|bin| 1.0 / bin as f32).sum::<f32>()
        };
        let directions = grid().directions().to_vec();
        let mut designs = parallel::map(directions.len(), |index| {
            let power = mean_power(directions[index], &analyser);
            let level = pink(&|bin| power[bin]);
            let colour = |bin: usize| {
                let hz = (bin as f32 * bin_hz).clamp(BAND_HZ.0, highest_hz);
                let (middle, half) = (hz / bin_hz, (SMOOTHING_OCTAVES / 2.0).exp2());
                let own =
                    band_mean(&power, middle / half, (middle * half).min(power.len() as f32 - 0.5));
                (level / own).min(MOST_BOOST).ln()
            };
            let colours: Vec<f32> = (0..analyser.bins()).map(colour).collect();
            shares.map(|share| {
                let nepers = |hz: f32| 0.5 * (1.0 - share) * colours[(hz / bin_hz + 0.5) as usize];
                let filter = cut(&analyser.minimum_phase(nepers, taps), taps);
                let change = analyser.power(&filter);
                let gain = (level / pink(&|bin| power[bin] * change[bin])).sqrt();
                filter.iter().rev().map(|tap| tap * gain).collect::<Vec<f32>>()
            })
        });
        std::array::from_fn(|which| {
            let filters: Vec<Vec<f32>> =
                designs.iter_mut().map(|each| std::mem::take(&mut each[which])).collect();
            let bass_gains = filters.iter().map(|taps| taps.iter().sum()).collect();
            Self { grid: grid(), filters, bass_gains }
        })
    }

    pub fn taps(&self) -> usize {
        self.filters[0].len()
    }

    /// Adds the filter between `neighbours` to `taps`, times `gain`.
    #[inline(always)]
    pub fn add_blend(&self, neighbours: Neighbours, gain: f32, taps: &mut [f32]) {
        for (index, weight) in neighbours.iter() {
            let weight = gain * weight;
            taps.iter_mut().zip(&self.filters[index]).for_each(|(sum, tap)| *sum += weight * tap);
        }
    }

    pub fn bass_gain(&self, neighbours: Neighbours) -> f32 {
        neighbours.blend(|index| self.bass_gains[index])
    }

    /// `response` after the filter for `direction`.
    pub fn applied(&self, direction: Direction, response: &[f32]) -> Vec<f32> {
        let (mut taps, mut sums) =
            (vec![0.0; self.taps()], vec![0.0; response.len() + self.taps() - 1]);
        self.add_blend(self.grid.neighbours(direction), 1.0, &mut taps);
        for (delay, tap) in taps.iter().rev().enumerate() {
            sums[delay..].iter_mut().zip(response).for_each(|(sum, sample)| *sum += tap * sample);
        }
        sums
    }
}
