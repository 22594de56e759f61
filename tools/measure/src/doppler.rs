//! The physics of a moving tone, and how far a render is from that.

use std::f64::consts::{PI, TAU};

use crate::{Complex64, convolved, difference_db};

const METRES_A_SECOND: f64 = 343.0;

/// When the sound that arrives at `seconds` left a source whose distance over time is `metres_at`.
fn departure_seconds(seconds: f64, metres_at: impl Fn(f64) -> f64) -> f64 {
    (0..24).fold(seconds, |departure, _| seconds - metres_at(departure) / METRES_A_SECOND)
}

/// A [`sine`](crate::sine) from a moving source, as a still listener should get it.
pub struct ExpectedTone {
    /// In radians, at each sample.
    phases: Vec<f64>,
    sample_rate: f64,
}

impl ExpectedTone {
    /// The first `len` samples of a tone of `hz`. Sample 0 is the end of the first sample period.
    pub fn new(hz: f64, sample_rate: f64, len: usize, metres_at: impl Fn(f64) -> f64) -> Self {
        Self::departing(hz, sample_rate, len, |seconds| departure_seconds(seconds, &metres_at))
    }

    /// The same for any motion. `departure` tells when the sound left that arrives at a time, both in seconds.
    pub fn departing(
        hz: f64,
        sample_rate: f64,
        len: usize,
        departure: impl Fn(f64) -> f64,
    ) -> Self {
        let phase = |index: usize| {
            TAU * hz * (departure((index + 1) as f64 / sample_rate) - 1.0 / sample_rate)
        };
        Self { phases: (0..len).map(phase).collect(), sample_rate }
    }

    /// The tone, with the peak of a [`sine`](crate::sine).
    pub fn samples(&self) -> Vec<f32> {
        self.phases.iter().map(|phase| 0.5 * phase.sin() as f32).collect()
    }

    /// The level and phase of `ear` against this tone, from all that is within `width_hz` of the tone. Both ends are
    /// spoilt for `4 / width_hz` seconds.
    fn envelope(&self, ear: &[f32], width_hz: f64) -> Vec<Complex64> {
        // A sinc under a Blackman-Harris window: flat to half of the width, and shut at one and a half.
        let half = (4.0 * self.sample_rate / width_hz) as usize;
        let tap = |index: usize| {
            let (offset, cutoff) = (index as f64 - half as f64, 2.0 * width_hz / self.sample_rate);
            let cos = |harmonic: f64| (harmonic * PI * offset / half as f64).cos();
            let window = 0.35875 + 0.48829 * cos(1.0) + 0.14128 * cos(2.0) + 0.01168 * cos(3.0);
            let sinc =
                if index == half { cutoff } else { (PI * cutoff * offset).sin() / (PI * offset) };
            (2.0 * window * sinc) as f32
        };
        let taps: Vec<f32> = (0..=2 * half).map(tap).collect();
        let [real, imaginary] = [f64::cos, f64::sin].map(|wave| {
            let mixed =
                ear.iter().zip(&self.phases).map(|(sample, &phase)| sample * wave(phase) as f32);
            convolved(&mixed.collect::<Vec<_>>(), &taps)
        });
        let both = real.iter().zip(&imaginary).skip(half).take(ear.len());
        both.map(|(&real, &imaginary)| Complex64::new(real.into(), (-imaginary).into())).collect()
    }

    fn samples_from(&self, seconds: f64) -> std::ops::Range<usize> {
        (seconds * self.sample_rate) as usize..self.phases.len() - (0.1 * self.sample_rate) as usize
    }

    /// The energy of `ear` further than 50 Hz from the tone, over the total, from `seconds` until 0.1 s before the end.
    pub fn noise_db(&self, ear: &[f32], seconds: f64) -> f64 {
        let (envelope, range) = (self.envelope(ear, 50.0), self.samples_from(seconds));
        let tone =
            range.clone().map(|index| (envelope[index] * Complex64::cis(self.phases[index])).re);
        difference_db(&ear[range], &tone.collect::<Vec<_>>())
    }

    /// By how many cents `ear` is above `reference` in each 5 ms, over the same time as [`Self::noise_db`]. Both must be
    /// within 100 Hz of the tone.
    pub fn cents_above(&self, ear: &[f32], reference: &[f32], seconds: f64) -> Vec<f64> {
        let [ear, reference] = [ear, reference].map(|signal| self.envelope(signal, 200.0));
        let hop = (0.005 * self.sample_rate) as usize;
        let cents = |start: usize| {
            let [before, after] = [start, start + hop].map(|index| ear[index] / reference[index]);
            let advance = self.phases[start + hop] - self.phases[start];
            1200.0 * (1.0 + (after / before).arg() / advance).log2()
        };
        self.samples_from(seconds).step_by(hop).map(cents).collect()
    }
}
