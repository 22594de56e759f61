//! Carries the handle's scene to the audio thread, as whole snapshots in one triple buffer.
//!
//! One atomic swap publishes a snapshot, so the audio thread gets all of a group of changes or none.
//! There is no queue to overflow while the audio thread stands still.
//!
//! Every value is stamped with the revision that set it. The sender copies into a buffer only the
//! voices that are newer than that buffer, so a change does not cost a copy of the scene. The
//! receiver applies only the values that are newer than its last snapshot, so it can skip snapshots,
//! and it leaves alone what [`Player::set_scene`](crate::Player::set_scene) has set since.

use std::collections::BTreeMap;

use triple_buffer::{Input, Output, triple_buffer};

use super::channels::Channels;
use crate::scene::{Listener, Voice};
use crate::space::Room;

#[derive(Clone, Copy, Default)]
struct Stamped<T> {
    revision: u64,
    value: T,
}

#[derive(Clone)]
struct Snapshot {
    /// The highest revision of any value below.
    revision: u64,
    surroundings: Stamped<(Listener, Option<Room>)>,
    /// One for each input channel.
    voices: Vec<Stamped<Option<Voice>>>,
}

/// The two ends, for a player with this many input `channels`.
pub(super) fn connect(channels: usize) -> (Sender, Receiver) {
    let voices = vec![Stamped::default(); channels];
    let newest = Snapshot { revision: 0, surroundings: Stamped::default(), voices };
    let (input, output) = triple_buffer(&newest);
    (Sender { newest, channels_by_revision: BTreeMap::new(), input }, Receiver { output, seen: 0 })
}

/// The handle's end. Nothing that is set here is heard before [`Self::publish`].
pub(super) struct Sender {
    newest: Snapshot,
    /// Each channel that has ever been set, under the revision of the channel's voice.
    channels_by_revision: BTreeMap<u64, usize>,
    input: Input<Snapshot>,
}

impl Sender {
    pub fn surroundings(&self) -> (Listener, Option<Room>) {
        self.newest.surroundings.value
    }

    pub fn set_surroundings(&mut self, value: (Listener, Option<Room>)) {
        self.newest.surroundings = self.stamp(value);
    }

    pub fn set_voice(&mut self, channel: usize, voice: Option<Voice>) {
        let stamped = self.stamp(voice);
        let replaced = std::mem::replace(&mut self.newest.voices[channel], stamped);
        self.channels_by_revision.remove(&replaced.revision);
        self.channels_by_revision.insert(stamped.revision, channel);
    }

    fn stamp<T>(&mut self, value: T) -> Stamped<T> {
        self.newest.revision += 1;
        Stamped { revision: self.newest.revision, value }
    }

    pub fn publish(&mut self) {
        let buffer = self.input.input_buffer_mut();
        for (_, &channel) in self.channels_by_revision.range(buffer.revision + 1..) {
            buffer.voices[channel] = self.newest.voices[channel];
        }
        (buffer.revision, buffer.surroundings) = (self.newest.revision, self.newest.surroundings);
        self.input.publish();
    }
}

/// The audio thread's end.
pub(super) struct Receiver {
    output: Output<Snapshot>,
    /// The revision of the last snapshot that was applied.
    seen: u64,
}

impl Receiver {
    /// Applies all that has been published since the last call. With no news, this is one atomic load.
    pub fn apply_to(&mut self, channels: &mut Channels) {
        if !self.output.update() {
            return;
        }
        let snapshot = self.output.peek_output_buffer();
        if snapshot.surroundings.revision > self.seen {
            (channels.listener, channels.room) = snapshot.surroundings.value;
        }
        for (channel, voice) in snapshot.voices.iter().enumerate() {
            if voice.revision > self.seen {
                channels.set_voice(channel, voice.value);
            }
        }
        self.seen = snapshot.revision;
    }
}
