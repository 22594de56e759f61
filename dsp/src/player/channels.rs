//! The scene as the audio thread keeps it: a voice, or none, for each input channel.

use crate::renderer::{Inputs, Renderer};
use crate::scene::{Listener, Scene, Voice};
use crate::simd::filled;
use crate::space::Room;

#[derive(Clone)]
struct Channel {
    voice: Option<Voice>,
    /// The count of the voice that played in the last block, if one did.
    teleports: Option<u32>,
    /// Whether the last block had no voice and ended in silence. A new voice then needs no fade, and
    /// keeps its attack.
    was_idle: bool,
}

pub(super) struct Channels {
    pub listener: Listener,
    pub room: Option<Room>,
    all: Vec<Channel>,
}

impl Channels {
    pub fn new(channels: usize) -> Self {
        let all = filled(Channel { voice: None, teleports: None, was_idle: true }, channels);
        Self { listener: Listener::default(), room: None, all }
    }

    pub fn set_scene(&mut self, scene: &Scene) {
        (self.listener, self.room) = (scene.listener, scene.room);
        self.all.iter_mut().for_each(|channel| channel.voice = None);
        for (channel, voice) in scene.sources.iter().flat_map(Voice::all_of) {
            self.set_voice(channel, Some(voice));
        }
    }

    pub fn set_voice(&mut self, channel: usize, voice: Option<Voice>) {
        if let Some(channel) = self.all.get_mut(channel) {
            channel.voice = voice;
        }
    }

    /// Sets everything in `renderer`. Unless it `is_heard`, all gains go to zero.
    pub fn apply(&self, renderer: &mut Renderer, is_heard: bool) {
        let Listener { position, orientation, head_size, has_diffuse_field_eq } = self.listener;
        renderer.set_room(self.room);
        renderer.set_orientation(orientation);
        renderer.set_head_size(head_size);
        renderer.set_diffuse_field_eq(has_diffuse_field_eq);
        for (source, channel) in self.all.iter().enumerate() {
            let Some(voice) = &channel.voice else {
                renderer.set_gain(source, 0.0);
                continue;
            };
            if channel.teleports != Some(voice.teleports) {
                renderer.teleport(source);
            }
            let (direction, metres) = voice.seen_from(position);
            renderer.set_direction(source, direction);
            renderer.set_distance(source, metres);
            renderer.set_gain(source, if is_heard { voice.gain } else { 0.0 });
            renderer.set_room_send(source, voice.room_send);
            renderer.set_lfe(source, voice.is_lfe);
            if channel.was_idle {
                renderer.skip_fade_in(source);
            }
        }
    }

    pub fn end_block(&mut self, inputs: &Inputs, len: usize) {
        for (index, channel) in self.all.iter_mut().enumerate() {
            channel.teleports = channel.voice.map(|voice| voice.teleports);
            if channel.voice.is_some() {
                channel.was_idle = false;
            } else if len > 0 {
                let mut ending = inputs(index).iter().take(len).skip(len.saturating_sub(8));
                channel.was_idle = ending.all(|&sample| sample == 0.0);
            }
        }
    }
}
