//! `Earfield Track`: one source on each track, and one panner for them all.

use std::sync::Arc;

use nice_plug::prelude::*;

use super::earfield::Earfield;
use crate::buses::{self, Stream};
use crate::editor::{Editor, Subject};
use crate::params::TrackParameters;
use crate::scene::{self, Presence};
use crate::track_mixer::TrackMixer;
use crate::{host, state};

pub struct EarfieldTrack {
    /// Made on activation, and owned by the audio thread.
    mixer: Option<TrackMixer>,
    presence: Presence,
}

impl Default for EarfieldTrack {
    fn default() -> Self {
        Self { mixer: None, presence: Presence::new() }
    }
}

impl Plugin for EarfieldTrack {
    const NAME: &str = "Earfield Track";
    const VENDOR: &str = Earfield::VENDOR;
    const URL: &str = Earfield::URL;
    const EMAIL: &str = Earfield::EMAIL;
    const VERSION: &str = Earfield::VERSION;

    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = buses::TRACK_LAYOUTS;

    type Editor = host::Window<Editor>;
    type SysExMessage = ();
    type BackgroundTask = host::LinkRequest;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = Arc::clone(&self.presence.track.host);
        Box::new(move |request| _ = request.send(Arc::clone(&link)))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.presence.track.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let track = &self.presence.track;
        host::Window::new(&track.host, Editor::new(Subject::Track(Arc::clone(track))))
    }

    fn filter_state(state: &mut PluginState) {
        let parameters = host::ParameterList::new(Arc::new(TrackParameters::new(&Arc::default())));
        let checked = state::check(state, &parameters, |field| {
            serde_json::from_str::<String>(field("name"))?;
            scene::check(field("scene"))
        });
        if let Err(refusal) = checked {
            state::refuse(state, "scene", refusal.to_string().into());
        }
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.mixer = Some(TrackMixer::new(&self.presence.track, Stream::new(layout, config)));
        true
    }

    fn deactivate(&mut self) {
        self.presence.track.builder.close();
        self.mixer = None;
    }

    fn reset(&mut self) {
        self.mixer.iter_mut().for_each(TrackMixer::reset);
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let (Some(mixer), [left, right]) = (&mut self.mixer, main.as_slice()) {
            mixer.process([left, right], context.transport());
        }
        ProcessStatus::Normal
    }
}

impl host::Hosted for EarfieldTrack {
    const VST3_ID: [u32; 4] = [0x7C1D_54A9, 0x3B8E_4F62, 0x9A07_D2C5, 0x61F3_8E4B];
}

impl ClapPlugin for EarfieldTrack {
    const CLAP_ID: &str = "earfield.track";
    const CLAP_DESCRIPTION: Option<&str> =
        Some("Places this track around your head, on headphones");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Stereo, ClapFeature::Mono, ClapFeature::Mixing];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let params = &self.presence.track.params;
        context.add_section("Earfield", |section| {
            section.add_page("Place", |page| {
                let numbers =
                    params.place.all().into_iter().chain([&params.spin, &params.room_send_db]);
                numbers.for_each(|param| page.add_param(param));
                page.add_param(&params.head_locked);
            });
        });
    }
}
