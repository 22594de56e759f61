//! Head tone: takes out, in part or whole, the colour that a direction has in both ears.
//!
//! One minimum-phase filter goes before both ears, with the inverse of their mean power. So the level
//! and the time between the ears stay as they are, and any engine can follow it.

use std::sync::Arc;

use super::{Engine, Shape, Voice};
use crate::geometry::Grid;
use crate::hrtf::cut;
use crate::simd::{Fir, Level, Simd, dispatch, filled};
use crate::spectrum::{Analyser, band_mean};
use crate::{Direction, parallel};

const FILTER_SECONDS: f64 = 0.003;
/// A head's notches move most with elevation.
const ELEVATION_STEPS: i16 = 72;
const AZIMUTH_STEPS: f32 = 48.0;
/// Outside these the filter is flat, at its level there.
const BAND_HZ: (f32, f32) = (100.0, 17_000.0);
/// Finer is flatter, but lifts the floor of a notch, where the ears differ at random.
const SMOOTHING_OCTAVES: f32 = 0.15;
/// Of power: 24 dB.
const MOST_BOOST: f32 = 250.0;

pub(crate) struct ToneFilters {
    grid: Grid,
    /// For each direction, with the oldest sample's tap first.
    filters: Vec<Vec<f32>>,
}

impl ToneFilters {
    /// Leaves the share `tone` of the colour, in dB, and the level of pink noise. `mean_power` gives that of
    /// the two ears in each bin of an analyser.
    pub fn new(
        tone: f32,
        sample_rate: f64,
        mean_power: impl Fn(Direction, &Analyser) -> Vec<f32> + Sync,
    ) -> Self {
        let rings = (0..=ELEVATION_STEPS).flat_map(|ring| {
            let elevation = 180.0 * f32::from(ring) / f32::from(ELEVATION_STEPS) - 90.0;
            let count =
                (4.0 * (AZIMUTH_STEPS / 4.0 * elevation.to_radians().cos() - 1e-3).ceil()).max(1.0);
            (0..count as u8)
                .map(move |step| Direction::new(360.0 * f32::from(step) / count, elevation))
        });
        let grid = Grid::new(rings.collect());
        let analyser =
            Analyser::with_len(sample_rate, ((0.02 * sample_rate) as usize).next_power_of_two());
        let (taps, bin_hz) = ((FILTER_SECONDS * sample_rate) as usize, analyser.bin_hz());
        let highest_hz = BAND_HZ.1.min(0.45 * sample_rate as f32);
        let pink = |power: &dyn Fn(usize) -> f32| {
            let bins = 1..(highest_hz / bin_hz) as usize;
            bins.clone().map(|bin| power(bin) / bin as f32).sum::<f32>()
                / bins.map(|bin| 1.0 / bin as f32).sum::<f32>()
        };
        let filters = parallel::map(grid.directions().len(), |index| {
            let power = mean_power(grid.directions()[index], &analyser);
            let level = pink(&|bin| power[bin]);
            let nepers = |hz: f32| {
                let (middle, half) =
                    (hz.clamp(BAND_HZ.0, highest_hz) / bin_hz, (SMOOTHING_OCTAVES / 2.0).exp2());
                let own =
                    band_mean(&power, middle / half, (middle * half).min(power.len() as f32 - 0.5));
                0.5 * (1.0 - tone) * (level / own).min(MOST_BOOST).ln()
            };
            let filter = cut(&analyser.minimum_phase(nepers, taps), taps);
            let change = analyser.power(&filter);
            let gain = (level / pink(&|bin| power[bin] * change[bin])).sqrt();
            filter.iter().rev().map(|tap| tap * gain).collect()
        });
        Self { grid, filters }
    }

    fn taps(&self) -> usize {
        self.filters[0].len()
    }

    #[inline(always)]
    fn blend(&self, direction: Direction, taps: &mut [f32]) {
        taps.fill(0.0);
        for (index, weight) in self.grid.neighbours(direction).iter() {
            taps.iter_mut().zip(&self.filters[index]).for_each(|(sum, tap)| *sum += weight * tap);
        }
    }

    /// `response` after the filter for `direction`.
    pub fn applied(&self, direction: Direction, response: &[f32]) -> Vec<f32> {
        let (mut taps, mut sums) =
            (vec![0.0; self.taps()], vec![0.0; response.len() + self.taps() - 1]);
        self.blend(direction, &mut taps);
        for (delay, tap) in taps.iter().rev().enumerate() {
            sums[delay..].iter_mut().zip(response).for_each(|(sum, sample)| *sum += tap * sample);
        }
        sums
    }
}

/// An engine, with the filters in front of it.
pub(crate) struct Toned {
    engine: Box<dyn Engine>,
    filters: Arc<ToneFilters>,
    level: Level,
    /// What the engine sees.
    voices: Vec<Voice>,
    fir: Fir,
    /// For the voice in hand: its taps at the end of the step, and those at its start less these.
    taps: [Vec<f32>; 2],
}

impl Toned {
    pub fn new(
        engine: Box<dyn Engine>,
        filters: &Arc<ToneFilters>,
        voices: usize,
        level: Level,
    ) -> Self {
        let shape = engine.shape();
        Self {
            filters: Arc::clone(filters),
            level,
            voices: (0..voices).map(|_| Voice::silent(shape)).collect(),
            fir: Fir::new(shape.longest_step),
            taps: [0, 1].map(|_| filled(0.0, filters.taps())),
            engine,
        }
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, voices: &[Voice], len: usize) {
        for (voice, filtered) in voices.iter().zip(&mut self.voices) {
            if !voice.is_sounding {
                filtered.silence();
                continue;
            }
            let ([taps, fading], from, to) =
                (&mut self.taps, voice.from.directions[0], voice.to.directions[0]);
            self.filters.blend(to, taps);
            if from != to {
                self.filters.blend(from, fading);
                fading.iter_mut().zip(&*taps).for_each(|(old, new)| *old -= new);
            }
            filtered.window.copy_within(len.., 0);
            filtered.newest(len).copy_from_slice(self.fir.filter(
                simd,
                &voice.window,
                taps,
                (from != to).then_some(fading),
                len,
            ));
            (filtered.from, filtered.to, filtered.is_sounding) = (voice.from, voice.to, true);
            filtered.role = voice.role;
        }
    }
}

impl Engine for Toned {
    fn shape(&self) -> Shape {
        let (shape, taps) = (self.engine.shape(), self.filters.taps());
        Shape {
            window: self.fir.reach(taps).next_multiple_of(crate::simd::LANES),
            tail: shape.tail + taps,
            ..shape
        }
    }

    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]) {
        dispatch!(self.level, simd => self.filter(simd, voices, ears[0].len()));
        self.engine.render(&self.voices, ears);
    }

    fn reset(&mut self) {
        self.voices.iter_mut().for_each(Voice::silence);
        self.engine.reset();
    }
}
