//! `Earfield Monitor`: a scene's listener as host parameters, on the master or monitor bus.

use std::sync::Arc;

use earfield_editor::{Editor, Subject};

use super::track::SceneMember;
use crate::framework::{self, BusLayout, ClapFeature, Hosted};

pub type EarfieldMonitor = SceneMember<true>;

impl Hosted for EarfieldMonitor {
    const NAME: &str = "Earfield Monitor";
    const DESCRIPTION: &str =
        "The room, the head, a comparison with stereo and a limiter, for a mix of Earfield Tracks";
    const CLAP_ID: &str = "earfield.monitor";
    const VST3_ID: [u32; 4] = [0x2F94_B6D1, 0x85C3_4A7E, 0xB16D_30F8, 0xC72A_59E4];
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Stereo, ClapFeature::Mastering];
    const LAYOUTS: &[BusLayout] = framework::MONITOR_LAYOUTS;

    type Editor = Editor;

    fn editor(&self) -> Editor {
        Editor::new(Subject::Track(Arc::clone(&self.instance.track)))
    }
}
