//! What the adapters of both formats need of a plugin.

use std::sync::Arc;

use earfield_project::link::HostLink;
use earfield_project::playing::{Processor, Stream};
use earfield_project::scene::{Project, Purpose};
use earfield_project::state::State;

/// One instance of a plugin. A host may call it on any thread that is allowed to wait.
pub trait Effect: Send + Sync + 'static {
    fn link(&self) -> &Arc<HostLink>;

    /// Makes the audio thread's side, which lasts until [`Self::deactivate`].
    fn activate(&self, stream: Stream) -> Box<dyn Processor>;

    fn deactivate(&self);

    /// An offline bounce begins or ends while the plugin stays active.
    fn set_offline(&self, is_offline: bool);

    /// Whether a head tracker or other remote control may move the sound, so that rendering ahead makes it late.
    fn is_tracked(&self) -> bool;

    /// The host has said which project the instance is in. It may say so again.
    fn set_project(&self, _: Project) {}

    fn save(&self) -> State;

    /// Returns whether the `state` opens whole. If not, it changes nothing, and the editor says why.
    fn load(&self, state: &State, purpose: Purpose) -> bool;

    /// The ids of the parameters on a page for hardware knobs, if the plugin has one.
    fn knobs(&self) -> &'static [&'static str] {
        &[]
    }
}
