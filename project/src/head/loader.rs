//! Opens the head, the headphones or the room that the user has asked for, on a worker.

use std::collections::VecDeque;
use std::mem::discriminant;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use earfield_dsp::{Error, Headphones, Hrtf, MeasuredRoom};

use super::attachment::Attachment;
use super::{ChosenHead, HeadSlot, HeadSound};
use crate::status::{SharedStatus, cause};
use crate::sync::locked;

#[derive(Clone)]
pub enum HeadRequest {
    /// A built-in head, or one of the project.
    Known(Arc<ChosenHead>),
    File(PathBuf),
    /// The present head, as if its file had stated this sample rate.
    Relabel(f64),
    Headphones(PathBuf),
    Room(PathBuf),
}

impl HeadRequest {
    pub fn name(&self, slot: &HeadSlot) -> String {
        match self {
            Self::Known(head) => head.name.clone(),
            Self::Relabel(_) => slot.get().name.clone(),
            Self::File(path) | Self::Headphones(path) | Self::Room(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
            }
        }
    }

    /// The head that is to play after it.
    pub fn head(&self, slot: &HeadSlot) -> Result<Arc<ChosenHead>, Error> {
        let hrtf = match self {
            Self::Known(head) => return Ok(head.clone()),
            Self::Headphones(_) | Self::Room(_) => return Ok(slot.get()),
            Self::File(path) => Hrtf::open(path)?,
            Self::Relabel(rate) => slot.get().hrtf()?.with_sample_rate(*rate)?,
        };
        ChosenHead::unpack(&self.name(slot), hrtf.to_bytes())
    }

    /// Changes the sound only once the new one is ready to play, and only if `project` is still open.
    /// Returns whether it has.
    pub fn load(
        &self,
        slot: &HeadSlot,
        project: u64,
        sample_rate: f64,
        status: &SharedStatus,
    ) -> Result<bool, String> {
        let name = self.name(slot);
        let progress = |doing: &str, done| {
            status.report(|status| status.progress = Some((format!("{doing} {name}"), done)))
        };
        progress("Reading", 0.0);
        let load = || {
            let (head, changed) = (self.head(slot)?, self.sound(slot)?);
            progress("Preparing", 0.5);
            head.prepared(sample_rate, None)?;
            changed.as_ref().map(|sound| sound.prepared(&head, sample_rate, None)).transpose()?;
            let is_wanted = slot.replace(head, project);
            changed.into_iter().filter(|_| is_wanted).for_each(|sound| slot.set_sound(sound));
            Ok(is_wanted)
        };
        let loaded = load().map_err(|error| format!("{name} did not open: {}", cause(&error)));
        status.report(|status| status.progress = None);
        loaded
    }

    /// What it is to be heard with, if that changes.
    fn sound(&self, slot: &HeadSlot) -> Result<Option<HeadSound>, Error> {
        Ok(Some(match self {
            Self::Headphones(path) => {
                let headphones = Headphones::open(path)?;
                let file = Attachment::new(
                    &self.name(slot),
                    headphones.warnings(),
                    headphones.as_bytes().into(),
                );
                slot.sound()
                    .changed(|sound| (sound.headphones, sound.is_correcting) = (Some(file), true))
            }
            Self::Room(path) => {
                let room = MeasuredRoom::open(path)?;
                let file = Attachment::new(&self.name(slot), room.warnings(), room.to_bytes());
                slot.sound().changed(|sound| {
                    (sound.room, sound.room_seconds) = (Some(file), room.seconds() as f32)
                })
            }
            _ => return Ok(None),
        }))
    }
}

/// Holds the requests that wait, each with the project that it is for.
#[derive(Default)]
pub struct Loader(Mutex<VecDeque<(HeadRequest, u64)>>);

impl Loader {
    /// One of its kind that is still waiting gives way.
    pub fn request(&self, request: HeadRequest, slot: &HeadSlot) {
        let mut waiting = locked(&self.0);
        waiting.retain(|(other, _)| discriminant(other) != discriminant(&request));
        waiting.push_back((request, slot.project()));
    }

    pub fn has_request(&self) -> bool {
        !locked(&self.0).is_empty()
    }

    /// Returns whether the sound has changed.
    pub fn load(&self, slot: &HeadSlot, sample_rate: f64, status: &SharedStatus) -> bool {
        let mut has_changed = false;
        for (request, project) in std::iter::from_fn(|| locked(&self.0).pop_front()) {
            let loaded = request.load(slot, project, sample_rate, status);
            has_changed |= loaded == Ok(true);
            let error = loaded.err().map(|error| error + ". What played before it plays on.");
            status.report(|status| status.error = error);
        }
        has_changed
    }
}
