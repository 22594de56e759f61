//! Opening the head that the user has asked for.

use std::path::PathBuf;
use std::sync::Arc;

use earfield_dsp::{Error, Hrtf};

use super::Workshop;
use crate::head::ChosenHead;
use crate::sync::locked;

/// For preparing a head while nothing plays.
const USUAL_SAMPLE_RATE: f64 = 48_000.0;

pub enum HeadRequest {
    /// A built-in head, or one of the project.
    Known(Arc<ChosenHead>),
    File(PathBuf),
    /// The present head, as if its file had stated this sample rate.
    Relabel(f64),
}

impl Workshop {
    /// Returns at once. A request that is still waiting gives way.
    pub fn request_head(&self, request: HeadRequest) {
        *locked(&self.request) = Some((request, self.params.head.project()));
        self.params.bell.ring();
    }

    pub(super) fn sample_rate(&self) -> f64 {
        locked(&self.status).running.as_ref().map_or(USUAL_SAMPLE_RATE, |now| now.sample_rate)
    }

    /// The head is changed only once the new one is ready to play.
    pub(super) fn open_requested_head(&self) {
        let Some((request, project)) = locked(&self.request).take() else { return };
        let name = match &request {
            HeadRequest::Known(head) => head.name.clone(),
            HeadRequest::File(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
            }
            HeadRequest::Relabel(_) => self.params.head.get().name.clone(),
        };
        let progress = |doing: &str, done| {
            self.report(|status| status.progress = Some((format!("{doing} {name}"), done)))
        };
        progress("Reading", 0.0);
        let opened = self.read(&name, request).and_then(|head| {
            progress("Preparing", 0.5);
            head.prepared(self.sample_rate(), None)?;
            if self.params.head.replace(head, project) {
                self.host.mark_dirty();
            }
            Ok(())
        });
        let error = opened
            .err()
            .map(|error| format!("{name} did not open: {error}. The head before it plays on."));
        self.report(|status| (status.progress, status.error) = (None, error));
    }

    fn read(&self, name: &str, request: HeadRequest) -> Result<Arc<ChosenHead>, Error> {
        let hrtf = match request {
            HeadRequest::Known(head) => return Ok(head),
            HeadRequest::File(path) => Hrtf::open(path)?,
            HeadRequest::Relabel(rate) => self.params.head.get().hrtf()?.with_sample_rate(rate)?,
        };
        ChosenHead::unpack(name, hrtf.to_bytes())
    }
}
