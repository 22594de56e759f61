//! Opens the head that the user has asked for, on a worker.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use earfield_dsp::{Error, Hrtf};

use super::{ChosenHead, HeadSlot};
use crate::status::{SharedStatus, cause};
use crate::sync::locked;

pub enum HeadRequest {
    /// A built-in head, or one of the project.
    Known(Arc<ChosenHead>),
    File(PathBuf),
    /// The present head, as if its file had stated this sample rate.
    Relabel(f64),
}

/// Holds the request that waits, with the project that it is for.
#[derive(Default)]
pub struct Loader(Mutex<Option<(HeadRequest, u64)>>);

impl Loader {
    /// A request that is still waiting gives way.
    pub fn request(&self, request: HeadRequest, slot: &HeadSlot) {
        *locked(&self.0) = Some((request, slot.project()));
    }

    pub fn has_request(&self) -> bool {
        locked(&self.0).is_some()
    }

    /// Changes the head only once the new one is ready to play. Returns whether it has.
    pub fn load(&self, slot: &HeadSlot, sample_rate: f64, status: &SharedStatus) -> bool {
        let Some((request, project)) = locked(&self.0).take() else { return false };
        let name = match &request {
            HeadRequest::Known(head) => head.name.clone(),
            HeadRequest::File(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
            }
            HeadRequest::Relabel(_) => slot.get().name.clone(),
        };
        let progress = |doing: &str, done| {
            status.report(|status| status.progress = Some((format!("{doing} {name}"), done)))
        };
        progress("Reading", 0.0);
        let has_changed = read(&name, request, slot).and_then(|head| {
            progress("Preparing", 0.5);
            head.prepared(sample_rate, None)?;
            Ok(slot.replace(head, project))
        });
        let explain =
            |error| format!("{name} did not open: {}. The head before it plays on.", cause(error));
        let error = has_changed.as_ref().err().map(explain);
        status.report(|status| (status.progress, status.error) = (None, error));
        has_changed.unwrap_or(false)
    }
}

fn read(name: &str, request: HeadRequest, slot: &HeadSlot) -> Result<Arc<ChosenHead>, Error> {
    let hrtf = match request {
        HeadRequest::Known(head) => return Ok(head),
        HeadRequest::File(path) => Hrtf::open(path)?,
        HeadRequest::Relabel(rate) => slot.get().hrtf()?.with_sample_rate(rate)?,
    };
    ChosenHead::unpack(name, hrtf.to_bytes())
}
