//! What conditioning keeps of a measurement: each ear's levels, and the time between the ears.

use crate::geometry::{Grid, fill_weights, gaps, gaps_beside};
use crate::hrtf::{Hrtf, sphere};
use crate::parallel;
use crate::spectrum::{Analyser, band_mean};

pub(super) struct Levels {
    /// The measured directions, then those that fill the gaps.
    pub grid: Grid,
    /// For each direction and ear, the natural logarithm of the magnitude in each bin.
    pub nepers: Vec<[Vec<f32>; 2]>,
    pub bin_hz: f32,
    /// For each direction, the seconds by which the right ear hears later than the left.
    pub itds: Vec<f32>,
}

impl Levels {
    pub fn over_the_sphere(hrtf: &Hrtf) -> Self {
        let analyser = Analyser::new(hrtf.sample_rate, hrtf.taps());
        // Files differ in level by orders of magnitude, and powers of them by twice as many.
        let peak = hrtf.responses.peak();
        let measured = parallel::map(hrtf.directions.len(), |index| {
            let spectra = hrtf
                .responses
                .pair(index)
                .map(|ear| analyser.spectrum(&ear.iter().map(|x| x / peak).collect::<Vec<_>>()));
            let stated = (hrtf.delays[index][1] - hrtf.delays[index][0]) / hrtf.sample_rate as f32;
            let itd = analyser.itd(&spectra[0], &spectra[1]) + stated;
            (
                spectra.map(|bins| {
                    bins.iter().map(|bin| 0.5 * bin.norm_sqr().max(1e-14).ln()).collect::<Vec<_>>()
                }),
                itd,
            )
        });
        let (mut nepers, mut itds): (Vec<_>, Vec<_>) = measured.into_iter().unzip();

        let sides: Vec<f32> =
            hrtf.directions.iter().map(|direction| direction.to_xyz()[1]).collect();
        let mut gaps = gaps(&hrtf.directions);
        let beside = gaps_beside(&hrtf.directions, &gaps);
        gaps.extend(beside);
        // A cap is filled well enough from its rim. A gap at ear height must go on growing to the side.
        let has_gap_at_ear_height = gaps.iter().any(|gap| gap.elevation().abs() < 5.0);
        let trend =
            has_gap_at_ear_height.then(|| Trend::new(&sides, &nepers, &itds, analyser.bin_hz()));
        for (gap, weights) in gaps.iter().zip(fill_weights(&hrtf.directions, &gaps)) {
            let blend = |value: &dyn Fn(usize) -> f32| {
                weights.iter().map(|&(index, weight)| weight * value(index)).sum::<f32>()
            };
            let (mut itd, side) = (blend(&|index| itds[index]), gap.to_xyz()[1]);
            let mut ears = [0, 1].map(|ear| {
                let mut blend = vec![0.0; analyser.bins()];
                for &(index, weight) in &weights {
                    let bins = blend.iter_mut().zip(&nepers[index][ear]);
                    bins.for_each(|(blend, level)| *blend += weight * level);
                }
                blend
            });
            if let Some(Trend { width, shadows }) = &trend {
                itd += width * (sphere::itd(side) - blend(&|index| sphere::itd(sides[index])));
                let further = side - blend(&|index| sides[index]);
                for (ear, sign) in ears.iter_mut().zip([1.0, -1.0]) {
                    ear.iter_mut()
                        .zip(shadows)
                        .for_each(|(level, shadow)| *level += sign * further * shadow);
                }
            }
            itds.push(itd);
            nepers.push(ears);
        }
        let grid = Grid::new([&hrtf.directions[..], &gaps].concat());
        Self { grid, nepers, bin_hz: analyser.bin_hz(), itds }
    }
}

/// How a head's cues grow to the side: by least squares, and as a usual head's where little was measured.
struct Trend {
    /// Its time between the ears, over a usual head's.
    width: f32,
    /// For each bin, the nepers that an ear gains of a sound from its own side.
    shadows: Vec<f32>,
}

impl Trend {
    /// A usual head counts as one measurement that is this far to the side.
    const USUAL_SIDE: f32 = 0.2;

    fn new(sides: &[f32], nepers: &[[Vec<f32>; 2]], itds: &[f32], bin_hz: f32) -> Self {
        let slope = |x: fn(f32) -> f32, y: &dyn Fn(usize) -> f32, usual: f32| {
            let weight = x(Self::USUAL_SIDE).powi(2);
            let products: f32 =
                sides.iter().enumerate().map(|(index, &side)| x(side) * y(index)).sum();
            (products + weight * usual)
                / (sides.iter().map(|&side| x(side).powi(2)).sum::<f32>() + weight)
        };
        let shadow = |bin: usize| {
            slope(
                |side| side,
                &|index| (nepers[index][0][bin] - nepers[index][1][bin]) / 2.0,
                sphere::shadow(bin as f32 * bin_hz),
            )
        };
        let shadows: Vec<f32> = (0..nepers[0][0].len()).map(shadow).collect();
        // The pinna's detail does not carry on, so it is averaged over an octave.
        let smoothed = |bin: usize| {
            band_mean(
                &shadows,
                0.7 * bin as f32,
                (1.4 * bin as f32 + 0.4).min(shadows.len() as f32 - 0.5),
            )
        };
        Self {
            width: slope(sphere::itd, &|index| itds[index], 1.0),
            shadows: (0..shadows.len()).map(smoothed).collect(),
        }
    }
}
