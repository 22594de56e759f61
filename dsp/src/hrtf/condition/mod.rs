//! Conditioning: from whatever was measured to short, level, smoothly varying filters.
//!
//! Each response becomes an ear delay followed by a minimum-phase filter. Blending such filters
//! does not comb, as blending responses that start at different times does. Only a response's
//! levels are needed to build its filter, at any rate, so nothing is resampled in time.
//!
//! 1. [`levels`]: take each direction's spectra and time difference, and fill unmeasured caps.
//! 2. [`diffuse`]: divide by the mean over the sphere, and extend the bass and the top.
//! 3. [`shorten`]: cut the minimum-phase filters to the shortest length that keeps their spectra.
//! 4. [`delays`]: give the ears the delays that restore the measured time difference.

mod delays;
mod diffuse;
mod levels;
mod shorten;

pub(crate) use self::delays::ear_delays;
use self::diffuse::DiffuseField;
use self::levels::Levels;
pub(crate) use self::shorten::cut;
use super::{Filters, Hrtf, Responses};
use crate::parallel;
use crate::spectrum::Analyser;

/// No filter is longer than this. Anything later is the room, not the head.
const LONGEST_FILTER_SECONDS: f64 = 0.012;
const COLOUR_SECONDS: f64 = 0.004;

pub(crate) fn condition(hrtf: &Hrtf, sample_rate: f64) -> Filters {
    let levels = Levels::over_the_sphere(&hrtf.thinned());
    let areas = levels.grid.areas();
    let field = DiffuseField::new(&levels, &areas);

    let taps = (LONGEST_FILTER_SECONDS * sample_rate) as usize;
    let analyser = Analyser::new(sample_rate, taps);
    let samples = parallel::map(levels.nepers.len(), |index| {
        levels.nepers[index]
            .each_ref()
            .map(|ear| analyser.minimum_phase(field.equalised(ear), taps))
    });
    let mut responses =
        shorten::shorten(&Responses::new(samples.as_flattened().concat(), taps), &analyser);
    let mean_power = responses.pairs().zip(&areas).map(|(pair, area)| {
        area * pair.iter().map(|ear| pink_gain(ear, &analyser) / 2.0).sum::<f32>()
    });
    responses.scale(mean_power.sum::<f32>().sqrt().recip());

    let missing_itds = parallel::map(levels.itds.len(), |index| {
        let [left, right] = responses.pair(index).map(|ear| analyser.spectrum(ear));
        levels.itds[index] - analyser.itd(&left, &right)
    });
    Filters {
        sample_rate,
        ear_delays: Some(ear_delays(&levels.grid, &missing_itds, sample_rate)),
        grid: levels.grid,
        responses,
        diffuse_colour: colour_filter(field.colour(), sample_rate),
    }
}

/// A short filter with the levels `nepers_at` each frequency in Hz, that keeps the level of pink noise.
pub(crate) fn colour_filter(nepers_at: impl Fn(f32) -> f32, sample_rate: f64) -> Vec<f32> {
    let taps = (COLOUR_SECONDS * sample_rate) as usize;
    let analyser = Analyser::new(sample_rate, taps);
    let filter = shorten::cut(&analyser.minimum_phase(nepers_at, taps), taps);
    let gain = pink_gain(&filter, &analyser).sqrt();
    filter.iter().map(|tap| tap / gain).collect()
}

/// The power gain of `response` for pink noise from 20 Hz to 20 kHz.
pub(crate) fn pink_gain(response: &[f32], analyser: &Analyser) -> f32 {
    let bins =
        ((20.0 / analyser.bin_hz()) as usize).max(1)..(20_000.0 / analyser.bin_hz()) as usize;
    let power = analyser.power(response);
    let weighted = power.iter().enumerate().take(bins.end).skip(bins.start);
    let (gain, total) = weighted.fold((0.0, 0.0), |(gain, total), (bin, power)| {
        (gain + power / bin as f32, total + 1.0 / bin as f32)
    });
    gain / total
}
