//! The interface between a plugin and the CLAP and VST3 adapters.

use std::sync::Arc;

use earfield_project::link::HostLink;
use earfield_project::playing::{Processor, Stream};
use earfield_project::scene::{Project, Purpose, Track};
use earfield_project::state::State;

/// One instance of a plugin. Its methods may block, and may be called on any thread that allows blocking.
pub trait Effect: Send + Sync + 'static {
    fn link(&self) -> &Arc<HostLink>;

    /// Creates the audio thread's processor, which lasts until [`Self::deactivate`].
    fn activate(&self, stream: Stream) -> Box<dyn Processor>;

    fn deactivate(&self);

    /// An offline bounce begins or ends while the plugin stays active.
    fn set_offline(&self, is_offline: bool);

    /// Whether a head tracker or other remote control may move the sound, so that rendering ahead would add lag.
    fn is_tracked(&self) -> bool;

    /// Sets the host project that the instance is in. May be called more than once.
    fn set_project(&self, _: Project) {}

    fn save(&self) -> State;

    /// Returns whether `state` loaded. If not, nothing changes, and the editor says why.
    fn load(&self, state: &State, purpose: Purpose) -> bool;

    /// The track that a host may load a preset into, if the plugin is one.
    fn track(&self) -> Option<&Track> {
        None
    }

    /// The name of a page for a hardware controller's knobs, and the ids of its parameters, if any.
    fn knobs(&self) -> (&'static str, &'static [&'static str]) {
        ("", &[])
    }
}
