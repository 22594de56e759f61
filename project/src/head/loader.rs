//! Opens the head, headphone or room file that the user has asked for, on a worker thread.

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
    /// A built-in head, or a head that is already in the project.
    Known(Arc<ChosenHead>),
    File(PathBuf),
    /// The current head, as if its file had stated this sample rate.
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

    /// Whether this chooses a head, and not headphones or a room.
    pub fn chooses_head(&self) -> bool {
        !matches!(self, Self::Headphones(_) | Self::Room(_))
    }

    /// The head that plays once this request is done.
    pub fn head(&self, slot: &HeadSlot) -> Result<Arc<ChosenHead>, Error> {
        let hrtf = match self {
            Self::Known(head) => return Ok(head.clone()),
            Self::Headphones(_) | Self::Room(_) => return Ok(slot.get()),
            Self::File(path) => Hrtf::open(path)?,
            Self::Relabel(rate) => slot.get().hrtf()?.with_sample_rate(*rate)?,
        };
        ChosenHead::unpack(&self.name(slot), hrtf.to_bytes())
    }

    /// Prepares the new sound and then switches to it, if `project` is still open. Returns whether it switched.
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

    /// The new [`HeadSound`], if this request changes it.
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

/// The queue of requests, each with the [`HeadSlot::project`] that it was made in.
#[derive(Default)]
pub struct Loader(Mutex<VecDeque<(HeadRequest, u64)>>);

impl Loader {
    /// Queues `request`, replacing any waiting request of the same kind.
    pub fn request(&self, request: HeadRequest, slot: &HeadSlot) {
        let mut waiting = locked(&self.0);
        waiting.retain(|(other, _)| discriminant(other) != discriminant(&request));
        waiting.push_back((request, slot.project()));
    }

    pub fn has_request(&self) -> bool {
        !locked(&self.0).is_empty()
    }

    /// Carries out all waiting requests. Returns those that have taken effect.
    pub fn load(
        &self,
        slot: &HeadSlot,
        sample_rate: f64,
        status: &SharedStatus,
    ) -> Vec<HeadRequest> {
        let mut done = Vec::new();
        // A request that succeeds must not hide the failure of one just before it.
        let mut error = None;
        for (request, project) in std::iter::from_fn(|| locked(&self.0).pop_front()) {
            let loaded = request.load(slot, project, sample_rate, status);
            done.extend((loaded == Ok(true)).then_some(request));
            error = loaded.err().map(|error| error + ". The sound has not changed.").or(error);
            status.report(|status| status.error.clone_from(&error));
        }
        done
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_head_that_opens_does_not_hide_a_room_that_did_not() {
        let (loader, slot) = (Loader::default(), HeadSlot::default());
        let status = SharedStatus::new(&Default::default());
        loader.request(HeadRequest::Room("absent.sofa".into()), &slot);
        loader.request(HeadRequest::Known(slot.get()), &slot);
        loader.load(&slot, 48_000.0, &status);
        assert!(status.get().error.unwrap().starts_with("absent.sofa did not open"));

        loader.request(HeadRequest::Known(slot.get()), &slot);
        loader.load(&slot, 48_000.0, &status);
        assert_eq!(status.get().error, None);
    }
}
