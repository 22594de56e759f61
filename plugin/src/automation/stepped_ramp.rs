//! Keeps a ramp on time that the host sends as small steps, as CLAP hosts must.
//!
//! A part ends anywhere between two steps, so the last step's value is late by a varying number of samples. In a
//! distance, the Doppler effect would turn that jitter into pitch. So the ramp is carried on from its last step.

/// Steps that are further apart, in samples, are not one ramp.
const LONGEST_SPACING: u64 = 256;

#[derive(Default)]
pub struct SteppedRamp {
    /// The samples and values of the last three steps, the newest last.
    steps: [Option<(u64, f32)>; 3],
}

impl SteppedRamp {
    /// Takes the lane's next step.
    pub fn add(&mut self, sample: u64, value: f32) {
        self.steps = [self.steps[1], self.steps[2], Some((sample, value))];
    }

    /// How far the ramp has gone past its last step at `sample`. `None` unless the steps are a ramp, or once the next
    /// step is overdue.
    pub fn lead_at(&self, sample: u64) -> Option<f32> {
        let [Some(first), Some(second), Some(third)] = self.steps else { return None };
        let (spacing, since) = ((second.0 - first.0).max(third.0 - second.0), sample - third.0);
        let is_ramp = spacing <= LONGEST_SPACING && (second.1 > first.1) == (third.1 > second.1);
        (is_ramp && since < spacing)
            .then(|| (third.1 - first.1) * since as f32 / (third.0 - first.0) as f32)
    }
}
