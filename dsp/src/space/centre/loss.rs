//! How much power two channels lose to each other at the ears, when both play the same.

use std::sync::Arc;

use num_complex::Complex32;

use super::bands::{Bands, Curve, POINTS, POINTS_A_BAND, Spectrum};
use crate::Direction;
use crate::engine::tone::plainer_weights;
use crate::geometry::{Grid, Neighbours};
use crate::simd::{ComplexLanes, Lanes, Simd, SimdBase};
use crate::space::{Crossover, distance};

/// The least and the most that the power is multiplied by: -17 and +23 dB.
const FACTORS: (f32, f32) = (0.02, 200.0);
/// How much the point on each side counts in a power. To fill a notch to its very bottom would make it ring.
const NEIGHBOURS: f32 = 0.4;

/// Two spectra for each direction of a grid.
pub(crate) struct Spectra {
    pub grid: Grid,
    pub pairs: Vec<[Spectrum; 2]>,
}

impl Spectra {
    /// One `vector` of the spectrum number `which`.
    #[inline(always)]
    fn blend<S: Simd>(
        &self,
        simd: S,
        neighbours: Neighbours,
        which: usize,
        vector: usize,
    ) -> ComplexLanes<S> {
        let mut sum = ComplexLanes::splat(simd, Complex32::ZERO);
        for (index, weight) in neighbours.iter() {
            sum = self.pairs[index][which][vector].load(simd).scaled_add(weight, sum);
        }
        sum
    }
}

/// A head at the points of its [`Bands`].
pub(crate) struct EarSpectra {
    pub bands: Bands,
    /// The left and the right ear, without their delays.
    ears: Spectra,
    /// In samples, on the same grid.
    delays: Vec<[f32; 2]>,
    near_low_pass: Spectrum,
}

impl EarSpectra {
    pub fn new(bands: Bands, ears: Spectra, delays: Vec<[f32; 2]>) -> Self {
        let near_low_pass = bands.spectrum_of(|hz| Crossover::response(hz, bands.sample_rate));
        Self { bands, ears, delays, near_low_pass }
    }
}

/// Where a pair is, as the turned head hears it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct PairPlace {
    /// The two channels, then the point between them.
    pub directions: [Direction; 3],
    pub metres: f32,
    pub head_size: f32,
    /// The share of the head's colour that the pair has.
    pub tone: f32,
}

/// What a player needs to know of its head, to work out the loss of any pair.
pub(crate) struct PairLoss {
    pub head: Arc<EarSpectra>,
    /// Those of the [`Plainer`](crate::engine::tone::Plainer) filters, unless every source has all of the colour.
    pub tones: Option<Arc<Spectra>>,
}

impl PairLoss {
    /// At each point, the ears' power from one source between the channels over their power from both channels.
    /// It returns to 1 at the last point, so that nothing above is changed.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, simd: S, place: &PairPlace) -> Curve {
        let mut heard = [[Spectrum::default(); 2]; 3];
        for (ears, direction) in heard.iter_mut().zip(place.directions) {
            self.hear(simd, direction, place, ears);
        }
        let [first, second, middle] = &heard;
        let (mut of_both, mut of_one) = (Curve::default(), Curve::default());
        for vector in 0..POINTS_A_BAND {
            let mut powers = [Lanes::splat(simd, 1e-12); 2];
            for ear in 0..2 {
                let both = first[ear][vector].load(simd) + second[ear][vector].load(simd);
                powers = [
                    both.scaled(0.5).add_power(powers[0]),
                    middle[ear][vector].load(simd).add_power(powers[1]),
                ];
            }
            powers[0].store_array(&mut of_both[vector]);
            powers[1].store_array(&mut of_one[vector]);
        }
        let mut factors = Curve::default();
        for (point, factor) in factors.as_flattened_mut().iter_mut().enumerate() {
            let sum = |powers: &Curve| {
                let powers = powers.as_flattened();
                let around = powers[point.saturating_sub(1)] + powers[(point + 1).min(POINTS - 1)];
                powers[point] + NEIGHBOURS * around
            };
            *factor = (sum(&of_one) / sum(&of_both)).clamp(FACTORS.0, FACTORS.1);
        }
        let [.., last_but_one, last] = &mut factors[POINTS_A_BAND - 1];
        (*last_but_one, *last) = (last_but_one.sqrt(), 1.0);
        factors
    }

    /// Writes the response of both `ears` to a source in one `direction`, as an engine would make it.
    #[inline(always)]
    fn hear<S: Simd>(
        &self,
        simd: S,
        direction: Direction,
        place: &PairPlace,
        ears: &mut [Spectrum; 2],
    ) {
        let head = &*self.head;
        let [own, low_passed] = distance::specs(direction, place.metres.min(1.0), place.head_size);
        let tones = self.tones.as_deref().filter(|_| place.tone != 1.0);
        let tones = tones.map(|tones| (tones, tones.grid.neighbours(own.directions[0])));
        let [unfiltered, half, flat] = plainer_weights(place.tone);
        let real = |value: f32| Complex32::new(value, 0.0);
        for (ear, spectrum) in ears.iter_mut().enumerate() {
            let neighbours = head.ears.grid.neighbours(own.directions[ear]);
            let delay = place.head_size * neighbours.blend(|index| head.delays[index][ear]);
            for (vector, bins) in spectrum.iter_mut().enumerate() {
                let phases = Lanes::load_array_ref(simd, &head.bands.radians[vector]) * -delay;
                let mut response = head.ears.blend(simd, neighbours, ear, vector)
                    * ComplexLanes::new(Lanes::splat(simd, 0.0), phases).exp()
                    * head.near_low_pass[vector].load(simd).scaled_add(
                        low_passed.gains[ear],
                        ComplexLanes::splat(simd, real(own.gains[ear])),
                    );
                if let Some((tones, neighbours)) = tones {
                    let mut tone = ComplexLanes::splat(simd, real(unfiltered));
                    tone = tones.blend(simd, neighbours, 0, vector).scaled_add(half, tone);
                    response =
                        response * tones.blend(simd, neighbours, 1, vector).scaled_add(flat, tone);
                }
                response.store(bins);
            }
        }
    }
}
