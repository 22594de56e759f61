//! A look-ahead limiter of true peaks. Both ears share one gain, which keeps their level difference.
//!
//! 1. The true peak around each sample is read at eight times the rate, and gives the gain that the sample needs.
//! 2. The lowest such gain is held from the attack's length before the sample until the hold has passed. A hold of a
//!    whole cycle keeps the gain from following the waveform of a bass note.
//! 3. The gain then rises exponentially, and arrives at exactly 1.
//! 4. Two moving averages, together as long as the attack, round each fall. Every value that they average is low
//!    enough for the sample that leaves the delay line, so their result is too.

use std::collections::VecDeque;

use crate::sinc::WindowedSinc;

const ATTACK_SECONDS: f64 = 0.003;
/// A cycle of 25 Hz.
const LONGEST_HOLD_SECONDS: f64 = 0.04;
/// Other meters may still read this much more.
const METER_MARGIN_DB: f64 = 0.1;
/// The release aims this far above its target, and so arrives.
const RELEASE_OVERSHOOT: f64 = 0.002;

const OVERSAMPLING: usize = 8;
const HALF_WINDOW: usize = 24;
const WINDOW: usize = 2 * HALF_WINDOW;
/// Where sound reaches up to half the sample rate, a peak's height depends on the filter by some tenths of a dB, either
/// way. The highest reading of these counts. The last is as short as the filter of ITU-R BS.1770.
const INTERPOLATORS: [WindowedSinc; 3] = [
    WindowedSinc { half_width: HALF_WINDOW, beta: 4.0 },
    WindowedSinc { half_width: 10, beta: 5.0 },
    WindowedSinc { half_width: 6, beta: 5.0 },
];
/// A gain of 1. The averages sum whole numbers, which cannot drift.
const UNITY: u64 = 1 << 40;

/// Keeps a stereo signal's true peak under a ceiling. Sound that stays 0.1 dB under the ceiling passes unchanged to
/// the bit, [`Self::latency_samples`] later. Only the constructors allocate.
pub struct Limiter {
    meter: PeakMeter,
    held: SlidingMinimum,
    /// The share of the way to the held gain that each sample rises by.
    release_per_sample: f64,
    released_gain: f64,
    averages: [MovingAverage; 2],
    delayed: VecDeque<[f32; 2]>,
}

impl Limiter {
    /// The usual ceiling, in dB true peak.
    pub const CEILING_DB: f64 = -1.0;
    /// The usual time constant of the release.
    pub const RELEASE_SECONDS: f64 = 0.08;

    /// With the usual ceiling and release.
    pub fn new(sample_rate: f64) -> Self {
        Self::with(sample_rate, Self::CEILING_DB, Self::RELEASE_SECONDS)
    }

    /// A shorter release shortens the hold too, which is louder and distorts the bass. With an infinite release the
    /// gain never rises again.
    pub fn with(sample_rate: f64, ceiling_db: f64, release_seconds: f64) -> Self {
        let samples = |seconds: f64| (seconds * sample_rate).ceil() as usize;
        let average_len = samples(ATTACK_SECONDS / 2.0).max(1);
        let attack = 2 * (average_len - 1);
        let hold = samples((release_seconds / 2.0).min(LONGEST_HOLD_SECONDS)).max(1);
        Self {
            meter: PeakMeter::new(10.0_f64.powf((ceiling_db - METER_MARGIN_DB) / 20.0) as f32),
            held: SlidingMinimum::new(attack + 1 + hold),
            release_per_sample: 1.0 - (-1.0 / (release_seconds * sample_rate)).exp(),
            released_gain: 1.0,
            averages: [(); 2].map(|()| MovingAverage::new(average_len)),
            delayed: vec![[0.0; 2]; attack + HALF_WINDOW].into(),
        }
    }

    /// 3 ms and 22 samples: 166 samples at 48 kHz.
    pub fn latency_samples(&self) -> usize {
        self.delayed.len()
    }

    /// Forgets all past input.
    pub fn reset(&mut self) {
        (self.meter.frames, self.meter.frames_to_oversample) = ([[0.0; 2]; 2 * WINDOW], 0);
        self.held.candidates.clear();
        self.released_gain = 1.0;
        self.averages.iter_mut().for_each(MovingAverage::reset);
        self.delayed.iter_mut().for_each(|frame| *frame = [0.0; 2]);
    }

    /// Limits both ears in place, and returns the lowest gain that it gave them. A sample that is not finite becomes 0.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) -> f32 {
        let mut lowest_gain = 1.0_f32;
        for (left, right) in left.iter_mut().zip(right) {
            let ears = [*left, *right].map(|ear| if ear.is_finite() { ear } else { 0.0 });
            let gain = self.next_gain(ears);
            [*left, *right] = self.delayed.pop_front().unwrap_or_default().map(|ear| gain * ear);
            self.delayed.push_back(ears);
            lowest_gain = lowest_gain.min(gain);
        }
        lowest_gain
    }

    /// The gain of the frame that leaves the delay line as `ears` enters it.
    fn next_gain(&mut self, ears: [f32; 2]) -> f32 {
        let held = f64::from(self.held.next(self.meter.needed_gain(ears)));
        let rise = (held + RELEASE_OVERSHOOT - self.released_gain) * self.release_per_sample;
        self.released_gain = held.min(self.released_gain + rise.max(0.0));
        let steps = (self.released_gain * UNITY as f64) as u64;
        let steps = self.averages.iter_mut().fold(steps, |steps, average| average.next(steps));
        steps as f32 / UNITY as f32
    }
}

/// Finds the true peaks that are over a threshold.
struct PeakMeter {
    threshold: f32,
    /// For each interpolator and each of its samples, the weight in each point from the middle sample up to the next.
    filters: [Vec<[f32; OVERSAMPLING]>; INTERPOLATORS.len()],
    /// The last frames twice over, so that the window is one slice wherever it starts.
    frames: [[f32; 2]; 2 * WINDOW],
    oldest: usize,
    /// No window of samples below this level can reach the threshold, so quiet sound is not oversampled.
    harmless_level: f32,
    frames_to_oversample: usize,
}

impl PeakMeter {
    fn new(threshold: f32) -> Self {
        let filters = INTERPOLATORS.map(|sinc| {
            let weights = |tap: usize| {
                let offset = tap as f64 - (sinc.half_width - 1) as f64;
                std::array::from_fn(|point| {
                    sinc.at(offset - point as f64 / OVERSAMPLING as f64) as f32
                })
            };
            (0..2 * sinc.half_width).map(weights).collect::<Vec<[f32; OVERSAMPLING]>>()
        });
        let most_gain: f32 = filters[0].iter().map(|tap| tap[OVERSAMPLING / 2].abs()).sum();
        Self {
            threshold,
            filters,
            frames: [[0.0; 2]; 2 * WINDOW],
            oldest: 0,
            harmless_level: threshold / most_gain,
            frames_to_oversample: 0,
        }
    }

    /// Takes a frame, and returns the gain that is needed from the frame half a window earlier up to its successor.
    fn needed_gain(&mut self, ears: [f32; 2]) -> f32 {
        (self.frames[self.oldest], self.frames[self.oldest + WINDOW]) = (ears, ears);
        self.oldest = (self.oldest + 1) % WINDOW;
        if ears[0].abs().max(ears[1].abs()) > self.harmless_level {
            self.frames_to_oversample = WINDOW;
        }
        let Some(remaining) = self.frames_to_oversample.checked_sub(1) else { return 1.0 };
        self.frames_to_oversample = remaining;

        let mut peak = self.threshold;
        for filter in &self.filters {
            let frames = &self.frames[self.oldest + HALF_WINDOW - filter.len() / 2..];
            let (mut left, mut right) = ([0.0_f32; OVERSAMPLING], [0.0_f32; OVERSAMPLING]);
            for (frame, weights) in frames.iter().zip(filter) {
                for point in 0..OVERSAMPLING {
                    left[point] += frame[0] * weights[point];
                    right[point] += frame[1] * weights[point];
                }
            }
            peak = left.iter().chain(&right).fold(peak, |peak, point| peak.max(point.abs()));
        }
        self.threshold / peak
    }
}

/// The lowest of the last `len` gains.
struct SlidingMinimum {
    len: u64,
    now: u64,
    /// Each gain that no later one is below, with the time at which it leaves the window.
    candidates: VecDeque<(f32, u64)>,
}

impl SlidingMinimum {
    fn new(len: usize) -> Self {
        Self { len: len as u64, now: 0, candidates: VecDeque::with_capacity(len) }
    }

    fn next(&mut self, gain: f32) -> f32 {
        self.now += 1;
        if self.candidates.front().is_some_and(|oldest| oldest.1 == self.now) {
            self.candidates.pop_front();
        }
        while self.candidates.back().is_some_and(|newest| newest.0 >= gain) {
            self.candidates.pop_back();
        }
        self.candidates.push_back((gain, self.now + self.len));
        self.candidates.front().map_or(gain, |lowest| lowest.0)
    }
}

/// The mean of the last few gains, rounded down.
struct MovingAverage {
    gains: VecDeque<u64>,
    sum: u64,
}

impl MovingAverage {
    fn new(len: usize) -> Self {
        Self { gains: vec![UNITY; len].into(), sum: UNITY * len as u64 }
    }

    fn reset(&mut self) {
        self.gains.iter_mut().for_each(|gain| *gain = UNITY);
        self.sum = UNITY * self.gains.len() as u64;
    }

    fn next(&mut self, gain: u64) -> u64 {
        self.sum = self.sum + gain - self.gains.pop_front().unwrap_or_default();
        self.gains.push_back(gain);
        self.sum / self.gains.len() as u64
    }
}
