//! The scene as the audio thread keeps it: a voice, or none, for each input channel.

use super::pairs::pairs;
use crate::renderer::{FieldControls, Inputs, Renderer};
use crate::scene::{Listener, Place, Role, Scene, Voice};
use crate::simd::filled;
use crate::space::{Room, SoundOrigin, distance};

#[derive(Clone)]
struct Channel {
    voice: Option<Voice>,
    /// Whether that differs from the last block's.
    has_changed: bool,
    /// Whether the scene that is being set has given it a voice.
    is_in_scene: bool,
    /// The count of the voice that played in the last block, if one did.
    teleports: Option<u32>,
    /// Whether the last block had no voice and ended in silence. A new voice then needs no fade, and
    /// keeps its attack.
    was_idle: bool,
    /// Whether the last block had no voice or a muted one, so that its input may have been sounding unheard.
    was_unheard: bool,
}

impl Channel {
    fn set_voice(&mut self, voice: Option<Voice>) {
        if self.voice != voice {
            (self.voice, self.has_changed) = (voice, true);
        }
    }
}

pub(super) struct Channels {
    pub listener: Listener,
    pub room: Option<Room>,
    /// Those two in the last block, unless there has been none.
    last: Option<(Listener, Option<Room>)>,
    all: Vec<Channel>,
    /// Whether any source has ever asked for its centre.
    has_centre: bool,
    /// The same for the Doppler effect.
    pub has_doppler: bool,
}

impl Channels {
    pub fn new(channels: usize) -> Self {
        let idle = Channel {
            voice: None,
            has_changed: false,
            is_in_scene: false,
            teleports: None,
            was_idle: true,
            was_unheard: true,
        };
        Self {
            listener: Listener::default(),
            room: None,
            last: None,
            all: filled(idle, channels),
            has_centre: false,
            has_doppler: false,
        }
    }

    pub fn set_scene(&mut self, scene: &Scene) {
        (self.listener, self.room) = (scene.listener, scene.room);
        for source in &scene.sources {
            self.has_centre |= source.centre > 0.0;
            self.has_doppler |= source.doppler > 0.0;
            for (channel, voice) in Voice::all_of(source) {
                if let Some(channel) = self.all.get_mut(channel) {
                    channel.set_voice(Some(voice));
                    channel.is_in_scene = true;
                }
            }
        }
        for channel in &mut self.all {
            if !std::mem::take(&mut channel.is_in_scene) {
                channel.set_voice(None);
            }
        }
    }

    pub fn set_voice(&mut self, channel: usize, voice: Option<Voice>) {
        self.has_centre |= voice.is_some_and(|voice| voice.centre > 0.0);
        self.has_doppler |= voice.is_some_and(|voice| voice.doppler > 0.0);
        if let Some(channel) = self.all.get_mut(channel) {
            channel.set_voice(voice);
        }
    }

    /// Where the sound of a `channel` comes from, if that has the Doppler effect.
    pub fn sound_origin(&self, channel: usize) -> Option<SoundOrigin> {
        let voice = self.all[channel].voice.as_ref().filter(|voice| voice.doppler > 0.0)?;
        let metres = voice.place.seen_from(self.listener.position).1;
        let confined = metres.clamp(0.0, *Renderer::DISTANCES.end());
        metres.is_finite().then(|| SoundOrigin {
            metres: f64::from(voice.doppler.min(1.0)) * f64::from(confined),
            point: if let Place::Position(point) = voice.place { Some(point) } else { None },
        })
    }

    /// Whether a `channel` had no source in the last block, and ended that block in silence.
    pub fn was_idle(&self, channel: usize) -> bool {
        self.all[channel].was_idle
    }

    /// Sets everything in `renderer`. Unless it `is_heard`, all gains go to zero.
    pub fn apply(&self, renderer: &mut Renderer, is_heard: bool) {
        self.apply_since(None, renderer, |_| is_heard);
    }

    /// Sets everything in a `renderer` that follows one at rest. Only sources that may join in mid-sound start at a
    /// gain of zero, so the others keep their attacks.
    pub fn apply_after_rest(&self, renderer: &mut Renderer) {
        self.apply_since(None, renderer, |channel| channel.was_idle || !channel.was_unheard);
    }

    /// The same for the renderer that was heard in the last block. Most sources stand still.
    pub fn apply_changes(&self, renderer: &mut Renderer) {
        self.apply_since(self.last.as_ref(), renderer, |_| true);
    }

    fn apply_since(
        &self,
        last: Option<&(Listener, Option<Room>)>,
        renderer: &mut Renderer,
        is_heard: impl Fn(&Channel) -> bool,
    ) {
        let Listener {
            position,
            orientation,
            head_size,
            has_diffuse_field_eq,
            has_headphone_correction,
        } = self.listener;
        if last.is_none_or(|last| last.1 != self.room) {
            renderer.set_room(self.room);
        }
        if last.is_none_or(|last| last.0 != self.listener) {
            renderer.set_orientation(orientation);
            renderer.set_head_size(head_size);
            renderer.set_diffuse_field_eq(has_diffuse_field_eq);
            renderer.set_headphone_correction(has_headphone_correction);
        }
        let have_all_moved = last.is_none_or(|last| last.0.position != position);
        if self.has_centre && (have_all_moved || self.all.iter().any(|channel| channel.has_changed))
        {
            let voice = |channel: usize| self.all.get(channel)?.voice.as_ref();
            renderer.set_pairs(pairs(self.all.len(), voice, position));
        }
        let channels = self.all.iter().enumerate();
        for (source, channel) in
            channels.filter(|(_, channel)| have_all_moved || channel.has_changed)
        {
            let is_heard = is_heard(channel);
            let field = channel.voice.and_then(|voice| {
                let Role::Field(Some(format)) = voice.role else { return None };
                let (direction, metres) = voice.seen_from(position);
                let octaves = metres.min(*Renderer::DISTANCES.end()).log2();
                let roll_off = distance::roll_off_gain(voice.roll_off_db, octaves);
                let gain = roll_off * distance::plain_gain(metres);
                Some(FieldControls {
                    format,
                    direction,
                    gain: if is_heard { voice.gain * gain } else { 0.0 },
                    room_send: voice.room_send * roll_off.min(1.0) / gain,
                    is_head_locked: voice.is_head_locked,
                    skips_fade_in: channel.was_idle,
                })
            });
            renderer.set_field(source, field);
            let Some(voice) = channel.voice.filter(|voice| !matches!(voice.role, Role::Field(_)))
            else {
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
            renderer.set_tone(source, voice.tone);
            renderer.set_direct_bass(
                source,
                voice.direct_bass_hz.filter(|_| voice.role == Role::Point),
            );
            renderer.set_roll_off(source, voice.roll_off_db);
            renderer.set_channel_offset(source, voice.offset.0);
            renderer.set_head_locked(source, voice.is_head_locked);
            match voice.role {
                Role::Ear(ear) => renderer.set_direct_bus(source, Some(ear)),
                role => renderer.set_lfe(source, role == Role::Lfe),
            }
            if channel.was_idle {
                renderer.skip_fade_in(source);
            }
        }
    }

    pub fn end_block(&mut self, inputs: &Inputs, len: usize) {
        self.last = Some((self.listener, self.room));
        for (index, channel) in self.all.iter_mut().enumerate() {
            if std::mem::take(&mut channel.has_changed) {
                channel.teleports = channel.voice.map(|voice| voice.teleports);
            }
            channel.was_unheard = channel.voice.is_none_or(|voice| voice.gain == 0.0);
            if channel.voice.is_some() {
                channel.was_idle = false;
            } else if len > 0 {
                let mut ending = inputs(index).iter().take(len).skip(len.saturating_sub(8));
                channel.was_idle = ending.all(|&sample| sample == 0.0);
            }
        }
    }
}
