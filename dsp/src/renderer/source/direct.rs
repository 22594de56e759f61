//! The ways past the engine: for a whole source, and for its bass.

use crate::Direction;
use crate::engine::{FilterSpec, Voice};
use crate::renderer::step::{Step, Workspace};
use crate::simd::{Simd, fade};
use crate::space::{Glide, HeadBass};

/// Fades a source between the engine and one of the direct buses.
pub(in crate::renderer) struct DirectSend {
    /// The bus that the source should feed in place of the engine, if any.
    pub wanted_bus: Option<u8>,
    /// The bus that the source feeds now. It changes only while `share` is zero.
    bus: u8,
    share: Glide<f32>,
}

impl DirectSend {
    /// One that has arrived at its `wanted_bus`.
    pub fn new(wanted_bus: Option<u8>) -> Self {
        Self {
            wanted_bus,
            bus: wanted_bus.unwrap_or(0),
            share: Glide::new(wanted_bus.is_some().into()),
        }
    }

    /// Moves the bus's share of a step's `samples` there, unless they are silent.
    #[inline(always)]
    pub(super) fn send<S: Simd>(
        &mut self,
        simd: S,
        step: &Step,
        samples: Option<&mut [f32]>,
        workspace: &mut Workspace,
    ) {
        if self.share.value() == 0.0 {
            let Some(bus) = self.wanted_bus else { return };
            self.bus = bus;
        }
        self.share.set_target(f32::from(self.wanted_bus == Some(self.bus)));
        let shares = self.share.advance(step.len, step.to_block_end, step.paces.gain);
        if let Some(samples) = samples {
            workspace.direct[usize::from(self.bus)].add(simd, step.offset, samples, shares);
            fade(samples, (1.0 - shares.0, 1.0 - shares.1));
        }
    }
}

/// Before and after `step`: the gain that the engine would have given the bass of a `voice`, and by how many samples
/// the ears are off the bass's delay. Close by, the bass has the mean power of the ears, with that of the `near` copy.
pub(super) fn bass_path(
    head: &HeadBass,
    step: &Step,
    directions: (Direction, Direction),
    voice: &Voice,
    near: Option<&Voice>,
) -> [(f32, f32); 2] {
    let gain = |direction: Direction, own: FilterSpec, near: Option<FilterSpec>, tone: f32| {
        let [left, right] =
            [0, 1].map(|ear| own.gains[ear] + near.map_or(0.0, |near| near.gains[ear]));
        let of_tone = step.tones.map_or(1.0, |tones| tones.bass_gain(own.directions[0], tone));
        head.gain(direction) * of_tone * ((left * left + right * right) / 2.0).sqrt()
    };
    let gains = (
        gain(directions.0, voice.from, near.map(|near| near.from), voice.tones.0),
        gain(directions.1, voice.to, near.map(|near| near.to), voice.tones.1),
    );
    [gains, (step.head_size.0 * head.lag(directions.0), step.head_size.1 * head.lag(directions.1))]
}
