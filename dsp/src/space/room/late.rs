//! The late reverberation: a predelay, three diffusers, and a feedback delay network.
//!
//! The diffusers make 4096 echoes of one, so the tail is dense from its start. In a diffuse field the
//! two ears hear long waves alike and short waves independently: so the ears share one output below
//! 290 Hz, and each has its own above.
//!
//! Nothing in the network moves. So a held note stays where it is, and the reverberation does not depend on
//! when a sound starts. Such a network has as many modes in each hertz as its lines have seconds, and rings if
//! the decay is longer than that: the lines add up to seven seconds.
//!
//! The lines' lengths follow an exponential distribution, which makes echoes return at an even rate from the start.
//! The long lines' lengths are far apart, so their first returns would be heard as repeats. They are therefore fed
//! through a fourth, slow diffuser.
//!
//! Half of the first diffuser hears the left input and half the right, so opposite signals do not cancel.

use std::array::from_fn;
use std::ops::Range;

use super::Room;
use super::feedback::{Feedback, SLOW_DIFFUSER_SECONDS};
use super::lines::{self, LINES, Lines, signs};
use super::predelay::Predelay;
use super::spread::Spread;
use super::tuning::{Change, Tuning};
use super::vector_biquad::VectorBiquad;
use crate::simd::{LANES, Level, Simd, SimdBase, SimdFloat, dispatch, fade, filled};
use crate::space::biquad::Biquad;

const DIFFUSER_SECONDS: [f64; 4] = [0.004, 0.009, 0.028, SLOW_DIFFUSER_SECONDS];
/// The feedback lines' lengths are the quantiles of an exponential distribution with this start and this mean.
const LOOP_SECONDS: (f64, f64) = (0.007, 0.34);
/// The longer lines are stretched by this much for each mean, which only long decays can hear.
const STRETCH: f64 = 0.3;
/// Scatters the lengths a little. Seeds differ by about 1 dB in how much the tail rings, and this is one of the best.
const LOOP_SEED: usize = 338;
/// The signs of each diffuser and of the loop: any that are not rows of the matrix.
const SIGNS: [[f32; LINES]; 5] =
    [signs(0x6a3c), signs(0x1d97), signs(0xb8e1), signs(0x83d5), signs(0x4f52)];
/// For both ears, for the left and for the right. The ears' rows of the matrix differ in sign for about half of what
/// the shortest lines return, which is all that a short room has. A little likeness remains, so the ears take
/// their outputs with opposite signs: ears that are alike keep a sound inside the head.
const OUTPUT_LINES: [usize; 3] = [12, 5, 2];
const COHERENT_BELOW_HZ: f64 = 290.0;
/// Walls and air take the top off what reaches the tail.
const BRIGHTEST_HZ: f64 = 7000.0;
/// The most samples that go through one stage before the next. They wait on the stack.
const BATCH: usize = 16 * LANES;
/// How many vectors ahead of each line memory is fetched. The processor cannot follow so many lines.
const FETCHED_AHEAD: usize = 3;

/// A batch of the three outputs of the network: for both ears, for the left and for the right.
#[repr(align(64))]
struct Outputs([[[f32; LANES]; BATCH / LANES]; 3]);

/// What sources send to the reverberation: the middle, and the left less the right. `None` is silence.
pub(crate) type MidAndSide<'a> = [Option<&'a [f32]>; 2];

pub(crate) struct Late {
    sample_rate: f32,
    latency: usize,
    /// These two are for the left input and for the right.
    darkening: [VectorBiquad; 2],
    predelays: [Predelay; 2],
    spread: Spread,
    diffusers: [Lines; 3],
    feedback: Feedback,
    /// The shared low-pass, and each ear's high-pass.
    crossover: [VectorBiquad; 3],
    /// The shared output waits here for a quarter of a cycle at the crossover. In a short room it is partly like the
    /// ears' own outputs, and would otherwise leave a dip there. The past samples come before room for a batch.
    shared_delay: Vec<f32>,
    /// `None` while there is no room.
    tuning: Option<Tuning>,
    /// The share of the tail that is still to come.
    remaining: f32,
}

impl Late {
    pub fn new(sample_rate: f64, latency: usize) -> Self {
        let irregular = |seed: usize| (seed as f64).powi(2).mul_add(0.754_877_666, 0.3).fract();
        // Each line has its own share of the range, and an irregular place in it.
        let place =
            |line: usize, stage: usize| (line as f64 + irregular(line + 17 * stage)) / LINES as f64;
        let diffuser =
            |stage: usize| from_fn(|line| DIFFUSER_SECONDS[stage] * place(line * 7 % LINES, stage));
        let loop_seconds = from_fn(|line| {
            let quantile =
                (line as f64 + 0.4 + 0.2 * irregular(line + LOOP_SEED)) / (LINES as f64 + 0.6);
            let means = -(1.0 - quantile).ln();
            LOOP_SECONDS.0 + LOOP_SECONDS.1 * means * (1.0 + STRETCH * means)
        });
        let darkening = Biquad::low_pass(BRIGHTEST_HZ.min(0.45 * sample_rate), sample_rate);
        let crossover = [Biquad::low_pass, Biquad::high_pass, Biquad::high_pass];

        Self {
            sample_rate: sample_rate as f32,
            latency,
            darkening: from_fn(|_| VectorBiquad::new(darkening)),
            predelays: from_fn(|_| Predelay::new(sample_rate as f32, latency, BATCH)),
            spread: Spread::new(diffuser(0), sample_rate, BATCH),
            diffusers: [1, 2, 3].map(|stage| Lines::new(diffuser(stage), sample_rate, 0)),
            feedback: Feedback::new(loop_seconds, sample_rate),
            crossover: crossover
                .map(|design| VectorBiquad::new(design(COHERENT_BELOW_HZ, sample_rate))),
            shared_delay: filled(0.0, (0.25 * sample_rate / COHERENT_BELOW_HZ) as usize + BATCH),
            tuning: None,
            remaining: 0.0,
        }
    }

    /// The samples in which the reverberation falls by 90 dB.
    pub fn tail(&self, room: Room) -> usize {
        (room.tail_seconds() * self.sample_rate) as usize
    }

    pub fn is_sounding(&self) -> bool {
        self.remaining > 0.0
    }

    pub fn reset(&mut self) {
        if self.is_sounding() {
            self.silence();
        }
        self.forget_room();
    }

    /// For when there is no room. The next room holds at once.
    pub fn forget_room(&mut self) {
        self.tuning = None;
        self.predelays.iter_mut().for_each(Predelay::forget_delay);
    }

    fn silence(&mut self) {
        self.predelays.iter_mut().for_each(Predelay::clear);
        self.spread.clear();
        self.shared_delay.fill(0.0);
        self.diffusers.iter_mut().chain([&mut self.feedback.lines]).for_each(Lines::clear);
        self.crossover.iter_mut().chain(&mut self.darkening).for_each(VectorBiquad::reset);
        self.remaining = 0.0;
    }

    /// Adds the reverberation of `input` to `ears`. By their end the walls are those of `room`, whose level is
    /// in the input already.
    pub fn process(
        &mut self,
        level: Level,
        input: MidAndSide,
        room: Room,
        ears: &mut [&mut [f32]; 2],
    ) {
        let known = self.tuning.filter(|tuning| tuning.room == room);
        let to = known.unwrap_or_else(|| {
            Tuning::new(room, &self.feedback, &self.diffusers, &self.predelays[0], self.sample_rate)
        });
        let from = self.tuning.replace(to).unwrap_or(to);
        let (len, has_input) = (ears[0].len(), input.iter().any(Option::is_some));
        if !has_input && !self.is_sounding() {
            return self.predelays.iter_mut().for_each(|predelay| predelay.skip(len, to.wait));
        }
        (0..FETCHED_AHEAD).for_each(|ahead| self.prefetch(ahead));
        let change = Change { from: &from, to: &to, len };
        dispatch!(level, simd => {
            let mut outputs = Outputs([[[0.0; LANES]; BATCH / LANES]; 3]);
            for start in (0..len).step_by(BATCH) {
                let batch = start..len.min(start + BATCH);
                self.take_in(simd, input, batch.clone(), change);
                self.circulate(simd, batch.clone(), change, &mut outputs);
                for (filter, output) in self.crossover.iter_mut().zip(&mut outputs.0) {
                    filter.filter(simd, output, batch.len());
                }
                let ([shared, own @ ..], past) = (&outputs.0, self.shared_delay.len() - BATCH);
                self.shared_delay[past..].copy_from_slice(shared.as_flattened());
                for ((ear, own), sign) in ears.iter_mut().zip(own).zip([1.0, -1.0]) {
                    let heard = self.shared_delay.iter().zip(own.as_flattened());
                    for (sample, (shared, own)) in ear[batch.clone()].iter_mut().zip(heard) {
                        *sample += shared + sign * own;
                    }
                }
                self.shared_delay.copy_within(batch.len()..batch.len() + past, 0);
            }
        });
        self.remaining = match has_input {
            true => 1.0,
            false => self.remaining - len as f32 / (self.tail(room) + self.latency) as f32,
        };
        if !self.is_sounding() {
            self.silence();
        }
    }

    #[inline(always)]
    fn prefetch(&self, vectors_ahead: usize) {
        self.diffusers[0].prefetch(vectors_ahead);
        self.diffusers[1].prefetch(vectors_ahead);
        self.diffusers[2].prefetch(vectors_ahead);
        self.feedback.lines.prefetch(vectors_ahead);
    }

    /// Darkens a `batch` of the input, and gives the first diffuser what has waited for the first
    /// reflections to pass.
    #[inline(always)]
    fn take_in<S: Simd>(
        &mut self,
        simd: S,
        input: MidAndSide,
        batch: Range<usize>,
        change: Change,
    ) {
        let len = batch.len();
        let [mid, side] = input.map(|part| part.map(|samples| &samples[batch.clone()]));
        for (which, sign) in [1.0, -1.0].into_iter().enumerate() {
            let vectors = self.spread.input(which);
            let samples = &mut vectors.as_flattened_mut()[..len];
            match mid {
                Some(mid) => samples.copy_from_slice(mid),
                None => samples.fill(0.0),
            }
            for (sample, side) in samples.iter_mut().zip(side.unwrap_or_default()) {
                *sample += sign * side;
            }
            self.darkening[which].filter(simd, vectors, len);
            let samples = &mut vectors.as_flattened_mut()[..len];
            self.predelays[which].process(samples, change.to.wait);
            fade(samples, (change.input_gain(batch.start), change.input_gain(batch.end)));
        }
    }

    /// Takes a `batch` through the diffusers and the network, in runs of a vector.
    #[inline(always)]
    fn circulate<S: Simd>(
        &mut self,
        simd: S,
        batch: Range<usize>,
        change: Change,
        outputs: &mut Outputs,
    ) {
        let mut changing = None;
        for (run, start) in (0..batch.len()).step_by(LANES).enumerate() {
            let len = LANES.min(batch.len() - start);
            if batch.start + start + (FETCHED_AHEAD - 1) * LANES < change.len {
                self.prefetch(FETCHED_AHEAD);
            }
            let done = batch.start + start + len;
            let mut fresh = self.spread.read(simd, start);
            lines::scatter(&mut fresh, &SIGNS[0]);
            for (stage, diffuser) in self.diffusers[..2].iter_mut().enumerate() {
                fresh = diffuser.delay(simd, &fresh, len);
                lines::scatter(&mut fresh, &change.weighted(done, stage, &SIGNS[1 + stage]));
            }
            let mut slow = self.diffusers[2].delay(simd, &fresh, len);
            lines::scatter(&mut slow, &change.weighted(done, 2, &SIGNS[3]));

            let losses = change.losses(done, &mut changing);
            let mut returned = self.feedback.read(simd, losses);
            lines::scatter(&mut returned, &SIGNS[4]);
            for (output, line) in outputs.0.iter_mut().zip(OUTPUT_LINES) {
                fresh[line]
                    .mul_add(self.feedback.first_pass_gain, returned[line])
                    .store_array(&mut output[run]);
            }
            for (line, returned) in returned.iter_mut().enumerate() {
                let [of_fresh, of_slow] = self.feedback.input_gains[line];
                *returned = slow[line].mul_add(of_slow, fresh[line].mul_add(of_fresh, *returned))
                    * losses.entry_gains[line];
            }
            self.feedback.lines.write(&returned);
            self.feedback.lines.advance(simd, len);
        }
        self.spread.advance(batch.len());
    }
}
