//! A plugin as the framework sees it. The framework describes the plugin and its buses to a host,
//! and opens its window. Sound and state go straight from the adapters to the [`Effect`].

use std::sync::Arc;
use std::sync::mpsc::Sender;

use nice_plug::prelude::*;

use super::effect::{Effect, Hosted};
use super::window::Window;
use super::{VENDOR, VERSION};

#[derive(Default)]
pub struct FrameworkPlugin<E>(Arc<E>);

impl<E: Hosted> Plugin for FrameworkPlugin<E> {
    const NAME: &str = E::NAME;
    const VENDOR: &str = VENDOR;
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = VERSION;
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = E::LAYOUTS;

    type Editor = Window<E::Editor>;
    type SysExMessage = ();
    /// The framework hides its plugin, and lets nothing through but background tasks. So the one
    /// task is to send the effect to whoever asks.
    type BackgroundTask = Sender<Arc<dyn Effect>>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let effect = Arc::clone(&self.0);
        Box::new(move |request| _ = request.send(effect.clone()))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.0.link().parameters.owner()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Window::new(self.0.link(), self.0.editor())
    }

    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("the adapters never activate the framework")
    }
}

impl<E: Hosted> ClapPlugin for FrameworkPlugin<E> {
    const CLAP_ID: &str = E::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&str> = Some(E::DESCRIPTION);
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = E::CLAP_FEATURES;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        self.0.add_knobs(context);
    }
}
