//! `Earfield Track`: one source on each track, and one panner for them all.

use std::sync::Arc;

use nice_plug::prelude::*;

use crate::buses::{self, Stream};
use crate::editor::{Editor, Subject};
use crate::host::{Effect, HostLink, Hosted, Processor, Project, Purpose};
use crate::scene::{Presence, Registry};
use crate::track_mixer::TrackMixer;

pub struct EarfieldTrack {
    presence: Presence,
}

impl Default for EarfieldTrack {
    fn default() -> Self {
        Self { presence: Presence::new(&Registry::shared()) }
    }
}

impl Hosted for EarfieldTrack {
    const NAME: &str = "Earfield Track";
    const DESCRIPTION: &str = "Places this track around your head, on headphones";
    const CLAP_ID: &str = "earfield.track";
    const VST3_ID: [u32; 4] = [0x7C1D_54A9, 0x3B8E_4F62, 0x9A07_D2C5, 0x61F3_8E4B];
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Stereo, ClapFeature::Mono, ClapFeature::Mixing];
    const LAYOUTS: &[AudioIOLayout] = buses::TRACK_LAYOUTS;

    type Editor = Editor;

    fn editor(&self) -> Editor {
        Editor::new(Subject::Track(Arc::clone(&self.presence.track)))
    }

    fn add_knobs(&self, context: &mut impl RemoteControlsContext) {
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

impl Effect for EarfieldTrack {
    fn link(&self) -> &Arc<HostLink> {
        &self.presence.track.host
    }

    fn activate(&self, stream: Stream) -> Box<dyn Processor> {
        Box::new(TrackMixer::new(&self.presence.track, stream))
    }

    fn deactivate(&self) {
        self.presence.track.builder.close();
    }

    fn set_offline(&self, is_offline: bool) {
        self.presence.track.builder.set_offline(is_offline);
    }

    fn is_tracked(&self) -> bool {
        self.presence.track.scene().has_remote_control()
    }

    fn set_project(&self, project: Project) {
        self.presence.set_project(project);
    }

    fn save(&self) -> PluginState {
        self.presence.save()
    }

    fn load(&self, state: &PluginState, purpose: Purpose) -> bool {
        self.presence.track.status.report_refusal(self.presence.load(state, purpose))
    }
}
