//! What the adapters of both formats need of a plugin.

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, PluginState, RemoteControlsContext};

use super::link::HostLink;
use super::transport::Transport;
use super::window::Content;
use crate::buses::Stream;

/// Tells the projects apart that are open in one process.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Project(pub usize);

/// Why a host loads a state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Unknown,
    /// The host does not say, but it has no undo for a plugin's state.
    NotUndo,
    Project,
    Duplicate,
    Preset,
    /// Or redo.
    Undo,
}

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

    fn save(&self) -> PluginState;

    /// Returns whether the `state` opens whole. If not, it changes nothing, and the editor says why.
    fn load(&self, state: &PluginState, purpose: Purpose) -> bool;
}

/// The audio thread's side of an active plugin.
pub trait Processor: Send {
    /// Forgets all past input.
    fn reset(&mut self);

    /// Plays up to the stream's longest block. An input channel with no samples is silent.
    fn process(&mut self, inputs: &[&[f32]], ears: [&mut [f32]; 2], transport: Transport);

    /// Whether a source moves with the song, and not by a lane.
    fn has_own_motion(&self) -> bool {
        false
    }
}

/// A kind of plugin, as hosts list it.
pub trait Hosted: Effect + Default {
    const NAME: &str;
    const DESCRIPTION: &str;
    /// What CLAP projects know the plugin by.
    const CLAP_ID: &str;
    /// What VST3 projects know the plugin by.
    const VST3_ID: [u32; 4];
    const CLAP_FEATURES: &[ClapFeature];
    const LAYOUTS: &[AudioIOLayout];

    type Editor: Content;

    fn editor(&self) -> Self::Editor;

    /// Lists the parameters for hardware knobs.
    fn add_knobs(&self, _: &mut impl RemoteControlsContext) {}
}
