//! The late reverberation: a predelay, three diffusers, and a feedback delay network.
//!
//! The diffusers make 4096 echoes of one, so the tail is dense from its start. In a diffuse field the
//! two ears hear long waves alike and short waves independently: so the ears share one output of the
//! network below 290 Hz, and each has its own above. The network's matrix turns slowly, which loses
//! no energy and leaves no mode standing long enough to ring.
//!
//! The matrix and the tuning go by the clock, whether anything sounds or not. So renderers that share
//! out a scene's sources add up to one that has them all.

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex64;

use super::lines::{self, Frames, LINES, Lines, signs};
use super::predelay::Predelay;
use super::spread::Spread;
use super::tuning::{Change, Tuning};
use super::vector_biquad::VectorBiquad;
use crate::simd::{ComplexLanes, LANES, Level, Simd, SimdBase, SimdFloat, dispatch, fade, ramp};
use crate::space::biquad::Biquad;

const DIFFUSER_SECONDS: [f64; 3] = [0.004, 0.009, 0.019];
const LOOP_SECONDS: (f64, f64) = (0.017, 0.071);
/// The pairs of lines turn at 2 to 9 times this.
const TURNS_A_SECOND: f64 = 0.08;
/// The signs of each diffuser and of the loop: any that are not rows of the matrix.
const SIGNS: [[f32; LINES]; 4] = [signs(0x6a3c), signs(0x1d97), signs(0xb8e1), signs(0x4f52)];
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

pub(crate) struct Late {
    sample_rate: f32,
    latency: usize,
    /// How much earlier each line is tapped a second time.
    earlier_samples: usize,
    predelay: Predelay,
    /// Samples since the last reset, or since the start of the song.
    clock: u64,
    /// By how much the matrix turns in a sample, in radians, and in a whole run.
    turn_step: f64,
    run_turn: Complex64,
    darkening: VectorBiquad,
    spread: Spread,
    diffusers: [Lines; 2],
    feedback: Lines,
    /// The shared low-pass, and each ear's high-pass.
    crossover: [VectorBiquad; 3],
    /// `None` while there is no room.
    tuning: Option<Tuning>,
    /// The share of the tail that is still to come.
    remaining: f32,
}

impl Late {
    pub fn new(sample_rate: f64, latency: usize) -> Self {
        // Each line has its own share of the range, and an irregular place in it.
        let place = |line: usize, seed: usize| {
            (line as f64 + ((line + 17 * seed) as f64).powi(2).mul_add(0.754_877_666, 0.3).fract())
                / LINES as f64
        };
        let diffuser =
            |stage: usize| from_fn(|line| DIFFUSER_SECONDS[stage] * place(line * 7 % LINES, stage));
        let (shortest, longest) = LOOP_SECONDS;
        let darkening = Biquad::low_pass(BRIGHTEST_HZ.min(0.45 * sample_rate), sample_rate);
        let crossover = [Biquad::low_pass, Biquad::high_pass, Biquad::high_pass];
        let earlier_samples = (sample_rate / 48_000.0).round().max(1.0) as usize;
        let turn_step = std::f64::consts::TAU * TURNS_A_SECOND / sample_rate;

        Self {
            sample_rate: sample_rate as f32,
            latency,
            earlier_samples,
            predelay: Predelay::new(sample_rate as f32, latency, BATCH),
            clock: 0,
            turn_step,
            run_turn: Complex64::cis(turn_step * LANES as f64),
            darkening: VectorBiquad::new(darkening),
            spread: Spread::new(diffuser(0), sample_rate, BATCH),
            diffusers: [1, 2].map(|stage| Lines::new(diffuser(stage), sample_rate, 0)),
            feedback: Lines::new(
                from_fn(|line| shortest * (longest / shortest).powf(place(line, 3))),
                sample_rate,
                earlier_samples,
            ),
            crossover: crossover
                .map(|design| VectorBiquad::new(design(COHERENT_BELOW_HZ, sample_rate))),
            tuning: None,
            remaining: 0.0,
        }
    }

    /// The samples in which the reverberation falls by 90 dB.
    pub fn tail(&self, decay: f32) -> usize {
        (Self::tail_seconds(decay) * self.sample_rate) as usize
    }

    pub fn tail_seconds(decay: f32) -> f32 {
        1.5 * decay + 0.15
    }

    pub fn is_sounding(&self) -> bool {
        self.remaining > 0.0
    }

    pub fn reset(&mut self) {
        if self.is_sounding() {
            self.silence();
        }
        self.forget_room();
        self.clock = 0;
    }

    /// While a tail rings the clock runs on, since a jump of the matrix would click.
    pub fn set_clock(&mut self, samples: u64) {
        if !self.is_sounding() {
            self.clock = samples;
        }
    }

    fn forget_room(&mut self) {
        self.tuning = None;
        self.predelay.forget_delay();
    }

    fn silence(&mut self) {
        self.predelay.clear();
        self.spread.clear();
        self.diffusers.iter_mut().chain([&mut self.feedback]).for_each(Lines::clear);
        self.crossover.iter_mut().chain([&mut self.darkening]).for_each(VectorBiquad::reset);
        self.remaining = 0.0;
    }

    /// Lets `len` samples pass in which there is no room. The next size and decay hold at once.
    pub fn skip(&mut self, len: usize) {
        self.forget_room();
        self.clock += len as u64;
    }

    /// Adds the reverberation of `input`, which is silence if there is none, to `ears`. By their end the
    /// room has `size` and `decay`.
    pub fn process(
        &mut self,
        level: Level,
        input: Option<&[f32]>,
        (size, decay): (f32, f32),
        ears: &mut [&mut [f32]; 2],
    ) {
        let known = self.tuning.filter(|tuning| (tuning.size, tuning.decay) == (size, decay));
        let to = known.unwrap_or_else(|| {
            Tuning::new(
                (size, decay),
                (&self.feedback, self.earlier_samples),
                &self.predelay,
                self.sample_rate,
            )
        });
        let from = self.tuning.replace(to).unwrap_or(to);
        let len = ears[0].len();
        if input.is_none() && !self.is_sounding() {
            self.clock += len as u64;
            return self.predelay.skip(len, to.wait);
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
                let [shared, own @ ..] = &outputs.0;
                for (ear, own) in ears.iter_mut().zip(own) {
                    let heard = shared.as_flattened().iter().zip(own.as_flattened());
                    for (sample, (shared, own)) in ear[batch.clone()].iter_mut().zip(heard) {
                        *sample += shared + own;
                    }
                }
            }
        });
        self.remaining = match input {
            Some(_) => 1.0,
            None => self.remaining - len as f32 / (self.tail(decay) + self.latency) as f32,
        };
        if !self.is_sounding() {
            self.silence();
        }
    }

    #[inline(always)]
    fn prefetch(&self, vectors_ahead: usize) {
        self.diffusers[0].prefetch(vectors_ahead);
        self.diffusers[1].prefetch(vectors_ahead);
        self.feedback.prefetch(vectors_ahead);
    }

    /// Darkens a `batch` of the input, and gives the first diffuser what has waited for the first
    /// reflections to pass.
    #[inline(always)]
    fn take_in<S: Simd>(
        &mut self,
        simd: S,
        input: Option<&[f32]>,
        batch: Range<usize>,
        change: Change,
    ) {
        let (vectors, len) = (self.spread.input(), batch.len());
        match input {
            Some(input) => vectors.as_flattened_mut()[..len].copy_from_slice(&input[batch.clone()]),
            None => vectors.as_flattened_mut()[..len].fill(0.0),
        }
        self.darkening.filter(simd, vectors, len);
        let samples = &mut vectors.as_flattened_mut()[..len];
        self.predelay.process(samples, change.to.wait);
        fade(samples, (change.input_gain(batch.start), change.input_gain(batch.end)));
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
        let mut angle = Complex64::cis(self.turn_step * self.clock as f64);
        for (run, start) in (0..batch.len()).step_by(LANES).enumerate() {
            let len = LANES.min(batch.len() - start);
            if batch.start + start + (FETCHED_AHEAD - 1) * LANES < change.len {
                self.prefetch(FETCHED_AHEAD);
            }
            let mut diffuse = self.spread.read(simd, start);
            lines::scatter(&mut diffuse, &SIGNS[0]);
            for (diffuser, signs) in self.diffusers.iter_mut().zip(&SIGNS[1..]) {
                diffuser.write(&diffuse);
                diffuse = diffuser.read(simd, 0);
                diffuser.advance(simd, len);
                lines::scatter(&mut diffuse, signs);
            }

            let [gains, earlier_gains] = change.gains(batch.start + start + len);
            let mut frames = self.feedback.read(simd, 0);
            let earlier = self.feedback.read(simd, self.earlier_samples);
            for (line, frame) in frames.iter_mut().enumerate() {
                *frame = earlier[line].mul_add(earlier_gains[line], *frame * gains[line]);
            }
            turn(&mut frames, angle, self.turn_step);
            angle *= self.run_turn;
            lines::scatter(&mut frames, &SIGNS[3]);
            for (frame, diffuse) in frames.iter_mut().zip(&diffuse) {
                *frame += *diffuse;
            }
            self.feedback.write(&frames);
            self.feedback.advance(simd, len);
            for (output, line) in outputs.0.iter_mut().zip([3, 6, 12]) {
                frames[line].store_array(&mut output[run]);
            }
        }
        self.spread.advance(batch.len());
        self.clock += batch.len() as u64;
    }
}

/// Rotates each pair of lines by its own multiple of an `angle`, which grows by `step` radians a sample.
#[inline(always)]
fn turn<S: Simd>(frames: &mut Frames<S>, angle: Complex64, step: f64) {
    let simd = frames[0].simd;
    let unit = ComplexLanes::new(
        ramp(simd, angle.re as f32, (-step * angle.im) as f32, 0),
        ramp(simd, angle.im as f32, (step * angle.re) as f32, 0),
    );
    let mut turn = unit;
    for [re, im] in frames.as_chunks_mut().0 {
        turn = turn * unit;
        ComplexLanes { re: *re, im: *im, .. } = ComplexLanes::new(*re, *im) * turn;
    }
}
