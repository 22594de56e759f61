//! `Earfield Track`: one source on each track, and one panner for them all.

use std::sync::Arc;

use earfield_editor::{Editor, Subject};
use earfield_project::link::HostLink;
use earfield_project::playing::{Processor, Stream};
use earfield_project::scene::{Kind, Project, Purpose, Registry, Track, TrackInstance};
use earfield_project::state::State;

use crate::effect::Effect;
use crate::framework::{self, BusLayout, ClapFeature, Hosted};

pub type EarfieldTrack = SceneMember<false>;

/// A plugin that joins a scene: a track or a Monitor.
pub struct SceneMember<const IS_MONITOR: bool> {
    pub(super) instance: TrackInstance,
}

impl<const IS_MONITOR: bool> Default for SceneMember<IS_MONITOR> {
    fn default() -> Self {
        let kind = if IS_MONITOR { Kind::Monitor } else { Kind::Track };
        Self { instance: TrackInstance::of_kind(&Registry::shared(), kind) }
    }
}

impl Hosted for EarfieldTrack {
    const NAME: &str = "Earfield Track";
    const DESCRIPTION: &str = "Places this track around your head, on headphones";
    const CLAP_ID: &str = "earfield.track";
    const VST3_ID: [u32; 4] = [0x7C1D_54A9, 0x3B8E_4F62, 0x9A07_D2C5, 0x61F3_8E4B];
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Stereo, ClapFeature::Mono, ClapFeature::Mixing];
    const LAYOUTS: &[BusLayout] = framework::TRACK_LAYOUTS;

    type Editor = Editor;

    fn editor(&self) -> Editor {
        Editor::new(Subject::Track(Arc::clone(&self.instance.track)))
    }
}

impl<const IS_MONITOR: bool> Effect for SceneMember<IS_MONITOR> {
    fn link(&self) -> &Arc<HostLink> {
        &self.instance.track.host
    }

    fn activate(&self, stream: Stream) -> Box<dyn Processor> {
        self.instance.activate(stream)
    }

    fn deactivate(&self) {
        self.instance.deactivate();
    }

    fn set_offline(&self, is_offline: bool) {
        self.instance.track.builder.set_offline(is_offline);
    }

    fn is_tracked(&self) -> bool {
        self.instance.track.scene().has_remote_control()
    }

    fn set_project(&self, project: Project) {
        self.instance.set_project(project);
    }

    fn track(&self) -> Option<&Track> {
        (!IS_MONITOR).then_some(&self.instance.track)
    }

    fn knobs(&self) -> (&'static str, &'static [&'static str]) {
        #[rustfmt::skip]
        let page: (_, &[_]) = match IS_MONITOR {
            false => ("Place", &["azimuth", "elevation", "distance", "width", "gain", "spin", "room_send", "head_locked"]),
            true => ("Listener", &["yaw", "head_tone", "room_level", "room_size", "room_decay", "room_damping", "correct_headphones", "compare_stereo"]),
        };
        page
    }

    fn save(&self) -> State {
        self.instance.save()
    }

    fn load(&self, state: &State, purpose: Purpose) -> bool {
        self.instance.track.status.report_refusal(self.instance.load(state, purpose))
    }
}
