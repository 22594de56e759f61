//! What a room's settings come to in the late reverberation.

use super::Room;
use super::feedback::{Feedback, Losses};
use super::lines::{LINES, Lines};
use super::predelay::Predelay;

/// Makes up for the energy that the missing top would have had.
const OUTPUT_GAIN: f32 = 1.09;

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    pub room: Room,
    /// In samples.
    pub wait: usize,
    /// Keeps the level the same for every decay.
    input_gain: f32,
    losses: Losses,
    /// For each line of three diffusers. Longer delays are quieter, by the room's decay, so that each burst of echoes
    /// decays as the whole tail does.
    diffuser_gains: [[f32; LINES]; 3],
}

impl Tuning {
    pub fn new(
        room: Room,
        feedback: &Feedback,
        diffusers: &[Lines; 3],
        predelay: &Predelay,
        sample_rate: f32,
    ) -> Self {
        let mut diffuser_gains = diffusers.each_ref().map(|lines| {
            lines.delays.map(|delay| 0.001_f32.powf(delay as f32 / (room.decay * sample_rate)))
        });
        let powers = diffuser_gains
            .map(|gains| gains.iter().map(|gain| gain * gain).sum::<f32>() / LINES as f32);
        // All sound goes through the first two diffusers, so they keep its power.
        for (gains, power) in diffuser_gains.iter_mut().zip(powers).take(2) {
            *gains = gains.map(|gain| gain / power.sqrt());
        }
        let (losses, energy) = feedback.losses(room, powers[2]);
        let wait = predelay.samples_for(room.size, room.pre_delay_ms);
        Self { room, wait, input_gain: OUTPUT_GAIN / energy.sqrt(), losses, diffuser_gains }
    }
}

/// A straight line from one tuning to the next, over `len` samples.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub from: &'a Tuning,
    pub to: &'a Tuning,
    pub len: usize,
}

impl<'a> Change<'a> {
    #[inline(always)]
    fn after(self, samples: usize, from: f32, to: f32) -> f32 {
        from + samples as f32 / self.len as f32 * (to - from)
    }

    #[inline(always)]
    pub fn input_gain(self, samples: usize) -> f32 {
        self.after(samples, self.from.input_gain, self.to.input_gain)
    }

    /// The `signs` of a `diffuser`'s lines, times their gains.
    #[inline(always)]
    pub fn weighted(self, samples: usize, diffuser: usize, signs: &[f32; LINES]) -> [f32; LINES] {
        let (from, to) = (&self.from.diffuser_gains[diffuser], &self.to.diffuser_gains[diffuser]);
        std::array::from_fn(|line| signs[line] * self.after(samples, from[line], to[line]))
    }

    /// The losses after so many `samples`. If they change, they are worked out in `scratch`.
    #[inline(always)]
    pub fn losses(self, samples: usize, scratch: &'a mut Option<Losses>) -> &'a Losses {
        let (from, to) = (self.from, self.to);
        if (from.room.decay, from.room.damping) == (to.room.decay, to.room.damping) {
            return &to.losses;
        }
        let losses = scratch.insert(to.losses);
        let Losses { entry_gains, taps, counts } = losses;
        for (gain, from) in entry_gains.iter_mut().zip(from.losses.entry_gains) {
            *gain = self.after(samples, from, *gain);
        }
        for (tap, &from) in taps.as_flattened_mut().iter_mut().zip(from.losses.taps.as_flattened())
        {
            *tap = self.after(samples, from, *tap);
        }
        counts
            .iter_mut()
            .zip(from.losses.counts)
            .for_each(|(count, from)| *count = from.max(*count));
        losses
    }
}
