//! Paths with no direction, that give both ears the same: for low-frequency effects, and for direct bass.

use super::biquad::Biquad;
use super::delay::Delay;

const LFE_CUTOFF_HZ: f64 = 120.0;
/// That filter has fallen by 130 dB after this long.
const LFE_RING_SECONDS: f64 = 0.035;

pub(crate) struct BothEars {
    filters: Vec<Biquad>,
    delay: Delay,
    /// For how many samples the filters ring.
    pub tail: usize,
    remaining_samples: usize,
}

impl BothEars {
    pub fn plain(delay_samples: usize) -> Self {
        Self {
            filters: Vec::new(),
            delay: Delay::new(delay_samples),
            tail: 0,
            remaining_samples: 0,
        }
    }

    /// Through a fourth-order Linkwitz-Riley low-pass.
    pub fn lfe(sample_rate: f64, latency: usize) -> Self {
        let filters = vec![Biquad::low_pass(LFE_CUTOFF_HZ, sample_rate); 2];
        Self { filters, tail: (LFE_RING_SECONDS * sample_rate) as usize, ..Self::plain(latency) }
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
