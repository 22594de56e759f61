//! All uses of nice-plug, the plugin framework. The framework describes a plugin and its buses to a CLAP host, and
//! opens the editor's window. It is never activated, and has no parameters or state.

mod buses;
pub mod window;

use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use nice_plug::prelude::*;
pub use nice_plug::prelude::{AudioIOLayout as BusLayout, ClapFeature};
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

pub use self::buses::{LAYOUTS, MONITOR_LAYOUTS, TRACK_LAYOUTS};
use self::window::{Content, Window};
use crate::effect::Effect;

pub const VENDOR: &str = "Earfield";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A kind of plugin, as hosts list it.
pub trait Hosted: Effect + Default {
    const NAME: &str;
    const DESCRIPTION: &str;
    /// Saved projects store this id, so it must never change.
    const CLAP_ID: &str;
    /// Saved projects store this id too.
    const VST3_ID: [u32; 4];
    const CLAP_FEATURES: &[ClapFeature];
    const LAYOUTS: &[BusLayout];

    type Editor: Content;

    fn editor(&self) -> Self::Editor;
}

/// A plugin's name, id and features, for CLAP hosts. Call it once for each plugin, since the result is never freed.
pub fn describe<P: Hosted>() -> &'static clap_plugin_descriptor {
    Box::leak(Box::new(PluginDescriptor::for_plugin::<FrameworkPlugin<P>>()))
        .clap_plugin_descriptor()
}

/// Creates a plugin, and returns the framework's CLAP functions and the effect. The caller must call `destroy`.
///
/// # Safety
///
/// `host` points at a valid CLAP host that outlives the plugin.
pub unsafe fn create<P: Hosted>(host: *const clap_host) -> Option<(clap_plugin, Arc<dyn Effect>)> {
    // SAFETY: the caller guarantees `host`.
    let (wrapper, (request, reply)) =
        (unsafe { Wrapper::<FrameworkPlugin<P>>::new(host) }, channel());
    wrapper.task_executor.lock()(request);
    let created = (*wrapper.clap_plugin.borrow(), reply.try_recv().ok()?);
    // `destroy` takes this reference back.
    _ = Arc::into_raw(wrapper);
    Some(created)
}

#[derive(Params)]
struct NoParameters {}

#[derive(Default)]
struct FrameworkPlugin<E>(Arc<E>);

impl<E: Hosted> Plugin for FrameworkPlugin<E> {
    const NAME: &str = E::NAME;
    const VENDOR: &str = VENDOR;
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = VERSION;
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = E::LAYOUTS;

    type Editor = Window<E::Editor>;
    type SysExMessage = ();
    /// A background task is the only way to reach the plugin inside the framework's wrapper. Our only task sends the
    /// effect back to [`create`].
    type BackgroundTask = Sender<Arc<dyn Effect>>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let effect = Arc::clone(&self.0);
        Box::new(move |request| _ = request.send(effect.clone()))
    }

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(NoParameters {})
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
}
