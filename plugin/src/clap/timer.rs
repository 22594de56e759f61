//! A main-thread timer, on which an instance asks Reaper for the order of tracks. Other CLAP hosts do not tell the
//! order, so they get no timer.

use clap_sys::ext::timer_support::{
    CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support, clap_plugin_timer_support,
};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;

use super::Adapter;

const PERIOD_MILLISECONDS: u32 = 200;

pub static TIMER_SUPPORT: clap_plugin_timer_support =
    clap_plugin_timer_support { on_timer: Some(on_timer) };

/// Runs until it is dropped. Start it and drop it on the main thread.
pub struct Timer {
    host: &'static clap_host,
    timers: &'static clap_host_timer_support,
    id: clap_id,
}

impl Timer {
    /// `None` if the host has no timers.
    ///
    /// # Safety
    ///
    /// `host` is a valid CLAP host, and the result is dropped with the plugin.
    pub unsafe fn start(host: &'static clap_host) -> Option<Self> {
        let timers = call!(host.get_extension(host, CLAP_EXT_TIMER_SUPPORT.as_ptr()))?;
        // SAFETY: the type matches the extension's id.
        let (timers, mut id) = (unsafe { timers.cast::<clap_host_timer_support>().as_ref() }?, 0);
        call!(timers.register_timer(host, PERIOD_MILLISECONDS, &mut id))?.then(|| Self {
            host,
            timers,
            id,
        })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        let Self { host, timers, id } = *self;
        call!(timers.unregister_timer(host, id));
    }
}

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin) }.instance.follow_track_order();
}
