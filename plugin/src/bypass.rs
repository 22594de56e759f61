//! Bypass: a fade to the plain stereo sum of all buses, so that no track goes missing.

const FADE_SECONDS: f32 = 0.02;

pub struct Bypass {
    /// 0 for the rendered sound, 1 for the plain. `None` until the first block, which does not fade.
    amount: Option<f32>,
    per_sample: f32,
}

impl Bypass {
    pub fn new(sample_rate: f32) -> Self {
        Self { amount: None, per_sample: 1.0 / (FADE_SECONDS * sample_rate) }
    }

    pub fn reset(&mut self) {
        self.amount = None;
    }

    /// Fades `ears` towards or away from the sum of `channels`, which are left and right in turn.
    pub fn apply(&mut self, is_on: bool, channels: &[&[f32]], ears: [&mut [f32]; 2]) {
        let start = self.amount.unwrap_or(f32::from(is_on));
        let slope = if is_on { self.per_sample } else { -self.per_sample };
        let amount_at = |sample: usize| (start + slope * sample as f32).clamp(0.0, 1.0);
        self.amount = Some(amount_at(ears[0].len()));
        if start == 0.0 && !is_on {
            return;
        }
        for (side, ear) in ears.into_iter().enumerate() {
            for (index, sample) in ear.iter_mut().enumerate() {
                *sample *= 1.0 - amount_at(index + 1);
            }
            // A mono input goes to both sides.
            for channel in channels.iter().skip(side % channels.len()).step_by(2) {
                for (index, (sample, &plain)) in ear.iter_mut().zip(*channel).enumerate() {
                    *sample += if plain.abs() < 1e12 { plain * amount_at(index + 1) } else { 0.0 };
                }
            }
        }
    }
}
