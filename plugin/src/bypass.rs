//! Bypass: a fade to the plain stereo sum of all buses, so that no track goes missing. The sum is as
//! late as the engine, because the host goes on compensating for that.

const FADE_SECONDS: f32 = 0.02;

pub struct Bypass {
    /// 0 for the rendered sound, 1 for the plain. `None` until the first block, which does not fade.
    amount: Option<f32>,
    per_sample: f32,
    /// For each side, a ring of the plain sum still to come, already faded. It is zero where played.
    rings: [Vec<f32>; 2],
    /// The same for the fade itself.
    amounts: Vec<f32>,
    position: usize,
    /// For how many more samples the rings hold anything.
    pending_samples: usize,
}

impl Bypass {
    /// `reach` is the longest latency and the longest block together.
    pub fn new(sample_rate: f32, reach: usize) -> Self {
        let ring = || vec![0.0; reach.next_power_of_two()];
        Self {
            amount: None,
            per_sample: 1.0 / (FADE_SECONDS * sample_rate).max(1.0),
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

    /// Fades `ears` towards or away from the sum of `channels`, which are left and right in turn.
    pub fn apply(
        &mut self,
        is_on: bool,
        latency: usize,
        channels: &[impl AsRef<[f32]>],
        mut ears: [&mut [f32]; 2],
    ) {
        let (len, mask) = (ears[0].len(), self.amounts.len() - 1);
        let start = self.amount.unwrap_or(f32::from(is_on));
        let slope = if is_on { self.per_sample } else { -self.per_sample };
        let amount_at = |sample: usize| (start + slope * sample as f32).clamp(0.0, 1.0);
        self.amount = Some(amount_at(len));

        if is_on || start > 0.0 {
            let due = |index: usize| (self.position + latency + index) & mask;
            (0..len).for_each(|index| self.amounts[due(index)] = amount_at(index + 1));
            for (side, ring) in self.rings.iter_mut().enumerate() {
                // A mono input goes to both sides.
                for channel in channels.iter().skip(side % channels.len()).step_by(2) {
                    for (index, &plain) in channel.as_ref().iter().take(len).enumerate() {
                        ring[due(index)] +=
                            if plain.abs() < 1e12 { plain * amount_at(index + 1) } else { 0.0 };
                    }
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
