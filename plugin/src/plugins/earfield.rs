//! `Earfield`: a whole mix in one instance, with a source on each input.

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, PluginState};

use crate::buses::{self, Stream};
use crate::editor::{Editor, Subject};
use crate::host::{Effect, HostLink, Hosted, Processor, Purpose};
use crate::mixer::Mixer;
use crate::shared::{Services, Shared};

pub struct Earfield {
    shared: Arc<Shared>,
    _services: Services,
}

impl Default for Earfield {
    fn default() -> Self {
        let (shared, _services) = Shared::start();
        Self { shared, _services }
    }
}

impl Hosted for Earfield {
    const NAME: &str = "Earfield";
    const DESCRIPTION: &str = "Places sounds around your head, on headphones";
    const CLAP_ID: &str = "earfield.spatializer";
    const VST3_ID: [u32; 4] = [0xE650_27E3, 0x2636_560D, 0x8FBC_27E9, 0x9748_48BF];
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Surround,
        ClapFeature::Stereo,
        ClapFeature::Mixing,
    ];
    const LAYOUTS: &[AudioIOLayout] = buses::LAYOUTS;

    type Editor = Editor;

    fn editor(&self) -> Editor {
        Editor::new(Subject::Buses(Arc::clone(&self.shared)))
    }
}

impl Effect for Earfield {
    fn link(&self) -> &Arc<HostLink> {
        &self.shared.host
    }

    fn activate(&self, stream: Stream) -> Box<dyn Processor> {
        Box::new(Mixer::new(&self.shared, stream))
    }

    fn deactivate(&self) {
        self.shared.builder.close();
    }

    fn set_offline(&self, is_offline: bool) {
        self.shared.builder.set_offline(is_offline);
    }

    fn is_tracked(&self) -> bool {
        self.shared.params.remote_control.value()
    }

    fn save(&self) -> PluginState {
        self.shared.host.parameters.save()
    }

    fn load(&self, state: &PluginState, _: Purpose) -> bool {
        self.shared.listener.status.report_refusal(self.shared.load(state))
    }
}
