//! The CLAP adapter. It implements audio, parameters and state, and leaves buses and the window to the framework.
//! Callers of its `extern "C"` functions must keep CLAP's rules for pointers and threads.
//!
//! Notifications in the outbox go to the host from `on_main_thread`, with two exceptions: edits go out in `process` or
//! `flush`, and a new tail is reported on the audio thread. Latency is fixed while the plugin is active, so a change
//! requests a restart and is reported during the next activation.

mod events;
pub mod factory;
mod parameters;
mod preset_discovery;
mod preset_load;
mod state;
mod timer;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::{Mutex, OnceLock};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::preset_load::{
    CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_host_preset_load,
};
use clap_sys::ext::remote_controls::CLAP_EXT_REMOTE_CONTROLS;
use clap_sys::ext::render::*;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::state_context::CLAP_EXT_STATE_CONTEXT;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};
use earfield_project::link::{Belief, Notice};
use earfield_project::sync::locked;

use self::timer::Timer;
use super::buffers::{Bus, HostBuffers};
use super::instance::Instance;
use super::pointers::items;
use super::reaper::Reaper;

/// The host and its extensions. Here `'static` means only that they outlive the plugin.
#[derive(Clone, Copy)]
struct Host {
    host: &'static clap_host,
    latency: Option<&'static clap_host_latency>,
    params: Option<&'static clap_host_params>,
    presets: Option<&'static clap_host_preset_load>,
    state: Option<&'static clap_host_state>,
    tail: Option<&'static clap_host_tail>,
    has_gui: bool,
}

impl Host {
    /// # Safety
    ///
    /// `host` is a valid CLAP host, and the result is dropped with the plugin.
    unsafe fn new(host: &'static clap_host) -> Self {
        let find = |id: &CStr| call!(host.get_extension(host, id.as_ptr())).unwrap_or(null());
        // SAFETY: each field's type matches its extension's id.
        unsafe {
            Self {
                host,
                latency: find(CLAP_EXT_LATENCY).cast::<clap_host_latency>().as_ref(),
                params: find(CLAP_EXT_PARAMS).cast::<clap_host_params>().as_ref(),
                presets: [CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT]
                    .into_iter()
                    .find_map(|id| find(id).cast::<clap_host_preset_load>().as_ref()),
                state: find(CLAP_EXT_STATE).cast::<clap_host_state>().as_ref(),
                tail: find(CLAP_EXT_TAIL).cast::<clap_host_tail>().as_ref(),
                has_gui: !find(CLAP_EXT_GUI).is_null(),
            }
        }
    }
}

/// Hosts hold a pointer to its first field.
#[repr(C)]
pub(super) struct Adapter {
    plugin: clap_plugin,
    /// Dropped before the instance that it calls.
    timer: OnceLock<Option<Timer>>,
    pub instance: Instance,
    clap_host: &'static clap_host,
    /// A host's extensions may be asked for only from `init` on.
    host: OnceLock<Host>,
    latency: Belief,
    /// The latency that the host will find at the next activation, as last checked for a restart request.
    next_latency: Belief,
    tail: Belief,
    preset_outcome: Mutex<Option<preset_load::Outcome>>,
}

impl Adapter {
    /// Returns the pointer to give the host. The plugin's `destroy` frees it.
    ///
    /// # Safety
    ///
    /// `clap_host` points at a valid CLAP host that outlives the plugin.
    pub unsafe fn create(instance: Instance, clap_host: *const clap_host) -> *const clap_plugin {
        // SAFETY: the caller guarantees the host.
        let clap_host = unsafe { &*clap_host };
        let plugin = clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            start_processing: Some(start_processing),
            stop_processing: Some(stop_processing),
            reset: Some(reset),
            process: Some(process),
            get_extension: Some(get_extension),
            on_main_thread: Some(on_main_thread),
            ..instance.plugin
        };
        let (timer, host, latency, next_latency, tail, preset_outcome) = Default::default();
        let adapter = Self {
            plugin,
            timer,
            instance,
            clap_host,
            host,
            latency,
            next_latency,
            tail,
            preset_outcome,
        };
        Box::into_raw(Box::new(adapter)).cast()
    }

    /// # Safety
    ///
    /// `plugin` came from [`Self::create`], and is not destroyed while the result is in use.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: `create` made the pointer from a boxed `Adapter`.
        unsafe { &*plugin.cast() }
    }

    /// Tells the host if the tail has changed. Call it on the audio thread.
    fn report_tail(&self) {
        if self.tail.update(self.instance.tail_samples())
            && let Some(&Host { host, tail: Some(tail), .. }) = self.host.get()
        {
            call!(tail.changed(host));
        }
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes a live plugin.
    let Adapter { timer, instance, clap_host, host, .. } = unsafe { Adapter::of(plugin) };
    // SAFETY: the caller of `Adapter::create` guarantees the host.
    let Host { host, params, .. } = *host.get_or_init(|| unsafe { Host::new(clap_host) });
    // CLAP allows these requests at any time, and the host only takes note of them.
    instance.link.outbox.set_wake(Some(Box::new(move |notice| {
        match notice {
            Notice::Edits => params.and_then(|params| call!(params.request_flush(host))),
            Notice::WantsBlocks => call!(host.request_process(host)),
            _ => call!(host.request_callback(host)),
        };
    })));
    // SAFETY: as above.
    let reaper = unsafe { Reaper::of_clap(host) };
    // SAFETY: as above.
    timer.get_or_init(|| reaper.as_ref().and_then(|_| unsafe { Timer::start(host) }));
    instance.set_reaper(reaper);
    let framework = &instance.plugin;
    call!(framework.init(framework)) == Some(true)
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the box of `Adapter::create`, and the host's last call.
    drop(unsafe { Box::from_raw(plugin.cast::<Adapter>().cast_mut()) });
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, _: u32, longest: u32) -> bool {
    // SAFETY: the host passes a live plugin.
    let adapter = unsafe { Adapter::of(plugin) };
    adapter.instance.activate(rate, longest);
    adapter.tail.update(adapter.instance.tail_samples());
    let samples = adapter.instance.link.latency_samples();
    adapter.next_latency.update(samples);
    if adapter.latency.update(samples)
        && let Some(&Host { host, latency: Some(latency), .. }) = adapter.host.get()
    {
        call!(latency.changed(host));
    }
    true
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).instance.deactivate() };
}

unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).instance.reset() };
    true
}

unsafe extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).instance.reset() };
}

impl Bus for clap_audio_buffer {
    fn channels(&self) -> (*mut *mut f32, usize) {
        (self.data32, self.channel_count as usize)
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes a live plugin.
    let adapter = unsafe { Adapter::of(plugin) };
    // SAFETY: the block and all that it points at are valid for this call.
    let has_played = unsafe { block.as_ref() }.is_some_and(|block| unsafe {
        let inputs = items(block.audio_inputs, block.audio_inputs_count);
        let outputs = items(block.audio_outputs, block.audio_outputs_count);
        let buffers = HostBuffers::new(block.frames_count as usize, [inputs, outputs], 0);
        let transport =
            block.transport.as_ref().map(|event| events::transport(&adapter.instance, event));
        let later = events::later_transports(&adapter.instance, block.in_events.as_ref());
        let points = events::points(&adapter.instance, block.in_events.as_ref());
        let is_active =
            adapter.instance.process(&buffers, points, transport.unwrap_or_default(), later);
        events::send_edits(&adapter.instance, block.out_events.as_ref());
        is_active
    });
    adapter.report_tail();
    if has_played { CLAP_PROCESS_CONTINUE } else { CLAP_PROCESS_ERROR }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the host passes a live plugin.
    let adapter = unsafe { Adapter::of(plugin) };
    // SAFETY: the lists are valid for this call.
    unsafe {
        let points = events::points(&adapter.instance, input.as_ref());
        points.for_each(|point| adapter.instance.automate(point));
        events::send_edits(&adapter.instance, output.as_ref());
    }
    // `flush` runs on the audio thread only while the plugin is active.
    if adapter.instance.is_active() {
        adapter.report_tail();
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes a live plugin.
    let Adapter { instance, host, latency, next_latency, preset_outcome, .. } =
        unsafe { Adapter::of(plugin) };
    let framework = &instance.plugin;
    call!(framework.on_main_thread(framework));
    let Some(&Host { host, params, presets, state, .. }) = host.get() else { return };
    let changes = instance.link.outbox.take_state_changes();
    if changes.has_new_values {
        params.and_then(|params| call!(params.rescan(host, CLAP_PARAM_RESCAN_VALUES)));
    }
    let preset_outcome = locked(preset_outcome).take();
    if let Some((outcome, presets)) = preset_outcome.zip(presets) {
        outcome.report(host, presets);
    }
    if changes.is_dirty {
        state.and_then(|state| call!(state.mark_dirty(host)));
    }
    let samples = instance.link.latency_samples();
    if instance.is_active() && next_latency.update(samples) && samples != latency.get() {
        call!(host.request_restart(host));
    }
}

unsafe extern "C" fn get_latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).latency.get() }
}

unsafe extern "C" fn get_tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).instance.tail_samples() }
}

unsafe extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: the host passes a live plugin.
    unsafe { Adapter::of(plugin).instance.set_offline(mode == CLAP_RENDER_OFFLINE) };
    true
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(get_latency) };
    static RENDER: clap_plugin_render = clap_plugin_render {
        has_hard_realtime_requirement: Some(needs_real_time),
        set: Some(set_render_mode),
    };
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(get_tail) };
    // SAFETY: the host passes a live plugin.
    let adapter = unsafe { Adapter::of(plugin) };
    let framework = &adapter.instance.plugin;
    // SAFETY: an id is a C string.
    match (!id.is_null()).then(|| unsafe { CStr::from_ptr(id) }) {
        Some(id) if id == CLAP_EXT_LATENCY => from_ref(&LATENCY).cast(),
        Some(id) if id == CLAP_EXT_RENDER => from_ref(&RENDER).cast(),
        Some(id) if id == CLAP_EXT_STATE => from_ref(&state::STATE).cast(),
        Some(id) if id == CLAP_EXT_STATE_CONTEXT => from_ref(&state::STATE_CONTEXT).cast(),
        Some(id) if id == CLAP_EXT_TAIL => from_ref(&TAIL).cast(),
        Some(id) if id == CLAP_EXT_TIMER_SUPPORT => from_ref(&timer::TIMER_SUPPORT).cast(),
        Some(id) if id == CLAP_EXT_PARAMS => from_ref(&parameters::PARAMETERS).cast(),
        Some(id) if id == CLAP_EXT_REMOTE_CONTROLS => from_ref(&parameters::KNOBS).cast(),
        // A host cannot say which of a mix's sources a preset is for.
        Some(id) if id == CLAP_EXT_PRESET_LOAD || id == CLAP_EXT_PRESET_LOAD_COMPAT => {
            adapter.instance.track().map_or(null(), |_| from_ref(&preset_load::PRESET_LOAD).cast())
        }
        // The framework would panic on opening the editor in a host with no GUI extension.
        Some(id) if id == CLAP_EXT_GUI && adapter.host.get().is_some_and(|host| !host.has_gui) => {
            null()
        }
        _ => call!(framework.get_extension(framework, id)).unwrap_or(null()),
    }
}
