//! Takes the bass out of a source, for Direct Bass.
//!
//! The crossover is Linkwitz and Riley's of the fourth order, so the two bands are in phase and add up to an
//! all-pass. It is made of two state-variable filters, whose cutoff can move without a click.
//!
//! From the side, the high band reaches one ear before the bass and the other after it, which would leave a dip at
//! the cutoff. So the bass gets a peak there, that grows with the square of the error in phase.

use std::f64::consts::{PI, SQRT_2};

use super::{Glide, Pace};

/// The filters have fallen by 120 dB after this many cycles of their cutoff.
const RING_CYCLES: f32 = 3.7;
/// The height of the peak, for each radian squared.
const PEAK: f64 = 0.4;
/// The split fades in and out at this cutoff, and glides from there. A fade cancels the sound at the cutoff halfway.
const RESTING_HZ: f32 = 15.0;
/// What the filters ring out to, in place of denormal numbers.
const FLOOR: f64 = 1e-18;

pub(crate) struct BassSplit {
    /// These three are cutoffs over the sample rate, as powers of two.
    wanted: Option<f32>,
    resting: f32,
    octaves: Glide<f32>,
    /// From 0 while the split is off, to 1.
    share: Glide<f32>,
    /// Each filter's two integrators: for the source, and for the correction of its centre.
    states: [[[f64; 2]; 2]; 2],
    /// For how many more samples the filters ring.
    remaining_samples: usize,
}

impl BassSplit {
    pub fn new() -> Self {
        Self {
            wanted: None,
            resting: 0.0,
            octaves: Glide::new(0.0),
            share: Glide::new(0.0),
            states: Default::default(),
            remaining_samples: 0,
        }
    }

    /// Sets the cutoff, or turns the split off.
    pub fn set(&mut self, cutoff_hz: Option<f32>, sample_seconds: f32) {
        if cutoff_hz.is_some() && !self.is_on() {
            self.resting = (RESTING_HZ * sample_seconds).log2();
            self.octaves = Glide::new(self.resting);
        }
        self.wanted = cutoff_hz.map(|hz| (hz * sample_seconds).log2());
    }

    /// Forgets past input, and ends the glides.
    pub fn reset(&mut self) {
        self.octaves = Glide::new(self.wanted.unwrap_or(self.resting));
        self.share = Glide::new(self.wanted.is_some().into());
        (self.states, self.remaining_samples) = (Default::default(), 0);
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.share.value() != 0.0 || self.wanted.is_some()
    }

    #[inline(always)]
    pub fn is_ringing(&self) -> bool {
        self.remaining_samples > 0
    }

    /// For how many samples the bands go on after their input.
    pub fn tail(&self) -> usize {
        let lowest = self.wanted.unwrap_or(self.resting);
        if self.is_on() { (RING_CYCLES / lowest.exp2()) as usize } else { 0 }
    }

    /// Moves the low band of a step's `samples` into `bass`. `has_sound` says whether any of them is other than zero.
    /// The `correction` of the source's centre, which may be empty, keeps only its high band and so stays in phase.
    /// `lags` are the samples by which the ears will be off the bass, before and after the step.
    /// Returns false if both bands are silent, and then leaves `bass` alone.
    pub fn split(
        &mut self,
        (samples, has_sound): (&mut [f32], bool),
        correction: &mut [f32],
        bass: &mut [f32],
        lags: (f32, f32),
        (to_block_end, pace): (usize, Pace),
    ) -> bool {
        let len = samples.len();
        let is_resting = self.octaves.value() == self.resting;
        self.share.set_target(f32::from(self.wanted.is_some() || !is_resting));
        self.octaves
            .set_target(self.wanted.filter(|_| self.share.value() == 1.0).unwrap_or(self.resting));
        let shares = self.share.advance(len, to_block_end, pace);
        let octaves = self.octaves.advance(len, to_block_end, pace);
        if !has_sound && !self.is_ringing() {
            return false;
        }
        let [from, to] =
            [octaves.0, octaves.1].map(|octaves| (PI * f64::from(octaves).exp2()).tan());
        let [[first, second], of_correction] = &mut self.states;
        if correction.is_empty() {
            *of_correction = Default::default();
        }
        for (index, (sample, bass)) in samples.iter_mut().zip(bass).enumerate() {
            let progress = (index + 1) as f32 / len as f32;
            let (input, omega) = (f64::from(*sample), from + f64::from(progress) * (to - from));
            let (band, once_low) = tick(first, input + FLOOR, omega);
            let (twice_band, low) = tick(second, once_low, omega);
            let radians = 2.0 * omega * f64::from(lags.0 + progress * (lags.1 - lags.0));
            // The high-pass of the low-pass peaks at the cutoff, in opposite phase to the bands.
            let peak = PEAK * radians * radians * (once_low - SQRT_2 * twice_band - low);
            let share = f64::from(shares.0 + progress * (shares.1 - shares.0));
            // The all-pass is the input less twice the band-pass.
            *sample = (input - share * (2.0 * SQRT_2 * band + low)) as f32;
            *bass = (share * (low - peak)) as f32;
            if let Some(sample) = correction.get_mut(index) {
                let (band, once_low) =
                    tick(&mut of_correction[0], f64::from(*sample) + FLOOR, omega);
                let low = tick(&mut of_correction[1], once_low, omega).1;
                *sample -= (share * (2.0 * SQRT_2 * band + low)) as f32;
            }
        }
        self.remaining_samples = match has_sound && self.is_on() {
            true => self.tail(),
            false => self.remaining_samples.saturating_sub(len).min(self.tail()),
        };
        if !self.is_ringing() {
            self.states = Default::default();
        }
        true
    }
}

/// The band-pass and the low-pass of a Butterworth state-variable filter, whose warped cutoff is `omega`.
#[inline(always)]
fn tick(state: &mut [f64; 2], input: f64, omega: f64) -> (f64, f64) {
    let band = (state[0] + omega * (input - state[1])) * (1.0 + omega * (SQRT_2 + omega)).recip();
    let low = state[1] + omega * band;
    *state = [2.0 * band - state[0], 2.0 * low - state[1]];
    (band, low)
}
