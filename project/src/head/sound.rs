//! The settings that shape a head's sound: its tone, headphone correction, and any measured room that replaces it.

use std::sync::{Arc, Mutex};

use earfield_dsp::{Error, Form, Head, Headphones, MeasuredRoom};
use serde::{Deserialize, Serialize};

use super::ChosenHead;
use super::attachment::{Attachment, SavedAttachment};
use crate::frontal_room;
use crate::sync::locked;

/// Identifies a prepared head: the head, the sample rate, the form of its model, the number of missing files, and the
/// tone.
type Key = (Arc<ChosenHead>, f64, Option<Form>, usize, f32);

#[derive(Clone)]
pub struct HeadSound {
    pub tone_percent: f32,
    pub headphones: Option<Arc<Attachment>>,
    pub room: Option<Arc<Attachment>>,
    /// The length of the measured room's impulse responses.
    pub room_seconds: f32,
    pub is_correcting: bool,
    pub corrects_bounces: bool,
    /// A cache of prepared heads, for all tracks of a scene. Clones share the cache until the sound is changed.
    prepared: Arc<Mutex<Vec<(Key, Head)>>>,
}

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct SavedHeadSound {
    tone_percent: Option<f32>,
    headphones: Option<SavedAttachment>,
    room: Option<SavedAttachment>,
    room_seconds: f32,
    is_correction_off: bool,
    corrects_bounces: bool,
}

impl Default for HeadSound {
    fn default() -> Self {
        let (headphones, room, room_seconds, corrects_bounces, prepared) = Default::default();
        Self {
            tone_percent: 100.0,
            is_correcting: true,
            headphones,
            room,
            room_seconds,
            corrects_bounces,
            prepared,
        }
    }
}

impl HeadSound {
    /// A copy with `change` applied, and an empty cache.
    pub fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = Self { prepared: Arc::default(), ..self.clone() };
        change(&mut changed);
        changed
    }

    /// A copy at a tone of 100 %, which shares the cache.
    pub fn at_full_tone(&self) -> Self {
        Self { tone_percent: 100.0, ..self.clone() }
    }

    pub fn has_room(&self) -> bool {
        self.room.as_ref().is_some_and(|room| room.bytes().is_some())
    }

    /// The name of the measured room, if it has been prepared and has loudspeakers only in front.
    pub fn frontal_room(&self) -> Option<&str> {
        let room = self.room.as_ref().filter(|room| room.is_frontal_room.get() == Some(&true));
        room.map(|room| &*room.name)
    }

    /// The files that the project names but whose contents have not been found.
    pub fn missing(&self) -> impl Iterator<Item = &Attachment> {
        self.headphones
            .iter()
            .chain(&self.room)
            .map(|file| &**file)
            .filter(|file| file.bytes().is_none())
    }

    /// As [`ChosenHead::prepared`], with the tone, room and headphones applied.
    pub fn prepared(
        &self,
        head: &Arc<ChosenHead>,
        sample_rate: f64,
        form: Option<Form>,
    ) -> Result<Head, Error> {
        let key = (
            head.clone(),
            sample_rate,
            form.filter(|&form| !self.has_room() && head.has_model(form)),
            self.missing().count(),
            self.tone_percent,
        );
        let mut prepared = locked(&self.prepared);
        if let Some((_, head)) = prepared.iter().find(|entry| entry.0 == key) {
            return Ok(head.clone());
        }
        let [headphones, room] =
            [&self.headphones, &self.room].map(|file| file.as_ref().and_then(|file| file.bytes()));
        let plain = match self.room.as_ref().zip(room) {
            Some((file, bytes)) => {
                let room = MeasuredRoom::from_bytes(bytes)?;
                file.is_frontal_room.get_or_init(|| frontal_room::is_frontal(&room));
                Head::from_room(&room, sample_rate)?
            }
            None => head.prepared(sample_rate, key.2)?.with_tone(self.tone_percent / 100.0)?,
        };
        let whole =
            plain.with_headphones(headphones.map(Headphones::from_bytes).transpose()?.as_ref())?;
        prepared.retain(|(old, _)| (&old.0, old.1) == (&key.0, key.1));
        prepared.push((key, whole.clone()));
        Ok(whole)
    }

    /// See [`Attachment::save`].
    pub fn save(&self, is_whole: bool) -> SavedHeadSound {
        let [headphones, room] = [&self.headphones, &self.room]
            .map(|file| file.as_ref().map(|file| file.save(is_whole)));
        let Self { room_seconds, corrects_bounces, .. } = *self;
        SavedHeadSound {
            tone_percent: Some(self.tone_percent),
            headphones,
            room,
            room_seconds,
            is_correction_off: !self.is_correcting,
            corrects_bounces,
        }
    }

    /// Reuses the cache of `older`, if both prepare the same heads.
    pub(super) fn with_cache_of(self, older: &Self) -> Self {
        if self == *older { Self { prepared: older.prepared.clone(), ..self } } else { self }
    }
}

/// Two sounds are equal if they can use the same renderer.
impl PartialEq for HeadSound {
    fn eq(&self, other: &Self) -> bool {
        let files =
            |it: &Self| [&it.headphones, &it.room].map(|file| file.as_ref().map(Arc::as_ptr));
        (self.tone_percent, files(self)) == (other.tone_percent, files(other))
    }
}

impl SavedHeadSound {
    pub fn open(&self) -> Result<HeadSound, String> {
        let [headphones, room] = [&self.headphones, &self.room]
            .map(|file| file.as_ref().map(SavedAttachment::open).transpose());
        let (tone_percent, &Self { room_seconds, corrects_bounces, .. }) =
            (self.tone_percent.unwrap_or(100.0), self);
        if !(0.0..=100.0).contains(&tone_percent) || !(0.0..60.0).contains(&room_seconds) {
            return Err("it is damaged".into());
        }
        let is_correcting = !self.is_correction_off;
        Ok(HeadSound {
            tone_percent,
            headphones: headphones?,
            room: room?,
            room_seconds,
            is_correcting,
            corrects_bounces,
            prepared: Arc::default(),
        })
    }
}
