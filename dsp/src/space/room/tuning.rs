//! What a room's size and decay come to in the late reverberation.

use std::array::from_fn;

use super::lines::{LINES, Lines};
use super::predelay::Predelay;

const TREBLE_HZ: f32 = 12_000.0;
/// How much faster than the stated decay the treble dies. Below it, this falls with the square of the
/// frequency.
const EXTRA_TREBLE_DECAY: f32 = 0.5;
/// Makes up for the energy that the missing top would have had.
const OUTPUT_GAIN: f32 = 1.05;

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    pub size: f32,
    pub decay: f32,
    pub wait: usize,
    /// Keeps the level the same for every decay.
    input_gain: f32,
    /// For each line, the gains on its output and on that a little earlier: a gentle low-pass.
    gains: [[f32; LINES]; 2],
}

impl Tuning {
    /// For `feedback` lines that are tapped a second time, `earlier_samples` further back.
    pub fn new(
        (size, decay): (f32, f32),
        (feedback, earlier_samples): (&Lines, usize),
        predelay: &Predelay,
        sample_rate: f32,
    ) -> Self {
        let losses =
            feedback.delays.map(|delay| 0.001_f32.powf(delay as f32 / (decay * sample_rate)));
        // The low-pass has the power gain 1 - 4 b (1 - b) sin²(ω / 2).
        let hz = TREBLE_HZ.min(0.5 * sample_rate);
        let extra_decay = EXTRA_TREBLE_DECAY * (hz / TREBLE_HZ).powi(2);
        let half_turn = std::f32::consts::PI * hz * earlier_samples as f32 / sample_rate;
        let shares = losses.map(|loss| {
            let product = (1.0 - loss.powf(2.0 * extra_decay)) / half_turn.sin().powi(2);
            0.5 - 0.5 * (1.0 - product).max(0.0).sqrt()
        });
        let gains = [
            from_fn(|line| losses[line] * (1.0 - shares[line])),
            from_fn(|line| losses[line] * shares[line]),
        ];
        let kept = losses.iter().map(|loss| loss * loss).sum::<f32>() / LINES as f32;
        let wait = predelay.samples_for(size);
        Self { size, decay, wait, input_gain: OUTPUT_GAIN * (1.0 - kept).sqrt(), gains }
    }
}

/// A straight line from one tuning to the next, over `len` samples.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub from: &'a Tuning,
    pub to: &'a Tuning,
    pub len: usize,
}

impl Change<'_> {
    #[inline(always)]
    fn after(self, samples: usize, from: f32, to: f32) -> f32 {
        from + samples as f32 / self.len as f32 * (to - from)
    }

    #[inline(always)]
    pub fn input_gain(self, samples: usize) -> f32 {
        self.after(samples, self.from.input_gain, self.to.input_gain)
    }

    #[inline(always)]
    pub fn gains(self, samples: usize) -> [[f32; LINES]; 2] {
        let mut gains = self.to.gains;
        if self.from.decay != self.to.decay {
            let from = self.from.gains.as_flattened();
            for (gain, &from) in gains.as_flattened_mut().iter_mut().zip(from) {
                *gain = self.after(samples, from, *gain);
            }
        }
        gains
    }
}
