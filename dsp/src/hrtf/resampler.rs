//! Changes the rate of an impulse response, keeping its frequency response and its timing.
//! Streaming resamplers do neither: they keep the amplitude, and add a delay of their own.

use super::Responses;
use crate::sinc::WindowedSinc;

const KERNEL: WindowedSinc = WindowedSinc { half_width: 32, beta: 9.0 };
/// Entries of the kernel's table per sample. Reading between them errs by under -110 dB.
const TABLE_DENSITY: usize = 512;

pub(super) struct Resampler {
    /// Old samples per new sample.
    step: f64,
    /// One side of the kernel.
    table: Vec<f32>,
}

impl Resampler {
    pub fn new(step: f64) -> Self {
        let entries = 0..KERNEL.half_width * TABLE_DENSITY + 2;
        let table = entries.map(|entry| KERNEL.at(entry as f64 / TABLE_DENSITY as f64) as f32);
        Self { step, table: table.collect() }
    }

    /// How many new samples hold all `responses`, each after its delay in old samples.
    pub fn taps(&self, responses: &Responses, delays: &[[f32; 2]]) -> usize {
        let longest_delay = delays.as_flattened().iter().copied().fold(0.0, f32::max);
        ((responses.taps() as f64 + f64::from(longest_delay)) / self.step).ceil() as usize
    }

    /// The new samples of a `response` that starts after `delay` old samples. They never end.
    pub fn delayed(&self, response: &[f32], delay: f32) -> impl Iterator<Item = f32> {
        (0_usize..).map(move |tap| self.read(response, tap as f64 * self.step - f64::from(delay)))
    }

    /// The new response at `time`, counted in old samples.
    fn read(&self, response: &[f32], time: f64) -> f32 {
        if self.step == 1.0 && time.fract() == 0.0 {
            return response.get(time as usize).copied().filter(|_| time >= 0.0).unwrap_or(0.0);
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
