//! What a caller can change between blocks.

use super::source::Source;
use super::step::LFE_BUS;
use super::{FieldControls, PairControls, Renderer};
use crate::engine::delay::HEAD_SIZES;
use crate::space::distance::DISTANCES;
use crate::{Direction, Orientation, Room};

/// With the input limited too, gains between these neither overflow nor make denormal numbers.
const SMALLEST_GAIN: f32 = 1e-12;
const LARGEST_GAIN: f32 = 1e6;

impl Renderer {
    /// Sends a source to `direction` along the shortest arc.
    pub fn set_direction(&mut self, source: usize, direction: Direction) {
        if let Some(source) = self.source(source).filter(|_| direction.is_finite()) {
            *source
                .jump
                .as_mut()
                .map_or(&mut source.motion.given_direction.sent, |jump| &mut jump.direction) =
                direction;
        }
    }

    /// Sets a source's distance, from 0.15 to 50 metres. At the default of 1 it changes nothing.
    pub fn set_distance(&mut self, source: usize, metres: f32) {
        if let Some(source) = self.source(source).filter(|_| metres.is_finite()) {
            // A host's rounding of 1 m must not cost the work of the near field or the air.
            let is_default = (metres - 1.0).abs() < 1e-4;
            let octaves = if is_default {
                0.0
            } else {
                metres.clamp(*DISTANCES.start(), *DISTANCES.end()).log2()
            };
            *source
                .jump
                .as_mut()
                .map_or(&mut source.motion.given_octaves.sent, |jump| &mut jump.octaves) = octaves;
        }
    }

    /// Sets a source's gain as a factor.
    pub fn set_gain(&mut self, source: usize, gain: f32) {
        if let Some(source) = self.source(source).filter(|_| gain.is_finite()) {
            match &mut source.jump {
                Some(jump) => jump.gain = confined(gain),
                None => source.gain.set_target(confined(gain)),
            }
        }
    }

    /// Sets how much of a source reaches the room, as a factor.
    pub(crate) fn set_room_send(&mut self, source: usize, gain: f32) {
        if let Some(source) = self.source(source).filter(|_| gain.is_finite()) {
            source.room_send.gain.set_target(confined(gain));
        }
    }

    /// Sets by how many dB a source's level falls for each doubling of distance beyond 1 m.
    pub(crate) fn set_roll_off(&mut self, source: usize, decibels: f32) {
        if let Some(source) = self.source(source).filter(|_| decibels.is_finite()) {
            source.roll_off_db.set_target(decibels);
        }
    }

    /// Scales the head's tone for a source, by a share from 0 to 1.
    pub(crate) fn set_tone(&mut self, source: usize, share: f32) {
        if let Some(source) = self.source(source).filter(|_| share.is_finite()) {
            source.tone.set_target(share);
        }
    }

    /// Sends what a source has below `cutoff_hz` to both ears alike, past the engine and the room.
    pub(crate) fn set_direct_bass(&mut self, source: usize, cutoff_hz: Option<f32>) {
        let sample_seconds = self.sample_ms / 1000.0;
        let is_playable = self.head_bass.is_some() && cutoff_hz.is_none_or(f32::is_finite);
        if let Some(source) = self.source(source).filter(|_| is_playable) {
            source.bass_split.set(cutoff_hz, sample_seconds);
        }
    }

    /// Says that a source is a channel, so many degrees of azimuth from the middle of a pair or a bed.
    pub(crate) fn set_channel_offset(&mut self, source: usize, degrees: f32) {
        if let Some(source) = self.source(source).filter(|_| degrees.is_finite()) {
            source.room_send.channel_offset.set_target(Direction::new(degrees, 0.0).azimuth());
        }
    }

    pub(crate) fn set_head_locked(&mut self, source: usize, is_locked: bool) {
        self.source(source).into_iter().for_each(|source| source.motion.is_head_locked = is_locked);
    }

    /// Has a source fade out where it is, and in again where it is sent from now on. Raw mode goes
    /// straight to every place anyway.
    pub(crate) fn teleport(&mut self, source: usize) {
        let glides = self.paces.silence_skips_glide;
        self.source(source).filter(|_| glides).map(Source::start_jump);
    }

    /// Has a teleport end at full gain, for input that starts from silence.
    pub(crate) fn skip_fade_in(&mut self, source: usize) {
        if let Some(jump) = self.source(source).and_then(|source| source.jump.as_mut()) {
            jump.skips_fade_in = true;
        }
    }

    /// Makes a source a low-frequency effects channel: it has no place, and reaches both ears alike
    /// through a low-pass at 120 Hz.
    pub fn set_lfe(&mut self, source: usize, is_lfe: bool) {
        self.set_direct_bus(source, is_lfe.then_some(LFE_BUS));
        self.has_lfe |= is_lfe && self.source(source).is_some();
    }

    /// Sends a source past the engine, to one of the direct buses.
    pub(crate) fn set_direct_bus(&mut self, source: usize, bus: Option<u8>) {
        self.source(source).into_iter().for_each(|source| source.direct_send.wanted_bus = bus);
    }

    /// Has a sound field start at the channel of `source`, or none.
    pub(crate) fn set_field(&mut self, source: usize, field: Option<FieldControls>) {
        let is_finite = |field: FieldControls| {
            field.direction.is_finite() && (field.gain + field.room_send).is_finite()
        };
        if let Some(fields) = self.fields.as_mut().filter(|_| field.is_none_or(is_finite)) {
            let tamed = |field: FieldControls| FieldControls {
                gain: confined(field.gain),
                room_send: confined(field.room_send),
                ..field
            };
            fields.set(source, field.map(tamed));
        }
    }

    /// Corrects the centres of these `pairs`, and of no others.
    pub(crate) fn set_pairs(&mut self, pairs: impl Iterator<Item = PairControls>) {
        if let Some(centres) = &mut self.centres {
            centres.set(pairs);
        }
    }

    /// Turns the listener's head. Sources and the room stay where they are.
    pub fn set_orientation(&mut self, orientation: Orientation) {
        if orientation.is_finite() {
            self.orientation.sent = orientation.nearest_to(self.orientation.sent);
        }
    }

    /// Puts the listener in a room, or by default in none. A measured room has no other.
    pub fn set_room(&mut self, room: Option<Room>) {
        match room.filter(|_| !self.paces.is_in_a_room).map(Room::confined) {
            Some(Some(room)) => self.room.set(room),
            Some(None) => {}
            None => self.room.gain.set_target(0.0),
        }
    }

    /// Scales the delay between the ears by a factor from 0.7 to 1.3. The default is 1.
    pub fn set_head_size(&mut self, factor: f32) {
        if factor.is_finite() {
            self.head_size.set_target(factor.clamp(*HEAD_SIZES.start(), *HEAD_SIZES.end()));
        }
    }

    /// With equalisation off, the colour that all directions share is heard as it was measured. It
    /// is on by default.
    pub fn set_diffuse_field_eq(&mut self, is_on: bool) {
        self.colour.amount.set_target(f32::from(!is_on));
    }

    /// Switches the head's headphone correction, if it has one. It is on by default.
    pub fn set_headphone_correction(&mut self, is_on: bool) {
        self.corrector.iter_mut().for_each(|corrector| corrector.amount.set_target(is_on.into()));
    }

    fn source(&mut self, number: usize) -> Option<&mut Source> {
        // The first group needs no division.
        let (group, place) = if number < self.group_size {
            (0, number)
        } else {
            (number / self.group_size, number % self.group_size)
        };
        self.groups.get_mut(group)?.sources.get_mut(place)
    }
}

fn confined(gain: f32) -> f32 {
    let size = if gain.abs() < SMALLEST_GAIN { 0.0 } else { gain.abs().min(LARGEST_GAIN) };
    size.copysign(gain)
}
