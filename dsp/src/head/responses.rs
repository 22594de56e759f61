//! What the engines make of one direction, for the paths that must match them.

use std::f32::consts::TAU;
use std::sync::Arc;

use num_complex::Complex32;

use super::Head;
use crate::Direction;
use crate::engine::delay::LEAD_SAMPLES;
use crate::space::HeadBass;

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

    /// The bass `of_model` or of the measurements. Raw mode has no path past its engine.
    pub(crate) fn bass(&self, of_model: bool) -> Option<Arc<HeadBass>> {
        let measure = || {
            let side = Direction::new(90.0, 0.0);
            let (filters, waits) =
                (self.at_frequency(of_model, side, BASS_HZ[1]), self.ear_delays(of_model, side));
            let radians_a_sample = TAU * BASS_HZ[1] / self.sample_rate as f32;
            let delays = [0, 1].map(|ear| {
                LEAD_SAMPLES as f32 + waits[ear] - filters[ear].arg() / radians_a_sample
            });
            Arc::new(HeadBass::new(delays, |direction| {
                let [left, right] = self.at_frequency(of_model, direction, BASS_HZ[0]);
                ((left.norm_sqr() + right.norm_sqr()) / 2.0).sqrt()
            }))
        };
        (!self.is_raw())
            .then(|| Arc::clone(self.tables[usize::from(of_model)].bass.get_or_init(measure)))
    }

    /// Both ears' filters at one frequency, without their delays. A measured room counts as flat.
    fn at_frequency(&self, of_model: bool, direction: Direction, hz: f32) -> [Complex32; 2] {
        match (&self.model, &self.convolvable) {
            (Some(model), _) if of_model => [0, 1].map(|ear| model.response(direction, ear)(hz)),
            (_, Some(head)) => head.filters.blended(direction).map(|taps| self.response(&taps, hz)),
            _ => [Complex32::ONE; 2],
        }
    }
}
