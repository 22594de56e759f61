//! Between the hosts and the framework: all that depends on a plugin format or a system, and
//! all of the crate's `unsafe`. It knows nothing of what the plugin does.
//!
//! The framework keeps the parameters and the bus layouts, and opens the window. Sound, automation,
//! state and all that a host is told are handled here, for both formats alike.

#![expect(unsafe_code, reason = "plugin formats are C interfaces")]

/// Calls a function of a CLAP table, if the table has it.
macro_rules! call {
    ($table:ident.$function:ident($($argument:expr),*)) => {
        // SAFETY: each use passes what CLAP asks for, on a thread that it allows.
        $table.$function.map(|function| unsafe { function($($argument),*) })
    };
}

mod automation;
mod buffers;
pub mod clap;
mod effect;
mod failure;
mod framework;
mod instance;
mod link;
mod outbox;
mod parameters;
mod reaper;
mod stream;
mod system;
#[cfg(test)]
mod tests;
mod transport;
#[cfg_attr(windows, expect(clippy::unnecessary_cast, reason = "its constants are signed there"))]
pub mod vst3;
mod window;

use clap_sys::host::clap_host;
use nice_plug::wrapper::clap::PluginDescriptor;

pub use self::effect::{Effect, Hosted, Processor, Project, Purpose};
use self::framework::FrameworkPlugin;
use self::instance::Instance;
pub use self::link::HostLink;
pub use self::outbox::Notice;
#[cfg(any(test, feature = "benchmark"))]
pub use self::parameters::Edit;
pub use self::parameters::{Parameter, ParameterList};
pub use self::system::UserFolder;
pub use self::transport::Transport;
pub use self::window::{Content, RepaintNotifier};

const VENDOR: &str = "Earfield";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One kind of plugin in a bundle.
pub struct Class {
    descriptor: PluginDescriptor,
    vst3_id: ::vst3::Steinberg::TUID,
    name: &'static str,
    create: unsafe fn(*const clap_host) -> Option<Instance>,
}

impl Class {
    pub fn of<P: Hosted>() -> Self {
        system::keep_library_loaded();
        let [a, b, c, d] = P::VST3_ID;
        Self {
            descriptor: PluginDescriptor::for_plugin::<FrameworkPlugin<P>>(),
            vst3_id: ::vst3::uid(a, b, c, d),
            name: P::NAME,
            create: Instance::new::<P>,
        }
    }
}

/// The plugins that a library offers.
pub trait Bundle: 'static {
    fn classes() -> &'static [Class];
}

/// Exports the symbols that hosts look for, offering the given plugins.
macro_rules! export {
    ($($plugin:ty),+) => {
        struct Exported;

        impl $crate::host::Bundle for Exported {
            fn classes() -> &'static [$crate::host::Class] {
                static CLASSES: std::sync::OnceLock<Vec<$crate::host::Class>> = std::sync::OnceLock::new();
                CLASSES.get_or_init(|| vec![$($crate::host::Class::of::<$plugin>()),+])
            }
        }

        #[expect(unsafe_code, reason = "hosts look these names up")]
        mod symbols {
            #[unsafe(export_name = "clap_entry")]
            static CLAP: clap_sys::entry::clap_plugin_entry =
                $crate::host::clap::factory::Factory::<super::Exported>::ENTRY;

            #[unsafe(export_name = "GetPluginFactory")]
            extern "system" fn vst3_factory() -> *mut std::ffi::c_void {
                use $crate::host::Bundle;
                $crate::host::vst3::factory::create(super::Exported::classes())
            }
        }
    };
}
pub(crate) use export;
