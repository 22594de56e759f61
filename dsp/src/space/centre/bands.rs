//! Sixteen fixed resonators, and the weights that make any smooth filter of them.
//!
//! Each resonator is `z ← p z + x[n] - q x[n-1]`. The zero `q` keeps the bass out, and the pole `p` is complex, so `|z|²` is the power in its band. A weighted
//! sum of all the real and imaginary parts is a parallel filter with fixed poles. The weights never touch a state,
//! so they can move at any speed without a click.
//!
//! Curves are known at four frequencies to a band. The minimum phase is linear in the levels, and the best weights
//! are linear in the response. So a design is two products with a prepared matrix, which the audio thread can afford.

use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use crate::least_squares::pseudo_inverse;
use crate::simd::{Bins, ComplexLanes, LANES, Lanes, Simd, SimdBase, SimdFloat};
use crate::spectrum::Analyser;

pub(super) const POINTS_A_BAND: usize = 4;
pub(super) const POINTS: usize = POINTS_A_BAND * LANES;
/// The frequencies of the lowest point and of the highest. The resonators' zero is at the lowest.
const RANGE_HZ: (f64, f64) = (120.0, 15_500.0);
/// The points are evenly spaced below this frequency, as the notches of a comb are, and by octaves above.
const KNEE_HZ: f64 = 2000.0;
/// Half a resonator's bandwidth, over the way to the next resonator.
const HALF_WIDTH: f64 = 0.7;
/// Keeps the weights small where the points say little.
const REGULARISATION: f64 = 0.003;
/// A resonator has rung out after falling by this many nepers, which is 120 dB.
const RUNG_OUT: f64 = 13.8;

/// A real value at each point.
pub(super) type Curve = [[f32; LANES]; POINTS_A_BAND];
/// A complex value at each point.
pub(crate) type Spectrum = [Bins; POINTS_A_BAND];

pub(crate) struct Bands {
    pub(super) sample_rate: f64,
    /// Each point's frequency, in radians a sample.
    pub(super) radians: Curve,
    pub(super) poles: Bins,
    pub(super) zero: f32,
    pub(super) ring_samples: usize,
    /// For each point, the minimum phase at all points of one neper there.
    phases: Vec<Curve>,
    /// For each point, the weights for a response of 1 there, and for a response of `i`.
    weights: Vec<[Bins; 2]>,
}

impl Bands {
    pub fn new(sample_rate: f64) -> Self {
        let highest_hz = RANGE_HZ.1.min(0.45 * sample_rate);
        let spacing = ((highest_hz + KNEE_HZ) / (RANGE_HZ.0 + KNEE_HZ)).ln() / (POINTS - 1) as f64;
        let radians_at = |point: f64| {
            TAU / sample_rate * ((RANGE_HZ.0 + KNEE_HZ) * (spacing * point).exp() - KNEE_HZ)
        };
        let poles: [Complex64; LANES] = from_fn(|band| {
            let [low, middle, high] = [0.0, 0.5, 1.0]
                .map(|part| radians_at((band as f64 + part) * POINTS_A_BAND as f64 - 0.5));
            Complex64::new(-HALF_WIDTH * (high - low), middle).exp()
        });
        let radians: [f64; POINTS] = from_fn(|point| radians_at(point as f64));
        let zero = (-radians[0]).exp();
        let mut bands = Self {
            zero: zero as f32,
            sample_rate,
            radians: from_fn(|vector| from_fn(|lane| radians[vector * LANES + lane] as f32)),
            poles: Bins::from_fn(|band| {
                Complex32::new(poles[band].re as f32, poles[band].im as f32)
            }),
            ring_samples: (RUNG_OUT / -poles[0].norm().ln()) as usize,
            phases: Vec::new(),
            weights: fitted_weights(zero, &poles, &radians),
        };
        bands.phases = bands.minimum_phases(spacing as f32);
        bands
    }

    /// Each point's level is spread over the way to its neighbours, which are `spacing` away on the warped axis.
    fn minimum_phases(&self, spacing: f32) -> Vec<Curve> {
        // A small level keeps the response short.
        const NEPERS: f32 = 0.1;
        let analyser = Analyser::new(self.sample_rate, 0);
        let warped = |hz: f32| ((hz + KNEE_HZ as f32) / (RANGE_HZ.0 + KNEE_HZ) as f32).ln();
        let place = |hz: f32| (warped(hz) / spacing).clamp(0.0, (POINTS - 1) as f32);
        let phases = |point: usize| {
            let nepers = |hz: f32| NEPERS * (1.0 - (place(hz) - point as f32).abs()).max(0.0);
            let response = analyser.minimum_phase(nepers, analyser.bins());
            self.spectrum(response.iter().rev())
                .map(|bins| from_fn(|lane| bins.im[lane].atan2(bins.re[lane]) / NEPERS))
        };
        (0..POINTS).map(phases).collect()
    }

    /// The spectrum of a filter whose `taps` start with the oldest sample's.
    pub fn spectrum<'a>(&self, taps: impl Iterator<Item = &'a f32>) -> Spectrum {
        let turns = self.spectrum_of(|hz| Complex32::cis(-(TAU / self.sample_rate) as f32 * hz));
        let mut sums = Spectrum::default();
        for tap in taps {
            for (Bins { re, im }, turn) in sums.iter_mut().zip(&turns) {
                for lane in 0..LANES {
                    (re[lane], im[lane]) = (
                        re[lane] * turn.re[lane] - im[lane] * turn.im[lane] + tap,
                        re[lane] * turn.im[lane] + im[lane] * turn.re[lane],
                    );
                }
            }
        }
        sums
    }

    /// The spectrum of a `response` at any frequency in Hz.
    pub fn spectrum_of(&self, response: impl Fn(f32) -> Complex32) -> Spectrum {
        let hz_a_radian = (self.sample_rate / TAU) as f32;
        self.radians.map(|radians| Bins::from_fn(|lane| response(radians[lane] * hz_a_radian)))
    }

    /// The weights for the mid and for the side, that give what must be added to a signal for it to get these levels
    /// in `nepers`. The signal is the mid, less the side times `side_in_mid`.
    #[inline(always)]
    pub(super) fn weights_for<S: Simd>(
        &self,
        simd: S,
        nepers: &Curve,
        side_in_mid: &Curve,
    ) -> [Bins; 2] {
        let mut phases = [Lanes::splat(simd, 0.0); POINTS_A_BAND];
        for (&level, row) in nepers.as_flattened().iter().zip(&self.phases) {
            for (phase, row) in phases.iter_mut().zip(row) {
                *phase = Lanes::load_array_ref(simd, row).mul_add(level, *phase);
            }
        }
        let mut sums = [ComplexLanes::splat(simd, Complex32::ZERO); 2];
        for (vector, rows) in self.weights.chunks(LANES).enumerate().take(POINTS_A_BAND) {
            let response =
                ComplexLanes::new(Lanes::load_array_ref(simd, &nepers[vector]), phases[vector])
                    .exp();
            let (re, im) = ((response.re - 1.0).to_array(), response.im.to_array());
            for (lane, [of_re, of_im]) in rows.iter().enumerate().take(LANES) {
                let weights =
                    of_im.load(simd).scaled_add(im[lane], of_re.load(simd).scaled(re[lane]));
                sums = [sums[0] + weights, weights.scaled_add(-side_in_mid[vector][lane], sums[1])];
            }
        }
        let mut weights = [Bins::default(); 2];
        sums[0].store(&mut weights[0]);
        sums[1].store(&mut weights[1]);
        weights
    }
}

/// Straight lines between a value for each band.
#[inline(always)]
pub(super) fn at_points(values: &[f32; LANES]) -> Curve {
    let mut curve = Curve::default();
    for (point, value) in curve.as_flattened_mut().iter_mut().enumerate() {
        let band =
            ((point as f32 + 0.5) / POINTS_A_BAND as f32 - 0.5).clamp(0.0, (LANES - 1) as f32);
        let (below, above) = (values[band as usize], values[(band as usize + 1).min(LANES - 1)]);
        *value = below + (band - band as usize as f32) * (above - below);
    }
    curve
}

/// The least-squares solution `(AᵀA + λ)⁻¹ Aᵀ`, where each column of `A` is the response of one part of one resonator.
fn fitted_weights(
    zero: f64,
    poles: &[Complex64; LANES],
    radians: &[f64; POINTS],
) -> Vec<[Bins; 2]> {
    let response = |part: usize, radians: f64| {
        let (pole, late) = (poles[part % LANES], Complex64::cis(-radians));
        let [own, mirrored] =
            [pole, pole.conj()].map(|pole| (1.0 - zero * late) / (1.0 - pole * late));
        let response = if part < LANES {
            (own + mirrored) / 2.0
        } else {
            (own - mirrored) / Complex64::new(0.0, 2.0)
        };
        [response.re, response.im]
    };
    let columns: [Vec<f64>; 2 * LANES] =
        from_fn(|part| radians.iter().flat_map(|&radians| response(part, radians)).collect());
    let rows = pseudo_inverse(&columns, REGULARISATION);
    let weights = |equation: usize| {
        let [re, im] = [0, LANES].map(|first| from_fn(|band| rows[first + band][equation] as f32));
        Bins { re, im }
    };
    (0..POINTS).map(|point| [weights(2 * point), weights(2 * point + 1)]).collect()
}
