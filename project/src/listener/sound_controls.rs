//! Chooses a sound for a mix or a scene, and tells which sound is playing.

use std::sync::Arc;

use super::Listener;
use crate::controls::{OFF_DB, ROOM_CONTROLS};
use crate::parameters::Parameter;
use crate::sounds::{CUSTOM, Centre, MEASURED, NamedSound, SoundValues};

/// Everything that a sound sets.
pub struct SoundControls {
    pub listener: Arc<Listener>,
    /// The one Centre of a mix, or that of each track.
    pub centres: Vec<Arc<Parameter>>,
}

impl SoundControls {
    /// False while a measured room plays, since head tone and the modelled room are not heard then.
    pub fn can_choose(&self) -> bool {
        !self.listener.head.sound().has_room()
    }

    /// Calls `set` with each parameter and its plain value in `sound`, and sets the head tone. Returns whether
    /// something that is not a parameter has changed, so that the project needs saving.
    pub fn choose(&self, sound: &SoundValues, mut set: impl FnMut(&Arc<Parameter>, f32)) -> bool {
        let has_changed = self.listener.is_new() || self.head_tone() != sound.head_tone;
        self.room(sound)
            .chain(self.centres(sound))
            .for_each(|(parameter, plain)| set(parameter, plain));
        self.listener.change_sound(|own| own.tone_percent = sound.head_tone);
        has_changed
    }

    /// The present values, to save as a sound.
    pub fn values(&self) -> SoundValues {
        let first = self.centres.first().map(|centre| centre.own_value());
        let common =
            first.filter(|&first| self.centres.iter().all(|centre| centre.has_value(first)));
        SoundValues {
            head_tone: self.head_tone(),
            centre: common.map_or(Centre::Unchanged, Centre::Percent),
            room: ROOM_CONTROLS.map(|control| self.listener.params[control].own_value()),
        }
    }

    /// The name of the sound that plays: one of `sounds`, [`CUSTOM`] or [`MEASURED`]. Among sounds with the same
    /// values, it is the one that was `last_chosen`.
    pub fn current<'s>(&self, sounds: &'s [NamedSound], last_chosen: &str) -> &'s str {
        if !self.can_choose() {
            return MEASURED;
        }
        let playing = sounds.iter().filter(|sound| self.plays(&sound.values));
        playing.min_by_key(|sound| sound.name != last_chosen).map_or(CUSTOM, |sound| &sound.name)
    }

    fn plays(&self, sound: &SoundValues) -> bool {
        // Of a room that is off, only the level is heard.
        let heard = if sound.room[0] > OFF_DB { ROOM_CONTROLS.len() } else { 1 };
        let mut values = self.room(sound).take(heard).chain(self.centres(sound));
        self.head_tone() == sound.head_tone
            && values.all(|(parameter, plain)| parameter.has_value(plain))
    }

    fn head_tone(&self) -> f32 {
        self.listener.head.sound().tone_percent
    }

    fn room(&self, sound: &SoundValues) -> impl Iterator<Item = (&Arc<Parameter>, f32)> {
        ROOM_CONTROLS.into_iter().map(|control| &self.listener.params[control]).zip(sound.room)
    }

    fn centres(&self, sound: &SoundValues) -> impl Iterator<Item = (&Arc<Parameter>, f32)> {
        self.centres.iter().filter_map(|parameter| match sound.centre {
            Centre::Default => Some((parameter, parameter.default)),
            Centre::Percent(percent) => Some((parameter, percent)),
            Centre::Unchanged => None,
        })
    }
}
