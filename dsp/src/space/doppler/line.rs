//! The sound that is on its way to the listener.
//!
//! What leaves the source at time `t` from a distance `r(t)` arrives at `t + r(t) / c`. The line notes that delay for
//! every few samples, and finds for each output sample when it left. So the pitch is that of a moving source,
//! `1 / (1 + v / c)`. If it is the listener who moves, the line is read at the *present* distance, which gives
//! `1 - v / c`. At 50 m/s the two are 37 cents apart.

use std::sync::LazyLock;

use super::curve::Span;
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat, filled};
use crate::sinc::WindowedSinc;
use crate::space::distance::{DISTANCES, METRES_A_SECOND};

/// Flat to 0.42 of the sample rate, with errors 80 dB down.
const SINC: WindowedSinc = WindowedSinc { half_width: LANES, beta: 8.0 };
const TAPS: usize = 2 * SINC.half_width;
/// How many fractions of a sample have taps of their own. Those between are interpolated.
const PHASES: usize = 128;
/// The sinc reads this far ahead.
pub(super) const SHORTEST_DELAY_SAMPLES: usize = SINC.half_width;
/// The samples between two noted delays.
const GRID: i64 = 8;

#[repr(align(64))]
struct Taps([[f32; LANES]; 2]);

/// For each phase, the weights of the samples around it, the oldest first.
static KERNEL: LazyLock<Vec<Taps>> = LazyLock::new(|| {
    let taps = |phase: usize| {
        let middle = (SINC.half_width - 1) as f64 + phase as f64 / PHASES as f64;
        let half =
            |first: usize| std::array::from_fn(|tap| SINC.at((first + tap) as f64 - middle) as f32);
        Taps([0, LANES].map(half))
    };
    (0..=PHASES).map(taps).collect()
});

/// Whose motion changes the distance.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mover {
    Source,
    Listener,
}

/// Times are in samples since the line was last cleared.
pub(super) struct Line {
    /// A ring, followed by a copy of its first [`TAPS`] samples.
    samples: Vec<f32>,
    /// A ring of the delay in samples at each point of the grid.
    delays: Vec<f64>,
    /// The time of the newest sample.
    now: i64,
    /// The last point of the grid whose sound has arrived.
    arrived: i64,
    kernel: &'static [Taps],
    sample_seconds: f64,
    samples_a_metre: f64,
}

impl Line {
    pub fn new(sample_rate: f64) -> Self {
        let ring = (Self::longest_samples(sample_rate) + 4 * GRID as usize).next_power_of_two();
        Self {
            samples: filled(0.0, ring + TAPS),
            delays: filled(0.0, ring / GRID as usize),
            now: 0,
            arrived: 0,
            kernel: &KERNEL,
            sample_seconds: sample_rate.recip(),
            samples_a_metre: sample_rate / f64::from(METRES_A_SECOND),
        }
    }

    /// The longest that any sound stays in a line.
    pub fn longest_samples(sample_rate: f64) -> usize {
        (f64::from(DISTANCES.end() / METRES_A_SECOND) * sample_rate) as usize + TAPS
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.now = 0;
    }

    pub fn now(&self) -> i64 {
        self.now
    }

    /// The time after so many more `samples`.
    pub fn seconds_after(&self, samples: usize) -> f64 {
        (self.now + samples as i64) as f64 * self.sample_seconds
    }

    pub fn samples_in(&self, seconds: f64) -> usize {
        (seconds / self.sample_seconds).round() as usize
    }

    /// The delay in samples from a distance. It rounds off towards the shortest, since a corner would be heard.
    #[inline(always)]
    pub fn delay_from(&self, metres: f64) -> f64 {
        let samples = metres.min((*DISTANCES.end()).into()) * self.samples_a_metre;
        (samples.powi(8) + (SHORTEST_DELAY_SAMPLES as f64).powi(8)).sqrt().sqrt().sqrt()
    }

    /// Replaces the source's past distances.
    pub fn set_past(&mut self, metres_at: impl Fn(f64) -> f64) {
        let newest = self.now.div_euclid(GRID);
        self.arrived = newest;
        loop {
            self.note_delay(self.arrived, &metres_at);
            if self.arrival(self.arrived) <= self.now as f64 {
                break;
            }
            self.arrived -= 1;
        }
    }

    #[inline(always)]
    fn note_delay(&mut self, point: i64, metres_at: impl Fn(f64) -> f64) {
        let delay = self.delay_from(metres_at((point * GRID) as f64 * self.sample_seconds));
        let mask = self.delays.len() - 1;
        self.delays[point as usize & mask] = delay;
    }

    /// When the sound from a `point` of the grid arrives.
    #[inline(always)]
    fn arrival(&self, point: i64) -> f64 {
        (point * GRID) as f64 + self.noted_delay(point)
    }

    #[inline(always)]
    fn noted_delay(&self, point: i64) -> f64 {
        self.delays[point as usize & (self.delays.len() - 1)]
    }

    /// Adds the next `sample`, from a source that is on `span`.
    #[inline(always)]
    pub fn push(&mut self, sample: f32, span: &Span) {
        self.now += 1;
        let ring = self.samples.len() - TAPS;
        let index = self.now as usize & (ring - 1);
        self.samples[index] = sample;
        if index < TAPS {
            self.samples[ring + index] = sample;
        }
        if self.now % GRID == 0 {
            self.note_delay(self.now / GRID, |seconds| span.metres_at(seconds));
        }
        // The shortest delay is longer than the grid, so this stops at a point that has been noted.
        while self.arrival(self.arrived + 1) <= self.now as f64 {
            self.arrived += 1;
        }
    }

    /// The delay in samples of the sound that arrives now, and by how much the delay grows with each sample.
    #[inline(always)]
    pub fn delay(&self, mover: Mover) -> (f64, f64) {
        if mover == Mover::Listener {
            let (newest, since) = (self.now / GRID, self.now % GRID);
            let [earlier, later] = [newest - 1, newest].map(|point| self.noted_delay(point));
            let growth = (later - earlier) / GRID as f64;
            return (earlier + growth * since as f64, growth);
        }
        let [earlier, later] = [0, 1].map(|next| self.arrival(self.arrived + next));
        let growth = 1.0 - GRID as f64 / (later - earlier);
        (self.noted_delay(self.arrived) + growth * (self.now as f64 - earlier), growth)
    }

    /// The input as it was `delay` samples ago, or as near to that as the line reaches.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, delay: f64) -> f32 {
        let ring = self.samples.len() - TAPS;
        let delay = delay.max(SHORTEST_DELAY_SAMPLES as f64).min((ring - TAPS) as f64);
        // A positive number is rounded down by a cast, which is quicker than `floor`.
        let phases = ((ring as f64 - delay) * PHASES as f64).max(0.0);
        let (whole, phase) = (phases as usize / PHASES, phases as usize % PHASES);
        let between = (phases - (phases as usize) as f64) as f32;
        let oldest = (self.now as usize).wrapping_add(whole + 1 - SINC.half_width) & (ring - 1);
        let (samples, [earlier, later]) = (
            self.samples[oldest..][..TAPS].as_chunks().0,
            [0, 1].map(|next| &self.kernel[phase + next].0),
        );
        let mut sum = Lanes::splat(simd, 0.0);
        for half in 0..2 {
            let earlier = Lanes::load_array_ref(simd, &earlier[half]);
            let taps =
                (Lanes::load_array_ref(simd, &later[half]) - earlier).mul_add(between, earlier);
            sum = Lanes::load_array_ref(simd, &samples[half]).mul_add(taps, sum);
        }
        sum.reduce_sum()
    }
}
