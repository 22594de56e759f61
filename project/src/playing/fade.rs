//! A switch that fades between off and on, so that it does not click.

pub const FADE_SECONDS: f64 = 0.02;

pub struct Fade {
    /// From 0 for off to 1 for on. `None` until the first sample, which does not fade.
    amount: Option<f32>,
    per_sample: f32,
}

impl Fade {
    pub fn new(sample_rate: f64) -> Self {
        Self { amount: None, per_sample: 1.0 / (FADE_SECONDS * sample_rate).max(1.0) as f32 }
    }

    /// Makes the next sample jump to its target.
    pub fn reset(&mut self) {
        self.amount = None;
    }

    pub fn turn_off_at_once(&mut self) {
        self.amount = Some(0.0);
    }

    pub fn has_started(&self) -> bool {
        self.amount.is_some()
    }

    pub fn is_heard(&self) -> bool {
        self.amount.is_some_and(|amount| amount > 0.0)
    }

    /// Moves on by one sample, and mixes a frame of the sound for `off` with a frame of the sound for `on`.
    #[inline]
    pub fn mix(&mut self, is_on: bool, off: [f32; 2], on: [f32; 2]) -> [f32; 2] {
        let step = if is_on { self.per_sample } else { -self.per_sample };
        let amount = self.amount.map_or(is_on.into(), |amount| (amount + step).clamp(0.0, 1.0));
        match *self.amount.insert(amount) {
            0.0 => off,
            1.0 => on,
            _ => [0, 1].map(|side| off[side] + amount * (on[side] - off[side])),
        }
    }
}

/// The sample at `index`, or silence if the sample is missing, not a number or absurdly loud.
#[inline]
pub fn sane_sample(channel: &[f32], index: usize) -> f32 {
    channel.get(index).copied().filter(|sample| sample.abs() < 1e12).unwrap_or(0.0)
}
