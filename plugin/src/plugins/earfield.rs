//! `Earfield`: a whole mix in one instance, with a source on each input.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use crate::buses::{self, Stream};
use crate::mixer::Mixer;
use crate::params::{ANY_DEVICE, Parameters, Ports};
use crate::shared::{Services, Shared};
use crate::{editor, host, state};

pub struct Earfield {
    shared: Arc<Shared>,
    _services: Services,
    /// Made on activation, and owned by the audio thread.
    mixer: Option<Mixer>,
}

impl Default for Earfield {
    fn default() -> Self {
        let (shared, _services) = Shared::start();
        Self { shared, _services, mixer: None }
    }
}

impl Plugin for Earfield {
    const NAME: &str = "Earfield";
    const VENDOR: &str = "Earfield";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = buses::LAYOUTS;

    type Editor = host::Window<editor::Editor>;
    type SysExMessage = ();
    type BackgroundTask = host::LinkRequest;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = Arc::clone(&self.shared.host);
        Box::new(move |request| _ = request.send(Arc::clone(&link)))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.shared.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        host::Window::new(
            &self.shared.host,
            editor::Editor::new(editor::Subject::Buses(self.shared.clone())),
        )
    }

    fn filter_state(state: &mut PluginState) {
        let parameters = host::ParameterList::new(Arc::new(Parameters::new(&Arc::default())));
        // The framework would leave what an older state lacks as it is now.
        for (key, default) in
            [("other_layout", "none"), ("channel_order", "wav"), ("ambisonics", "off")]
        {
            state.params.entry(key.into()).or_insert(ParamValue::String(default.into()));
        }
        state.params.entry("fuma".into()).or_insert(ParamValue::Bool(false));
        state.params.entry("device".into()).or_insert(ParamValue::I32(ANY_DEVICE));
        let checked = state::check(state, &parameters, |field| {
            serde_json::from_str::<BTreeMap<usize, String>>(field("names"))?;
            serde_json::from_str::<Ports>(field("ports"))?;
            state::check_heads(&serde_json::from_str(field("head"))?)
        });
        if let Err(refusal) = checked {
            state::refuse(
                state,
                "head",
                serde_json::json!({ "name": "", "refusal": refusal.to_string() }),
            );
        }
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.mixer = Some(Mixer::new(&self.shared, Stream::new(layout, config)));
        true
    }

    fn deactivate(&mut self) {
        self.shared.builder.close();
        self.mixer = None;
    }

    fn reset(&mut self) {
        if let Some(mixer) = &mut self.mixer {
            mixer.reset();
        }
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        auxiliary: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let (Some(mixer), [left, right]) = (&mut self.mixer, main.as_slice()) {
            mixer.process([left, right], auxiliary.inputs, context.transport().playing);
        }
        ProcessStatus::Normal
    }
}

impl host::Hosted for Earfield {
    const VST3_ID: [u32; 4] = [0xE650_27E3, 0x2636_560D, 0x8FBC_27E9, 0x9748_48BF];
}

impl ClapPlugin for Earfield {
    const CLAP_ID: &str = "earfield.spatializer";
    const CLAP_DESCRIPTION: Option<&str> = Some("Places sounds around your head, on headphones");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Surround,
        ClapFeature::Stereo,
        ClapFeature::Mixing,
    ];
}
