//! Smooths the distances from a slow or jittery sender: a chain of equal one-pole low-passes, which never overshoots.

use super::curve::{Knot, Update};

const STAGES: usize = 4;
/// The range of each stage's time constant in seconds, which is twice the sender's longest pause.
const TIME_CONSTANTS: (f64, f64) = (0.005, 0.025);
const LONGEST_LEAD_METRES: f64 = 0.5;
/// In metres a second: 1.5 cents.
const LEAD_DECAY: f64 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct LowPass {
    /// In metres, the output last.
    stages: [f64; STAGES],
    time_constant: f64,
    /// Added to the input, and dying away. A low-pass that starts in mid-motion would otherwise have to slow down to
    /// build up its lag, and that would be heard as a dip in pitch.
    lead_metres: f64,
}

impl LowPass {
    /// One that goes on from `start`, for a sender that pauses for so many seconds.
    pub fn new(start: Knot, pause_seconds: f64) -> Self {
        let time_constant = (2.0 * pause_seconds).clamp(TIME_CONSTANTS.0, TIME_CONSTANTS.1);
        let lead_metres = (start.speed * time_constant * STAGES as f64)
            .clamp(-LONGEST_LEAD_METRES, LONGEST_LEAD_METRES);
        let stage =
            |number| start.metres + lead_metres * (STAGES - 1 - number) as f64 / STAGES as f64;
        Self { stages: std::array::from_fn(stage), time_constant, lead_metres }
    }

    /// The time constant only grows, since lag that is given back is heard as pitch.
    pub fn allow_for(&mut self, pause_seconds: f64) {
        self.time_constant = (2.0 * pause_seconds).clamp(self.time_constant, TIME_CONSTANTS.1);
    }

    /// Runs for the `interval` in seconds that ends with `update`. This is the exact solution for a constant input, so
    /// blocks may have any length.
    pub fn advance(&mut self, interval: f64, update: Update) -> Knot {
        self.lead_metres -= self.lead_metres.clamp(-LEAD_DECAY * interval, LEAD_DECAY * interval);
        let (input, time) = (update.metres + self.lead_metres, interval / self.time_constant);
        let (before, decay) = (self.stages.map(|stage| stage - input), (-time).exp());
        for (number, stage) in self.stages.iter_mut().enumerate() {
            let add = |sum: f64, (earlier, rest): (usize, &f64)| {
                rest + sum * time / (number + 1 - earlier) as f64
            };
            *stage = input + decay * before[..=number].iter().enumerate().fold(0.0, add);
        }
        let [.., feeding, last] = self.stages;
        Knot {
            seconds: update.seconds,
            metres: last.max(0.0),
            speed: (feeding - last) / self.time_constant,
        }
    }
}
