//! The room's settings, on their way from what they were to what the caller has set.

use super::paces::Paces;
use crate::Room;
use crate::space::Glide;

pub(super) struct RoomGlides {
    /// The room's level as a factor, which is 0 for no room.
    pub gain: Glide<f32>,
    size: Glide<f32>,
    /// As a power of two of seconds, so that a glide does not rush through the short times.
    decay: Glide<f32>,
    damping: Glide<f32>,
    /// A new pre-delay is a crossfade, and needs no glide.
    pre_delay_ms: f32,
}

impl RoomGlides {
    pub fn new() -> Self {
        let Room { size, decay, damping, pre_delay_ms, .. } = Room::default();
        let [gain, size, decay, damping] = [0.0, size, decay.log2(), damping].map(Glide::new);
        Self { gain, size, decay, damping, pre_delay_ms }
    }

    /// `room` is within its ranges.
    pub fn set(&mut self, room: Room) {
        self.gain.set_target(10.0_f32.powf(room.level_db / 20.0));
        self.size.set_target(room.size);
        self.decay.set_target(room.decay.log2());
        self.damping.set_target(room.damping);
        self.pre_delay_ms = room.pre_delay_ms;
    }

    /// Ends every glide but that of the gain.
    pub fn finish_walls(&mut self) {
        [&mut self.size, &mut self.decay, &mut self.damping].into_iter().for_each(Glide::finish);
    }

    /// The room that the glides lead to, at a level of 0 dB.
    pub fn target(&self) -> Room {
        self.room([self.size, self.decay, self.damping].map(|glide| glide.target()))
    }

    /// The room after a stretch of `len` samples, at a level of 0 dB.
    pub fn advance_walls(&mut self, len: usize, to_block_end: usize, paces: &Paces) -> Room {
        let values = [
            self.size.advance(len, to_block_end, paces.room_size),
            self.decay.advance(len, to_block_end, paces.room_decay),
            self.damping.advance(len, to_block_end, paces.room_level),
        ];
        self.room(values.map(|(_, after)| after))
    }

    fn room(&self, [size, decay, damping]: [f32; 3]) -> Room {
        Room { damping, pre_delay_ms: self.pre_delay_ms, ..Room::new(0.0, size, decay.exp2()) }
    }
}
