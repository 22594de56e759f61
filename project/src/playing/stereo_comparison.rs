//! Compare Stereo: plays a track's plain input in place of its rendered sound, at the same loudness.
//!
//! The track goes on rendering, and measures both sounds through the K-weighting of ITU-R BS.1770. The ratio of their
//! recent energies is the gain for the plain sound. Each track matches its own loudness, because the host's fader comes
//! after the plugin: so the balance of the mix stays as it is, whatever the distances and the room.
//!
//! A measure lags behind a source that moves. So what the source's gain and distance do to its level is worked out and
//! followed at once, and only the rest is measured.

use std::f64::consts::PI;

use earfield_dsp::{Renderer, Room, Source};

use super::arrivals::Arrivals;
use super::fade::{Fade, sane_sample};
use crate::controls::factor;

/// The time constant with which old sound is forgotten.
const MEMORY_SECONDS: f64 = 2.0;
/// The time constant with which a change of level makes old sound be forgotten sooner.
const SETTLING_SECONDS: f64 = 0.15;
/// The energies and the gain's target are updated after at most this many samples.
const STEP_SAMPLES: usize = 256;
/// Input below this share of its recent power is a pause. In a pause the reverb is counted and nothing is forgotten.
const PAUSE_SHARE: f64 = 0.01;
/// More than the nearest source in the loudest measured room gains over its expected level.
const HIGHEST_RATIO: f64 = 32.0;
const GLIDE_SECONDS: f64 = 0.01;
const METRES_A_SECOND: f32 = 343.0;

pub struct StereoComparison {
    weighting: KWeighting,
    /// The recent energies of the plain sound at its expected level, and of the rendered sound.
    plain_energy: f64,
    rendered_energy: f64,
    /// The level that the energies stand for. It follows the expected level, except in a pause.
    measured_level: f64,
    arrivals: Arrivals,
    sample_rate: f64,
    /// The input's recent mean power, by which a pause is known.
    input_power: f64,
    gain: f32,
    glide_per_sample: f32,
    switch: Fade,
}

impl StereoComparison {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            weighting: KWeighting::new(sample_rate),
            plain_energy: 0.0,
            rendered_energy: 0.0,
            measured_level: 1.0,
            arrivals: Arrivals::default(),
            sample_rate,
            input_power: 0.0,
            gain: 0.0,
            glide_per_sample: (1.0 / (GLIDE_SECONDS * sample_rate)).min(1.0) as f32,
            switch: Fade::new(sample_rate),
        }
    }

    /// The energies are kept, so that the loudness is right as soon as the song plays again.
    pub fn reset(&mut self) {
        (self.weighting.states, self.arrivals) = Default::default();
        self.switch.reset();
    }

    /// Ends the comparison with no fade, and forgets what was measured.
    pub fn stop(&mut self) {
        self.switch.turn_off_at_once();
        self.arrivals = Arrivals::default();
        (self.plain_energy, self.rendered_energy, self.input_power) = (0.0, 0.0, 0.0);
    }

    pub fn is_heard(&self) -> bool {
        self.switch.is_heard()
    }

    /// Measures a block of `source`, which has been rendered into `ears`. If `is_on`, replaces `ears` with the `inputs`.
    pub fn process(
        &mut self,
        is_on: bool,
        (source, room): (&Source, Option<Room>),
        inputs: &[&[f32]],
        ears: [&mut [f32]; 2],
    ) {
        // A mono track goes to both sides.
        let sides = [inputs.first(), inputs.last()].map(|side| side.copied().unwrap_or_default());
        let plain_at = |index| sides.map(|side| sane_sample(side, index));
        let (nearest, furthest) = Renderer::DISTANCES.into_inner();
        let ([left, right], metres) =
            (ears, source.place.seen_from([0.0; 3]).1.max(nearest).min(furthest));
        let level = expected_level(source, metres, room);
        let flight_seconds = f64::from(source.doppler * metres / METRES_A_SECOND);
        for start in (0..left.len()).step_by(STEP_SAMPLES) {
            let step = start..left.len().min(start + STEP_SAMPLES);
            let [plain_left, plain_right, rendered_left, rendered_right] =
                self.weighting.energies(step.clone().map(|index| {
                    let plain = plain_at(index);
                    [plain[0], plain[1], sane_sample(left, index), sane_sample(right, index)]
                }));
            let seconds = step.len() as f64 / self.sample_rate;
            let arrived = self.arrivals.pass(plain_left + plain_right, seconds, flight_seconds);
            let energies = [arrived, rendered_left + rendered_right];
            let target = self.matching_gain(energies, seconds, source.gain.into(), level);
            if !self.switch.is_heard() {
                self.gain = target;
                if !is_on {
                    self.switch.turn_off_at_once();
                    continue;
                }
            }
            for index in step {
                let rest = target - self.gain;
                self.gain = if rest.abs() < 1e-7 {
                    target
                } else {
                    self.gain + self.glide_per_sample * rest
                };
                let plain = plain_at(index).map(|sample| self.gain * sample);
                [left[index], right[index]] =
                    self.switch.mix(is_on, [left[index], right[index]], plain);
            }
        }
    }

    /// Takes in the energies of a step of so many `seconds`, and returns the gain that makes the input as loud as the
    /// rendered sound. The source's own `gain` and its expected `level` are known, and so are followed at once.
    fn matching_gain(
        &mut self,
        [input, rendered]: [f64; 2],
        seconds: f64,
        gain: f64,
        level: f64,
    ) -> f32 {
        let kept = (-seconds / MEMORY_SECONDS).exp();
        if self.plain_energy == 0.0 {
            self.measured_level = level;
        }
        let power = input / seconds;
        self.input_power = power + kept * (self.input_power - power);
        if gain != 0.0 && power > PAUSE_SHARE * self.input_power {
            // What was measured at a higher level would outweigh what follows, and says little about it.
            // The renderer glides to a new distance, so the forgetting goes on for a while.
            let change =
                (level / self.measured_level).powf(1.0 - (-seconds / SETTLING_SECONDS).exp());
            self.measured_level *= change;
            let kept = kept * change.min(1.0).powi(4);
            self.plain_energy *= kept;
            self.rendered_energy *= kept;
        }
        self.plain_energy += input * (gain * level).powi(2);
        self.rendered_energy += rendered;
        let ratio = match self.plain_energy > 0.0 {
            true => (self.rendered_energy / self.plain_energy).sqrt().min(HIGHEST_RATIO),
            false => 1.0,
        };
        (gain * level * ratio) as f32
    }
}

/// Roughly the factor by which a distance of so many `metres` and the `room` change the level of `source`.
fn expected_level(source: &Source, metres: f32, room: Option<Room>) -> f64 {
    let roll_off = metres.max(1.0).powf(1.0 - source.roll_off_db / 6.0);
    let reverb = room.map_or(0.0, |room| source.room_send * factor(room.level_db.into()));
    // Close to the head the level rises more slowly.
    (roll_off / metres.max(0.3)).hypot(reverb * roll_off.min(1.0)).into()
}

/// The two filters of BS.1770, a high shelf and a high-pass, on four channels at once.
struct KWeighting {
    /// For each filter: b0, b1, b2, a1 and a2.
    coefficients: [[f64; 5]; 2],
    /// For each filter, the two states of each channel.
    states: [[[f64; 4]; 2]; 2],
}

impl KWeighting {
    /// The standard gives coefficients at 48 kHz. These analogue prototypes have the same at that rate.
    fn new(sample_rate: f64) -> Self {
        let design = |hz: f64, q: f64, [high, band, low]: [f64; 3]| {
            let k = (PI * (hz / sample_rate).min(0.45)).tan();
            let b = [1.0, -1.0].map(|sign| high + sign * band * k / q + low * k * k);
            let a = [1.0, -1.0].map(|sign| 1.0 + sign * k / q + k * k);
            [b[0], 2.0 * (low * k * k - high), b[1], 2.0 * (k * k - 1.0), a[1]].map(|it| it / a[0])
        };
        let shelf = 10.0_f64.powf(4.0 / 20.0);
        let coefficients = [
            design(1682.0, 0.7072, [shelf, shelf.sqrt(), 1.0]),
            design(38.135, 0.5003, [1.0, 0.0, 0.0]),
        ];
        Self { coefficients, states: Default::default() }
    }

    /// Filters `frames`, and returns each channel's energy.
    #[inline]
    fn energies(&mut self, frames: impl Iterator<Item = [f32; 4]>) -> [f64; 4] {
        let mut energies = [0.0; 4];
        for frame in frames {
            let mut frame = frame.map(f64::from);
            for ([b0, b1, b2, a1, a2], [first, second]) in
                self.coefficients.iter().zip(&mut self.states)
            {
                for (channel, sample) in frame.iter_mut().enumerate() {
                    let input = *sample;
                    *sample = b0 * input + first[channel];
                    first[channel] = b1 * input - a1 * *sample + second[channel];
                    second[channel] = b2 * input - a2 * *sample;
                }
            }
            energies.iter_mut().zip(frame).for_each(|(energy, sample)| *energy += sample * sample);
        }
        // Denormal numbers are slow.
        for state in self.states.as_flattened_mut().as_flattened_mut() {
            *state = if state.abs() < 1e-20 { 0.0 } else { *state };
        }
        energies
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weighting_has_the_standards_coefficients_at_48_khz() {
        let [shelf, high_pass] = KWeighting::new(48_000.0).coefficients;
        let standard =
            [1.535_125, -2.691_696, 1.198_393, -1.690_659, 0.732_481, -1.990_047, 0.990_072];
        let own = shelf.iter().chain(&high_pass[3..]);
        assert!(own.zip(standard).all(|(own, standard)| (own - standard).abs() < 2e-4));
    }
}
