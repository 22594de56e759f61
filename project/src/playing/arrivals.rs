//! Delays a measure of energy by a time of flight, so that it is counted when the sound arrives.

/// The ring covers 160 ms, which is more than the flight from the greatest distance.
const SLOTS: usize = 64;
const SLOT_SECONDS: f64 = 0.0025;

pub struct Arrivals {
    /// A ring buffer of the energy that is due in each slot of time.
    due: [f64; SLOTS],
    seconds: f64,
}

impl Default for Arrivals {
    fn default() -> Self {
        Self { due: [0.0; SLOTS], seconds: 0.0 }
    }
}

impl Arrivals {
    /// Sends off the `energy` of a step of `step_seconds`. Returns the energy that arrives in that step.
    pub fn pass(&mut self, energy: f64, step_seconds: f64, flight_seconds: f64) -> f64 {
        let slot_at = |seconds: f64| (seconds / SLOT_SECONDS) as u64;
        let first = slot_at(self.seconds);
        self.seconds += step_seconds;
        let now = slot_at(self.seconds);
        let mut take = |slot: u64| std::mem::take(&mut self.due[slot as usize % SLOTS]);
        let arrived: f64 = (first..now).map(&mut take).sum();
        let slot = now + slot_at(flight_seconds).min(SLOTS as u64 - 1);
        self.due[slot as usize % SLOTS] += energy;
        arrived + std::mem::take(&mut self.due[now as usize % SLOTS])
    }
}
