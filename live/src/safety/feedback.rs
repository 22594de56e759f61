//! Finds a feedback loop in the sound itself, for loops that the JACK graph does not show.
//!
//! No level or spectrum tells a howl from loud music, and music repeats itself, so comparing the inputs with the ears
//! proves nothing either. But music cannot know our random numbers. While the ears stay over full scale, a faint random
//! marker is added to them, and the inputs are searched for that marker.
//!
//! The marker is periodic, so one circular cross-correlation covers every delay. Only the phase of each bin is used (the
//! phase transform), so the few bins that a howl fills count no more than the rest. With no loop the correlation is
//! Gaussian, whatever plays. A loop is a peak far outside that distribution.

use std::f32::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The marker is at -40 dBFS on sound that is just over full scale, and rises with the limiting up to -28 dBFS.
const LOWEST_MARKER_LEVEL: f32 = 0.01;
const HIGHEST_MARKER_LEVEL: f32 = 0.04;
/// The marker's period is the next power of two: 2048 samples at 48 kHz.
const PERIOD_SECONDS: f32 = 0.04;
/// How often in a period the inputs are searched.
const HOPS_PER_PERIOD: usize = 4;
/// The marker starts once this many hops have been over full scale, so that a lone peak gets none.
const HOPS_BEFORE_MARKER: u32 = 3;
/// The marker stops so many hops after the last one that was over.
const MARKER_HOPS: u32 = 4;
/// The search goes on for longer, about a second, since a loop may be slow.
const SEARCH_HOPS: u32 = 96;
/// How much of the cross-spectrum is kept from one hop to the next.
const MEMORY: f32 = 0.97;
/// In standard deviations. Chance reaches it at one delay in 10^15.
const LOOP_DEVIATIONS: f32 = 8.0;
/// A peak this high may be chance, and the marker goes to its highest level to settle that.
const SUSPECT_DEVIATIONS: f32 = 5.0;

pub struct FeedbackDetector {
    random: fastrand::Rng,
    /// One period, of 1 and -1.
    marker: Vec<f32>,
    /// The sum of the inputs over the last period, as a ring.
    heard: Vec<f32>,
    /// In `marker` and in `heard`.
    position: usize,
    is_hop_over: bool,
    /// How many hops have been over full scale since the search last ended, and how many ago the latest was.
    hops_over: u32,
    hops_since_over: u32,
    /// The correlation's peak at the last hop.
    deviations: f32,
    correlator: Correlator,
}

impl FeedbackDetector {
    pub fn new(sample_rate: u32, random: fastrand::Rng) -> Self {
        let period = ((PERIOD_SECONDS * sample_rate as f32) as usize).max(1024).next_power_of_two();
        Self {
            random,
            marker: vec![0.0; period],
            heard: vec![0.0; period],
            position: 0,
            is_hop_over: false,
            hops_over: 0,
            hops_since_over: 0,
            deviations: 0.0,
            correlator: Correlator::new(period),
        }
    }

    /// How many samples the next call of [`Self::process`] may take.
    pub fn samples_left_in_hop(&self) -> usize {
        let hop = self.marker.len() / HOPS_PER_PERIOD;
        hop - self.position % hop
    }

    /// Takes the `inputs`, and the limited ears that were made of them. Returns whether it has found a loop.
    pub fn process<'a>(
        &mut self,
        inputs: impl Iterator<Item = &'a [f32]>,
        [left, right]: [&mut [f32]; 2],
        was_over: bool,
        limiter_gain: f32,
    ) -> bool {
        let (period, start) = (self.marker.len(), self.position);
        if self.hops_over > 0 {
            let heard = &mut self.heard[start..][..left.len()];
            heard.fill(0.0);
            for input in inputs {
                // Garbage in one port must not hide a loop through another.
                let samples = heard.iter_mut().zip(input).filter(|(_, sample)| sample.abs() < 1e6);
                samples.for_each(|(sum, sample)| *sum += sample);
            }
        }
        self.position = (start + left.len()) % period;
        if self.hops_over >= HOPS_BEFORE_MARKER && self.hops_since_over < MARKER_HOPS {
            let level = match self.deviations > SUSPECT_DEVIATIONS {
                true => HIGHEST_MARKER_LEVEL,
                false => (LOWEST_MARKER_LEVEL / limiter_gain).min(HIGHEST_MARKER_LEVEL),
            };
            // The right ear's marker is shifted, or a loop that takes the ears' difference would cancel it.
            for (ear, shift) in [(left, 0), (right, period / 3)] {
                for (index, sample) in (start + shift..).zip(ear) {
                    // A crossfade, so that the sum stays within full scale.
                    *sample += level * (self.marker[index % period] - *sample);
                }
            }
        }
        self.is_hop_over |= was_over;
        self.position.is_multiple_of(period / HOPS_PER_PERIOD) && self.end_hop()
    }

    /// Forgets what has been heard.
    pub fn reset(&mut self) {
        (self.is_hop_over, self.hops_over) = (false, 0);
    }

    fn end_hop(&mut self) -> bool {
        self.hops_since_over = self.hops_since_over.saturating_add(1);
        if std::mem::take(&mut self.is_hop_over) {
            if self.hops_over == 0 {
                self.start_search();
            }
            (self.hops_over, self.hops_since_over) = (self.hops_over.saturating_add(1), 0);
        } else if self.hops_since_over > SEARCH_HOPS {
            self.reset();
        }
        self.deviations = match self.hops_over >= HOPS_BEFORE_MARKER {
            true => self.correlator.peak_deviations(&self.heard, self.position),
            false => 0.0,
        };
        self.deviations > LOOP_DEVIATIONS
    }

    /// Each search has a new marker, so that a recording of an earlier one is not taken for a loop.
    fn start_search(&mut self) {
        self.marker.fill_with(|| if self.random.bool() { 1.0 } else { -1.0 });
        self.heard.fill(0.0);
        self.correlator.start(&self.marker);
    }
}

struct Correlator {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// A Hann window, which keeps a howl out of the other bins.
    window: Vec<f32>,
    /// The conjugate of the marker's spectrum, with every magnitude 1.
    marker: Vec<Complex32>,
    /// The running sum of the inputs' phases against the marker's.
    cross_spectrum: Vec<Complex32>,
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Correlator {
    fn new(period: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(period), planner.plan_fft_inverse(period));
        let scratch_len = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            window: (0..period).map(|it| (PI * it as f32 / period as f32).sin().powi(2)).collect(),
            marker: forward.make_output_vec(),
            cross_spectrum: forward.make_output_vec(),
            samples: forward.make_input_vec(),
            bins: forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; scratch_len],
            forward,
            inverse,
        }
    }

    fn start(&mut self, marker: &[f32]) {
        self.samples.copy_from_slice(marker);
        self.transform();
        self.marker.iter_mut().zip(&self.bins).for_each(|(own, bin)| *own = phase(bin.conj()));
        self.cross_spectrum.fill(Complex32::ZERO);
    }

    /// Adds a period of the inputs, a ring that starts at `oldest`. Gives the correlation's peak over its RMS.
    fn peak_deviations(&mut self, heard: &[f32], oldest: usize) -> f32 {
        // The window turns and the ring does not, so that each sample stays in line with the marker.
        let (early, late) = self.window.split_at(heard.len() - oldest);
        let weighted = heard.iter().zip(late.iter().chain(early)).map(|(it, weight)| it * weight);
        self.samples.iter_mut().zip(weighted).for_each(|(sample, new)| *sample = new);
        self.transform();
        for ((sum, bin), marker) in
            self.cross_spectrum.iter_mut().zip(&mut self.bins).zip(&self.marker)
        {
            *sum = *sum * MEMORY + phase(*bin) * marker;
            *bin = *sum;
        }
        // The only errors are wrong lengths, and an imaginary part at 0 Hz or at half the rate, which is ignored.
        _ = self.inverse.process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch);
        let powers = self.samples.iter().map(|sample| sample * sample);
        let (peak, total) =
            powers.fold((0.0_f32, 0.0), |(peak, total), it| (peak.max(it), total + it));
        (peak * self.samples.len() as f32 / total.max(1.0)).sqrt()
    }

    fn transform(&mut self) {
        _ = self.forward.process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch);
    }
}

/// The `bin` with a magnitude of 1, or 0 if it is empty.
fn phase(bin: Complex32) -> Complex32 {
    bin / (bin.norm_sqr() + 1e-18).sqrt()
}
