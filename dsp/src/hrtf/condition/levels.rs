//! What conditioning keeps of a measurement: each ear's levels, and the time between the ears.

use crate::geometry::{Grid, fill_weights, gaps};
use crate::hrtf::Hrtf;
use crate::parallel;
use crate::spectrum::Analyser;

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
        let peak = hrtf.responses.each().flatten().fold(0.0_f32, |peak, x| peak.max(x.abs()));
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

        let gaps = gaps(&hrtf.directions);
        for weights in fill_weights(&hrtf.directions, &gaps) {
            itds.push(weights.iter().map(|&(index, weight)| weight * itds[index]).sum());
            nepers.push([0, 1].map(|ear| {
                let mut blend = vec![0.0; analyser.bins()];
                for &(index, weight) in &weights {
                    let bins = blend.iter_mut().zip(&nepers[index][ear]);
                    bins.for_each(|(blend, level)| *blend += weight * level);
                }
                blend
            }));
        }
        let grid = Grid::new([&hrtf.directions[..], &gaps].concat());
        Self { grid, nepers, bin_hz: analyser.bin_hz(), itds }
    }
}
