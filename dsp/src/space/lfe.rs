//! Low-frequency effects: no direction, only a low-pass and both ears.

use super::biquad::Biquad;
use super::delay::Delay;

const CUTOFF_HZ: f64 = 120.0;
/// The filter has fallen by 130 dB after this long.
const RING_SECONDS: f64 = 0.035;

pub(crate) struct Lfe {
    /// Together a fourth-order Linkwitz-Riley low-pass.
    filters: [Biquad; 2],
    delay: Delay,
    pub tail: usize,
    remaining_samples: usize,
}

impl Lfe {
    pub fn new(sample_rate: f64, latency: usize) -> Self {
        let delay = Delay::new(latency);
        let filters = [Biquad::low_pass(CUTOFF_HZ, sample_rate); 2];
        Self { filters, delay, tail: (RING_SECONDS * sample_rate) as usize, remaining_samples: 0 }
    }

    pub fn is_sounding(&self) -> bool {
        self.remaining_samples > 0
    }

    pub fn reset(&mut self) {
        self.filters.iter_mut().for_each(Biquad::reset);
        self.delay.reset();
        self.remaining_samples = 0;
    }

    /// Adds `input`, which is silence if there is none, to both `ears`.
    pub fn process(&mut self, input: Option<&[f32]>, [left, right]: &mut [&mut [f32]; 2]) {
        if input.is_some() {
            self.remaining_samples = left.len() + self.delay.samples() + self.tail;
        }
        for (index, (left, right)) in
            left.iter_mut().zip(right.iter_mut()).enumerate().take(self.remaining_samples)
        {
            let sample = self.delay.tick(input.map_or(0.0, |input| input[index]));
            let sample = self.filters.iter_mut().fold(sample, |sample, filter| filter.tick(sample));
            (*left, *right) = (*left + sample, *right + sample);
        }
        self.remaining_samples = self.remaining_samples.saturating_sub(left.len());
    }
}
