//! Makes six copies of a signal that are unlike the signal and unlike each other in each third of an octave.
//!
//! Each copy passes a delay and six second-order all-pass filters. The delays alone part the copies in the treble.
//! Lower bands are narrower and need more delay, which the filters add there without smearing the treble.

use std::f64::consts::TAU;

pub const COPIES: usize = 6;
const SECTIONS: usize = 6;

/// Each copy's delay in milliseconds, and the frequencies of its filters. A random search chose them, with delays of up
/// to 10.5 ms, for the least error in tone over the built-in heads and 280 random places with wide extents.
const FILTERS: [(f64, [f64; SECTIONS]); COPIES] = [
    (1.48, [200.0, 350.0, 540.0, 730.0, 880.0, 1470.0]),
    (8.6, [150.0, 250.0, 350.0, 440.0, 1150.0, 2160.0]),
    (10.5, [220.0, 260.0, 520.0, 860.0, 1130.0, 2000.0]),
    (5.72, [190.0, 250.0, 450.0, 2000.0, 3000.0, 3000.0]),
    (2.32, [280.0, 500.0, 710.0, 1490.0, 1950.0, 2800.0]),
    (4.47, [160.0, 240.0, 520.0, 1360.0, 1380.0, 1840.0]),
];
const Q: f64 = 4.0;
/// A filter whose state is below this has rung out.
const SILENCE: f64 = 1e-12;

pub struct Decorrelator {
    delays: [usize; COPIES],
    /// The input for as far back as the longest delay, oldest first.
    history: Vec<f32>,
    sections: [Section; SECTIONS],
}

/// One all-pass filter for each copy: (a₂ + a₁z⁻¹ + z⁻²) / (1 + a₁z⁻¹ + a₂z⁻²).
struct Section {
    a1: [f64; COPIES],
    a2: [f64; COPIES],
    states: [[f64; COPIES]; 2],
}

impl Decorrelator {
    pub fn new(sample_rate: f64) -> Self {
        let delays = FILTERS.map(|(ms, _)| (ms / 1000.0 * sample_rate).ceil() as usize);
        let section = |index: usize| {
            let angles = FILTERS.map(|(_, frequencies)| TAU * frequencies[index] / sample_rate);
            let a0 = |angle: f64| 1.0 + angle.sin() / (2.0 * Q);
            Section {
                a1: angles.map(|angle| -2.0 * angle.cos() / a0(angle)),
                a2: angles.map(|angle| 2.0 / a0(angle) - 1.0),
                states: Default::default(),
            }
        };
        let history = vec![0.0; delays.into_iter().max().unwrap_or(0)];
        Self { delays, history, sections: std::array::from_fn(section) }
    }

    /// Whether silence would give silence.
    pub fn is_at_rest(&self) -> bool {
        let mut states = self.sections.iter().flat_map(|section| section.states.as_flattened());
        states.all(|&state| state == 0.0) && self.history.iter().all(|&sample| sample == 0.0)
    }

    /// Calls `each` with the index of each sample of `input`, and the copies' samples there.
    pub fn process(&mut self, input: &[f32], mut each: impl FnMut(usize, [f32; COPIES])) {
        let start = self.history.len();
        self.history.extend(input);
        for index in 0..input.len() {
            let mut copies = self.delays.map(|delay| self.history[start + index - delay].into());
            self.sections.iter_mut().for_each(|section| section.filter(&mut copies));
            each(index, copies.map(|copy| copy as f32));
        }
        self.history.drain(..input.len());
        let states = self.sections.iter_mut().flat_map(|section| section.states.as_flattened_mut());
        states.filter(|state| state.abs() < SILENCE).for_each(|state| *state = 0.0);
    }
}

impl Section {
    fn filter(&mut self, copies: &mut [f64; COPIES]) {
        let [first, second] = &mut self.states;
        for (copy, sample) in copies.iter_mut().enumerate() {
            let output = self.a2[copy] * *sample + first[copy];
            first[copy] = self.a1[copy] * (*sample - output) + second[copy];
            second[copy] = *sample - self.a2[copy] * output;
            *sample = output;
        }
    }
}
