//! Raw mode: the measured responses, whole, with nothing applied but resampling and `Data.Delay`.

use super::{Filters, Hrtf, Responses};
use crate::Error;
use crate::geometry::Grid;
use crate::sinc::WindowedSinc;

const KERNEL: WindowedSinc = WindowedSinc { half_width: 32, beta: 9.0 };
/// Entries of the kernel's table per sample. Reading between them errs by under -110 dB.
const TABLE_DENSITY: usize = 512;

/// For one ear, over all directions. Their spectra then take up to about 2 GB.
const MOST_SAMPLES: usize = 1 << 26;

pub(crate) fn raw(hrtf: &Hrtf, sample_rate: f64) -> Result<Filters, Error> {
    let longest_delay = hrtf.delays.as_flattened().iter().copied().fold(0.0, f32::max);
    let resampler = Resampler::new(hrtf.sample_rate / sample_rate);
    let taps = ((hrtf.taps() as f64 + f64::from(longest_delay)) / resampler.step).ceil() as usize;
    if taps.max(512) * hrtf.directions.len() > MOST_SAMPLES {
        return Err(Error::Unsupported("at this rate the head is too large for raw mode".into()));
    }
    let samples =
        hrtf.responses.each().zip(hrtf.delays.as_flattened()).flat_map(|(ear, &delay)| {
            let resampler = &resampler;
            (0..taps)
                .map(move |tap| resampler.read(ear, tap as f64 * resampler.step - f64::from(delay)))
        });
    Ok(Filters {
        sample_rate,
        grid: Grid::new(hrtf.directions.clone()),
        responses: Responses::new(samples.collect(), taps),
        ear_delays: None,
        diffuse_colour: Vec::new(),
    })
}

/// Changes the rate of an impulse response, keeping its frequency response and its timing.
/// Streaming resamplers do neither: they keep the amplitude, and add a delay of their own.
struct Resampler {
    /// Old samples per new sample.
    step: f64,
    /// One side of the kernel.
    table: Vec<f32>,
}

impl Resampler {
    fn new(step: f64) -> Self {
        let entries = 0..KERNEL.half_width * TABLE_DENSITY + 2;
        let table = entries.map(|entry| KERNEL.at(entry as f64 / TABLE_DENSITY as f64) as f32);
        Self { step, table: table.collect() }
    }

    /// The new response at `time`, counted in old samples.
    fn read(&self, response: &[f32], time: f64) -> f32 {
        if self.step == 1.0 && time.fract() == 0.0 {
            return if time < 0.0 {
                0.0
            } else {
                response.get(time as usize).copied().unwrap_or(0.0)
            };
        }
        // Going down in rate, the kernel widens to cut off at the new Nyquist frequency.
        let stretch = self.step.max(1.0);
        let reach = KERNEL.half_width as f64 * stretch;
        let first = (time - reach).ceil().max(0.0) as usize;
        let end = ((time + reach).floor() + 1.0).clamp(0.0, response.len() as f64) as usize;
        let entries_per_sample = TABLE_DENSITY as f64 / stretch;
        let terms = (first..end).map(|index| {
            let position = ((time - index as f64).abs() * entries_per_sample) as f32;
            response[index] * crate::spectrum::between_bins(&self.table, position)
        });
        terms.sum::<f32>() * self.step.min(1.0) as f32
    }
}
