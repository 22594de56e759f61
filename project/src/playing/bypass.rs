//! Bypass: a fade to a stereo downmix of all inputs, so that no track goes missing. The downmix is delayed by the
//! engine's latency, because the host still compensates for that latency.

use earfield_dsp::Source;

use super::downmix::{self, StereoGains};
use super::fade::{FADE_SECONDS, sane_sample};
use super::stream::Stream;

pub struct Bypass {
    /// Silences the downmix. A bypassed track still follows its Mute and the scene's Solo.
    pub is_muted: bool,
    /// 0 for the rendered sound, 1 for the downmix. `None` until the first block, which does not fade.
    amount: Option<f32>,
    per_sample: f32,
    /// Each channel's gains in the downmix. They glide to `target_gains` when the layout changes.
    gains: Vec<StereoGains>,
    target_gains: Vec<StereoGains>,
    /// For each side, a ring buffer of the delayed downmix, already faded. Samples are zeroed once played.
    rings: [Vec<f32>; 2],
    /// A ring buffer of the fade's `amount`, with the same delay.
    amounts: Vec<f32>,
    position: usize,
    /// For how many more samples the rings hold anything.
    pending_samples: usize,
}

impl Bypass {
    pub fn new(stream: Stream, longest_latency: usize) -> Self {
        let ring = || vec![0.0; (longest_latency + stream.longest_block).next_power_of_two()];
        Self {
            is_muted: false,
            amount: None,
            per_sample: 1.0 / (FADE_SECONDS * stream.sample_rate).max(1.0) as f32,
            gains: vec![[0.0; 2]; stream.channels],
            target_gains: vec![[0.0; 2]; stream.channels],
            rings: [ring(), ring()],
            amounts: ring(),
            position: 0,
            pending_samples: 0,
        }
    }

    pub fn reset(&mut self) {
        if std::mem::take(&mut self.pending_samples) > 0 {
            self.rings.iter_mut().chain([&mut self.amounts]).for_each(|ring| ring.fill(0.0));
        }
        self.amount = None;
    }

    /// Fades `ears` towards or away from the downmix of `channels`. `sources` gives each channel's kind.
    pub fn apply(
        &mut self,
        is_on: bool,
        latency: usize,
        sources: &[Source],
        channels: &[impl AsRef<[f32]>],
        mut ears: [&mut [f32]; 2],
    ) {
        let (len, mask) = (ears[0].len(), self.amounts.len() - 1);
        let was_heard = self.amount.is_some_and(|amount| amount > 0.0);
        let start = self.amount.unwrap_or(f32::from(is_on));
        let slope = if is_on { self.per_sample } else { -self.per_sample };
        let amount_at = |sample: usize| (start + slope * sample as f32).clamp(0.0, 1.0);
        self.amount = Some(amount_at(len));

        if is_on || start > 0.0 {
            match self.is_muted {
                true => self.target_gains.fill([0.0; 2]),
                false => downmix::fill(sources, &mut self.target_gains),
            }
            if !was_heard {
                self.gains.copy_from_slice(&self.target_gains);
            }
            let due = |index: usize| (self.position + latency + index) & mask;
            (0..len).for_each(|index| self.amounts[due(index)] = amount_at(index + 1));
            let gains = self.gains.iter_mut().zip(&self.target_gains);
            for (channel, (gains, targets)) in channels.iter().zip(gains) {
                for ((ring, gain), &target) in self.rings.iter_mut().zip(gains).zip(targets) {
                    let first = *gain;
                    if first == 0.0 && target == 0.0 {
                        continue;
                    }
                    let gain_at = |sample: usize| {
                        let step = self.per_sample * sample as f32;
                        target.max(first - step).min(first + step)
                    };
                    for index in 0..len.min(channel.as_ref().len()) {
                        let factor = gain_at(index + 1) * amount_at(index + 1);
                        ring[due(index)] += sane_sample(channel.as_ref(), index) * factor;
                    }
                    *gain = gain_at(len);
                }
            }
            self.pending_samples = self.pending_samples.max(latency + len);
        }
        for index in 0..len.min(self.pending_samples) {
            let now = (self.position + index) & mask;
            let amount = std::mem::take(&mut self.amounts[now]);
            for (ear, ring) in ears.iter_mut().zip(&mut self.rings) {
                ear[index] = ear[index] * (1.0 - amount) + std::mem::take(&mut ring[now]);
            }
        }
        self.pending_samples = self.pending_samples.saturating_sub(len);
        self.position = (self.position + len) & mask;
    }
}
