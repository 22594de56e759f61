//! What the engines make of one direction, for the paths that must match them.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::Head;
use crate::Direction;
use crate::engine::delay::LEAD_SAMPLES;

/// Where the bass's level is taken, and its delay.
const BASS_HZ: [f32; 2] = [100.0, 200.0];

impl Head {
    /// The samples that each ear waits before its filter: `of_model`, or of the measurements.
    pub(super) fn ear_delays(&self, of_model: bool, direction: Direction) -> [f32; 2] {
        let modelled = self.model.as_ref().map(|model| (&model.grid, &model.ear_delays));
        let measured = self
            .convolvable
            .as_ref()
            .and_then(|head| Some((&head.filters.grid, head.filters.ear_delays.as_ref()?)));
        let Some((grid, delays)) = (if of_model { modelled } else { measured }) else {
            return [0.0; 2];
        };
        [0, 1].map(|ear| grid.neighbours(direction).blend(|index| delays[index][ear]))
    }

    /// The gain and the delay in samples that let bass go past an engine, and still add up with what goes through.
    /// The delay is halfway between the earliest ear's and the latest's. Raw mode has no such path.
    pub(crate) fn bass_path(&self, of_model: bool) -> Option<(f32, usize)> {
        if self.plays_as_measured() {
            return (!self.is_raw()).then_some((1.0, 0));
        }
        let [ahead, side] = [Direction::default(), Direction::new(90.0, 0.0)];
        let power: f32 =
            self.at_frequency(of_model, ahead, BASS_HZ[0]).iter().map(Complex32::norm_sqr).sum();
        let radians_a_sample = TAU * BASS_HZ[1] / self.sample_rate as f32;
        let lags =
            self.at_frequency(of_model, side, BASS_HZ[1]).map(|ear| -ear.arg() / radians_a_sample);
        let delay = lags.into_iter().chain(self.ear_delays(of_model, side)).sum::<f32>() / 2.0;
        Some(((power / 2.0).sqrt(), (LEAD_SAMPLES as f32 + delay).round() as usize))
    }

    /// Both ears' filters at one frequency, without their delays.
    fn at_frequency(&self, of_model: bool, direction: Direction, hz: f32) -> [Complex32; 2] {
        match (&self.model, &self.convolvable) {
            (Some(model), _) if of_model => [0, 1].map(|ear| model.response(direction, ear)(hz)),
            (_, Some(head)) => head.filters.blended(direction).map(|taps| self.response(&taps, hz)),
            _ => [Complex32::ONE; 2],
        }
    }
}
