//! What a source gives the room: its reflections, and its part of the late reverberation.

use crate::Direction;
use crate::renderer::step::{Step, Workspace};
use crate::simd::Simd;
use crate::space::Glide;
use crate::space::room::{Trace, mid_and_side_gains};

/// Where a source is in the room during a step. Each pair has the value before the step and that after.
pub(super) struct InTheRoom {
    pub directions: (Direction, Direction),
    /// The length of the direction's glide in samples.
    pub span: usize,
    /// After the step.
    pub metres: f32,
    pub roll_off_gains: (f32, f32),
}

pub(in crate::renderer) struct RoomSend {
    pub gain: Glide<f32>,
    /// The degrees of azimuth from the middle of the pair or the bed that this source is a channel of.
    pub channel_offset: Glide<f32>,
    pub trace: Trace,
}

impl RoomSend {
    pub fn new() -> Self {
        Self { gain: Glide::new(1.0), channel_offset: Glide::new(0.0), trace: Trace::default() }
    }

    pub fn finish_glides(&mut self) {
        self.gain.finish();
        self.channel_offset.finish();
    }

    /// Sends a step's `samples`, unless they are silent. `number` is the source's within its group.
    #[inline(always)]
    pub(super) fn send<S: Simd>(
        &mut self,
        simd: S,
        (number, step): (usize, &Step),
        place: InTheRoom,
        samples: Option<&[f32]>,
        workspace: &mut Workspace,
    ) {
        let (own, roll_off) =
            (self.gain.advance(step.len, step.to_block_end, step.paces.gain), place.roll_off_gains);
        let gains = (
            own.0 * step.room_gain.0 * roll_off.0.min(1.0),
            own.1 * step.room_gain.1 * roll_off.1.min(1.0),
        );
        let offsets = self.channel_offset.advance(step.len, place.span, step.paces.direction);
        let samples = samples.filter(|_| gains != (0.0, 0.0));
        if let Some(samples) = samples {
            let from = mid_and_side_gains(place.directions.0, offsets.0);
            let to = mid_and_side_gains(place.directions.1, offsets.1);
            for (part, bus) in workspace.late.iter_mut().enumerate() {
                bus.add(simd, step.offset, samples, (gains.0 * from[part], gains.1 * to[part]));
            }
        }
        let (place, input) = (
            (place.directions.1, place.metres, step.walls),
            samples.map(|samples| (samples, gains)),
        );
        workspace.reflections.add(simd, number, &mut self.trace, place, input, step.len);
    }
}
