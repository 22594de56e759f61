//! Raw mode: the measured responses, whole, with nothing applied but resampling and `Data.Delay`.

use super::resampler::Resampler;
use super::{Filters, Hrtf, Responses};
use crate::Error;
use crate::geometry::Grid;

/// For one ear, over all directions. Their spectra then take up to about 2 GB.
const MOST_SAMPLES: usize = 1 << 26;

pub(crate) fn raw(hrtf: &Hrtf, sample_rate: f64) -> Result<Filters, Error> {
    let resampler = Resampler::new(hrtf.sample_rate / sample_rate);
    let taps = resampler.taps(&hrtf.responses, &hrtf.delays);
    if taps.max(512) * hrtf.directions.len() > MOST_SAMPLES {
        return Err(Error::Unsupported("at this rate the head is too large for raw mode".into()));
    }
    let ears = hrtf.responses.each().zip(hrtf.delays.as_flattened());
    let samples = ears.flat_map(|(ear, &delay)| resampler.delayed(ear, delay).take(taps));
    Ok(Filters {
        sample_rate,
        grid: Grid::new(hrtf.directions.clone()),
        responses: Responses::new(samples.collect(), taps),
        ear_delays: None,
        diffuse_colour: Vec::new(),
    })
}
