//! The list of plugins in the bundle, for the CLAP and VST3 factories.

use std::sync::LazyLock;

use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin_descriptor;

use crate::framework::{self, Hosted};
use crate::instance::Instance;
use crate::plugins::{Earfield, EarfieldMonitor, EarfieldTrack};
use crate::system;

pub struct Class {
    pub descriptor: &'static clap_plugin_descriptor,
    pub vst3_id: vst3::Steinberg::TUID,
    pub name: &'static str,
    pub create: unsafe fn(*const clap_host) -> Option<Instance>,
}

impl Class {
    fn of<P: Hosted>() -> Self {
        let [a, b, c, d] = P::VST3_ID;
        Self {
            descriptor: framework::describe::<P>(),
            vst3_id: vst3::uid(a, b, c, d),
            name: P::NAME,
            create: Instance::new::<P>,
        }
    }
}

pub fn all() -> &'static [Class] {
    static CLASSES: LazyLock<[Class; 3]> = LazyLock::new(|| {
        system::keep_library_loaded();
        [Class::of::<Earfield>(), Class::of::<EarfieldTrack>(), Class::of::<EarfieldMonitor>()]
    });
    &*CLASSES
}
