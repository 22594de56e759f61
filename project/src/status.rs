//! An instance's status, for the editor to show. The real-time audio thread never touches it.

use std::io::ErrorKind;
use std::sync::{Arc, Mutex};

use earfield_dsp::{Error, Head, RendererInfo};

use crate::link::RepaintNotifier;
use crate::sync::locked;

#[derive(Clone, Default)]
pub struct Status {
    /// `None` while the host has the plugin deactivated, or if no renderer could be built.
    pub running: Option<Running>,
    /// The job in progress on a head, and the fraction done.
    pub progress: Option<(String, f32)>,
    /// Why the last head, layout or state did not open.
    pub error: Option<String>,
    /// Why the sound is not what the parameters ask for.
    pub failure: Option<String>,
    pub has_open_port: bool,
    /// A sentence for each port that did not open.
    pub network_faults: Vec<String>,
    /// The head for the editor's plot, with its model if it has one.
    pub plotted: Option<Arc<Head>>,
}

/// Describes the newest renderer.
#[derive(Clone)]
pub struct Running {
    pub renderer: RendererInfo,
    pub reason: String,
    /// Why the GPU engine that was asked for could not start.
    pub fallback: Option<String>,
    pub sample_rate: f64,
}

/// Clones share the status.
#[derive(Clone)]
pub struct SharedStatus {
    status: Arc<Mutex<Status>>,
    repaint: RepaintNotifier,
}

impl SharedStatus {
    pub fn new(repaint: &RepaintNotifier) -> Self {
        Self { status: Arc::default(), repaint: repaint.clone() }
    }

    pub fn get(&self) -> Status {
        locked(&self.status).clone()
    }

    /// Changes the status and repaints the editor.
    pub fn report(&self, change: impl FnOnce(&mut Status)) {
        change(&mut locked(&self.status));
        self.repaint.request_repaint();
    }

    /// Shows why a state was refused, or else clears the last error. Returns whether the state was `loaded`.
    pub fn report_refusal(&self, loaded: Result<(), impl ToString>) -> bool {
        self.report(|status| status.error = loaded.as_ref().err().map(ToString::to_string));
        loaded.is_ok()
    }

    /// The sample rate to prepare a head at: the renderer's, or 48 kHz while no renderer runs.
    pub fn sample_rate(&self) -> f64 {
        locked(&self.status).running.as_ref().map_or(48_000.0, |running| running.sample_rate)
    }
}

/// Why a file did not open, without the system's error number.
pub fn cause(error: &Error) -> String {
    match error {
        Error::Io(error) if error.raw_os_error().is_some() => match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => "there is no such file".into(),
            ErrorKind::PermissionDenied => "you are not allowed to read it".into(),
            ErrorKind::IsADirectory => "it is a folder".into(),
            _ => "the system could not read it".into(),
        },
        _ => error.to_string(),
    }
}
