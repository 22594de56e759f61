//! The late reverberation: a predelay, three diffusers, and a feedback delay network.
//!
//! The diffusers make 4096 echoes of one, so the tail is dense from its start. In a diffuse field the
//! two ears hear long waves alike and short waves independently: so the ears share one output of the
//! network below 290 Hz, and each has its own above. The network's matrix turns slowly, which loses
//! no energy and leaves no mode standing long enough to ring.

use std::array::from_fn;

use super::lines::{self, Frames, LINES, Lines, signs};
use super::predelay::Predelay;
use crate::simd::{
    ComplexLanes, LANES, Lanes, Level, Simd, SimdBase, SimdFloat, dispatch, load_padded, ramp,
};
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
const TREBLE_HZ: f32 = 12_000.0;
/// How much faster than the stated decay the treble dies. Below it, this falls with the square of the
/// frequency.
const EXTRA_TREBLE_DECAY: f32 = 0.5;
/// Makes up for the energy that the missing top would have had.
const OUTPUT_GAIN: f32 = 1.05;

pub(crate) struct Late {
    sample_rate: f32,
    latency: usize,
    /// How much earlier each line is tapped a second time.
    earlier_samples: usize,
    predelay: Predelay,
    /// How far the matrix has turned, in radians.
    angle: f64,
    darkening: Biquad,
    diffusers: [Lines; 3],
    feedback: Lines,
    /// The shared low-pass, and each ear's high-pass.
    crossover: [Biquad; 3],
    /// `None` until the first sound.
    tuning: Option<Tuning>,
    /// The share of the tail that is still to come.
    remaining: f32,
}

/// What size and decay come to.
#[derive(Clone, Copy)]
struct Tuning {
    size: f32,
    decay: f32,
    wait: usize,
    /// Keeps the level the same for every decay.
    input_gain: f32,
    /// For each line, the gains on its output and on that a little earlier: a gentle low-pass.
    gains: [[f32; LINES]; 2],
}

impl Late {
    pub fn new(sample_rate: f64, latency: usize) -> Self {
        // Each line has its own share of the range, and an irregular place in it.
        let place = |line: usize, seed: usize| {
            (line as f64 + ((line + 17 * seed) as f64).powi(2).mul_add(0.754_877_666, 0.3).fract())
                / LINES as f64
        };
        let diffuser = |stage: usize| {
            Lines::new(
                from_fn(|line| DIFFUSER_SECONDS[stage] * place(line * 7 % LINES, stage)),
                sample_rate,
            )
        };
        let (shortest, longest) = LOOP_SECONDS;
        let high_pass = Biquad::high_pass(COHERENT_BELOW_HZ, sample_rate);

        Self {
            sample_rate: sample_rate as f32,
            latency,
            earlier_samples: (sample_rate / 48_000.0).round().max(1.0) as usize,
            predelay: Predelay::new(sample_rate as f32, latency),
            angle: 0.0,
            darkening: Biquad::low_pass(BRIGHTEST_HZ.min(0.45 * sample_rate), sample_rate),
            diffusers: [0, 1, 2].map(diffuser),
            feedback: Lines::new(
                from_fn(|line| shortest * (longest / shortest).powf(place(line, 3))),
                sample_rate,
            ),
            crossover: [Biquad::low_pass(COHERENT_BELOW_HZ, sample_rate), high_pass, high_pass],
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
        if self.tuning.take().is_some() {
            self.predelay.reset();
            self.angle = 0.0;
            self.diffusers.iter_mut().chain([&mut self.feedback]).for_each(Lines::clear);
            self.crossover.iter_mut().chain([&mut self.darkening]).for_each(Biquad::reset);
        }
        self.remaining = 0.0;
    }

    fn tuned(&self, size: f32, decay: f32) -> Tuning {
        let losses = self
            .feedback
            .delays
            .map(|delay| 0.001_f32.powf(delay as f32 / (decay * self.sample_rate)));
        // The low-pass has the power gain 1 - 4 b (1 - b) sin²(ω / 2).
        let hz = TREBLE_HZ.min(0.5 * self.sample_rate);
        let extra_decay = EXTRA_TREBLE_DECAY * (hz / TREBLE_HZ).powi(2);
        let half_turn = std::f32::consts::PI * hz * self.earlier_samples as f32 / self.sample_rate;
        let shares = losses.map(|loss| {
            let product = (1.0 - loss.powf(2.0 * extra_decay)) / half_turn.sin().powi(2);
            0.5 - 0.5 * (1.0 - product).max(0.0).sqrt()
        });
        let gains = [
            from_fn(|line| losses[line] * (1.0 - shares[line])),
            from_fn(|line| losses[line] * shares[line]),
        ];
        let kept = losses.iter().map(|loss| loss * loss).sum::<f32>() / LINES as f32;
        let wait = self.predelay.samples_for(size);
        Tuning { size, decay, wait, input_gain: OUTPUT_GAIN * (1.0 - kept).sqrt(), gains }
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
        if input.is_some() {
            self.remaining = 1.0;
        } else if !self.is_sounding() {
            return;
        }
        let known = self.tuning.filter(|tuning| (tuning.size, tuning.decay) == (size, decay));
        let to = known.unwrap_or_else(|| self.tuned(size, decay));
        let from = self.tuning.replace(to).unwrap_or(to);
        let len = ears[0].len();
        self.feedback.prefetch(len);
        dispatch!(level, simd => {
            for start in (0..len).step_by(LANES) {
                let run = start..len.min(start + LANES);
                let fade = |index: usize| (start + index + 1) as f32 / len as f32;
                let delayed = self.wait(input.map(|input| &input[run.clone()]), run.len(), [&from, &to], fade);
                let frames = self.circulate(simd, load_padded(simd, &delayed), run.len(), [&from, &to], fade(run.len() - 1));
                let (low, left, right) = (frames[3].to_array(), frames[6].to_array(), frames[12].to_array());
                let mut crossover = self.crossover;
                for (index, time) in run.enumerate() {
                    let shared = crossover[0].tick(low[index]);
                    ears[0][time] += shared + crossover[1].tick(left[index]);
                    ears[1][time] += shared + crossover[2].tick(right[index]);
                }
                self.crossover = crossover;
            }
        });
        if input.is_none() {
            self.remaining -= len as f32 / (self.tail(decay) + self.latency) as f32;
            if !self.is_sounding() {
                self.reset();
            }
        }
    }

    /// The next `len` samples that have waited for the first reflections to pass.
    #[inline(always)]
    fn wait(
        &mut self,
        input: Option<&[f32]>,
        len: usize,
        [from, to]: [&Tuning; 2],
        fade: impl Fn(usize) -> f32,
    ) -> [f32; LANES] {
        let mut delayed = [0.0; LANES];
        for (index, delayed) in delayed[..len].iter_mut().enumerate() {
            let dark = self.darkening.tick(input.map_or(0.0, |input| input[index]));
            let gain = from.input_gain + fade(index) * (to.input_gain - from.input_gain);
            *delayed = gain * self.predelay.tick(dark, to.wait);
        }
        delayed
    }

    /// Rotates each pair of lines by an angle of its own, which grows steadily over the `len` samples.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, frames: &mut Frames<S>, len: usize) {
        let step = std::f64::consts::TAU * TURNS_A_SECOND / f64::from(self.sample_rate);
        let (sin, cos) = self.angle.sin_cos();
        self.angle += step * len as f64;
        let unit = ComplexLanes {
            re: ramp(simd, cos as f32, (-step * sin) as f32, 0),
            im: ramp(simd, sin as f32, (step * cos) as f32, 0),
        };
        let mut turn = unit;
        for [re, im] in frames.as_chunks_mut().0 {
            turn = turn * unit;
            ComplexLanes { re: *re, im: *im } = ComplexLanes { re: *re, im: *im } * turn;
        }
    }

    #[inline(always)]
    fn circulate<S: Simd>(
        &mut self,
        simd: S,
        input: Lanes<S>,
        len: usize,
        [from, to]: [&Tuning; 2],
        fade: f32,
    ) -> Frames<S> {
        let mut diffuse = [input; LINES];
        for (diffuser, signs) in self.diffusers.iter_mut().zip(&SIGNS) {
            diffuser.write(&diffuse, len);
            diffuse = diffuser.read(simd, len);
            lines::scatter(&mut diffuse, signs);
        }
        let gains = |tap: usize| -> [f32; LINES] {
            from_fn(|line| {
                from.gains[tap][line] + fade * (to.gains[tap][line] - from.gains[tap][line])
            })
        };
        let (gains, earlier_gains) = (gains(0), gains(1));
        let mut frames = self.feedback.read(simd, 0);
        let earlier = self.feedback.read(simd, self.earlier_samples);
        for (line, frame) in frames.iter_mut().enumerate() {
            *frame = earlier[line].mul_add(earlier_gains[line], *frame * gains[line]);
        }
        self.turn(simd, &mut frames, len);
        lines::scatter(&mut frames, &SIGNS[3]);
        for (frame, diffuse) in frames.iter_mut().zip(&diffuse) {
            *frame += *diffuse;
        }
        self.feedback.write(&frames, len);
        frames
    }
}
