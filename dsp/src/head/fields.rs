//! What a head makes of sound fields.

use super::Head;
use crate::engine::delay::LEAD_SAMPLES;
use crate::hrtf::Filters;
use crate::space::field::{Decoder, EarResponse};
use crate::spectrum::Analyser;

impl Head {
    /// For sound fields up to `order`: from the measurements, or else from the model.
    pub(crate) fn field_decoder(&self, order: usize, longest_step: usize) -> Decoder {
        if let Some(room) = &self.room {
            return Decoder::in_room(room, order, longest_step);
        }
        let analyser = Analyser::with_len(
            self.sample_rate,
            ((0.02 * self.sample_rate) as usize).next_power_of_two(),
        );
        let ears = |direction| {
            let (responses, grid, delays) = match (&self.convolvable, &self.model) {
                (Some(head), _) => {
                    let Filters { grid, ear_delays, .. } = &*head.filters;
                    (head.filters.blended(direction), grid, ear_delays.as_deref())
                }
                (None, Some(model)) => (
                    model.responses(direction, &analyser),
                    &model.grid,
                    Some(&model.ear_delays[..]),
                ),
                (None, None) => unreachable!("a head with no room is measured, modelled or both"),
            };
            let responses =
                responses.map(|ear| self.toned(self.convolvable.is_none(), direction, &ear));
            let neighbours = grid.neighbours(direction);
            [0, 1].map(|ear| EarResponse {
                taps: [&[0.0; LEAD_SAMPLES][..delays.map_or(0, |_| LEAD_SAMPLES)], &responses[ear]]
                    .concat(),
                delay_samples: delays
                    .map_or(0.0, |delays| neighbours.blend(|index| delays[index][ear])),
            })
        };
        let taps = self.field_filters.design(order, self.sample_rate, ears);
        Decoder::new(&self.field_filters, order, taps, longest_step)
    }
}
