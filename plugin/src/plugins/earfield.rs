//! `Earfield`: a whole mix in one instance, with a source on each input.

use std::sync::Arc;

use earfield_editor::{Editor, Subject};
use earfield_project::controls::Control;
use earfield_project::link::HostLink;
use earfield_project::mix::{Mix, MixProcessor, Services};
use earfield_project::playing::{Processor, Stream};
use earfield_project::scene::Purpose;
use earfield_project::state::State;

use crate::effect::Effect;
use crate::framework::{self, BusLayout, ClapFeature, Hosted};

pub struct Earfield {
    mix: Arc<Mix>,
    _services: Services,
}

impl Default for Earfield {
    fn default() -> Self {
        let (mix, _services) = Mix::start();
        Self { mix, _services }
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
    const LAYOUTS: &[BusLayout] = framework::LAYOUTS;

    type Editor = Editor;

    fn editor(&self) -> Editor {
        Editor::new(Subject::Mix(Arc::clone(&self.mix)))
    }
}

impl Effect for Earfield {
    fn link(&self) -> &Arc<HostLink> {
        &self.mix.host
    }

    fn activate(&self, stream: Stream) -> Box<dyn Processor> {
        Box::new(MixProcessor::new(&self.mix, stream))
    }

    fn deactivate(&self) {
        self.mix.builder.close();
    }

    fn set_offline(&self, is_offline: bool) {
        self.mix.builder.set_offline(is_offline);
    }

    fn is_tracked(&self) -> bool {
        self.mix.params[Control::RemoteControl].is_on()
    }

    fn save(&self) -> State {
        self.mix.save()
    }

    fn load(&self, state: &State, _: Purpose) -> bool {
        self.mix.listener.status.report_refusal(self.mix.load(state))
    }
}
