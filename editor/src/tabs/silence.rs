//! Why the test sound of the Compare tab cannot be heard, and what to do about it.

use std::sync::atomic::Ordering::Relaxed;

use earfield_project::controls::Control;

use super::super::subject::Subject;
use super::super::view::View;

/// Longer than a host's largest buffer, and than the gaps of a host that renders ahead.
const SUSPENDED_SECONDS: f64 = 1.0;

/// Watches the audio thread while a comparison runs. Times are the editor's, in seconds.
#[derive(Default)]
pub struct Processing {
    /// The count of processed blocks, and when it last changed.
    blocks: Option<(usize, f64)>,
    last_request: Option<f64>,
    is_suspended: bool,
}

impl Processing {
    /// Call every frame. Asks the host to process at the start, and again while no blocks come.
    pub fn follow(&mut self, view: &View) {
        let count = view.subject.audition().blocks.load(Relaxed);
        self.blocks.take_if(|(known, _)| *known != count);
        let is_long_ago = |time: f64| view.time - time > SUSPENDED_SECONDS;
        self.is_suspended = is_long_ago(self.blocks.get_or_insert((count, view.time)).1);
        if self.last_request.is_none_or(|time| self.is_suspended && is_long_ago(time)) {
            self.last_request = Some(view.time);
            view.subject.host().request_processing();
        }
    }

    /// Whether the host is processing, and its transport is not muting the test sound.
    pub fn is_playing(&self, view: &View) -> bool {
        !self.is_suspended && !view.subject.audition().is_held.load(Relaxed)
    }

    /// Why the test sound is silent and how to fix that, or `None` if it should be audible.
    pub fn obstacle(&self, view: &View) -> Option<&'static str> {
        if let Some(reason) = not_running(view) {
            Some(reason)
        } else if self.is_suspended && view.subject.is_standalone() {
            Some(NO_OUTPUT)
        } else if self.is_suspended {
            Some(
                "The host is not processing Earfield, so the test sound is silent. Make sure that the plugin is \
                 not bypassed, then arm this track or turn on its input monitoring, or turn off the host's setting \
                 that suspends plugins on silence.",
            )
        } else if view.subject.audition().is_held.load(Relaxed) {
            Some(
                "Stop the host's transport. The test sound is silent meanwhile, so that no bounce has it.",
            )
        } else if is_bypassed(view.subject) && !view.subject.is_standalone() {
            Some("Earfield is bypassed, so the host may mute the test sound. Turn Bypass off.")
        } else {
            None
        }
    }
}

const NO_OUTPUT: &str = "No audio output is running, so there is no test sound. \
    Check the output device or the audio server.";

/// Why the plugin has no renderer, and the remedy.
pub fn not_running(view: &View) -> Option<&'static str> {
    view.status.running.is_none().then(|| match view.status.failure {
        Some(_) => "Earfield cannot render, so there is no test sound. The status bar says why.",
        None if view.subject.is_standalone() => NO_OUTPUT,
        None => {
            "The host has deactivated Earfield, so there is no test sound. Switch on the plugin, its track \
             and the host's audio engine, and turn off any setting that stops plugins with the transport."
        }
    })
}

fn is_bypassed(subject: &Subject) -> bool {
    subject.params()[Control::Bypass].is_on()
}
