//! A plugin inside the framework's CLAP wrapper, as the adapters of both formats drive it.

use std::collections::HashMap;
use std::ffi::CStr;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, mpsc};

use atomic_float::AtomicF64;
use clap_sys::events::clap_event_transport;
use clap_sys::ext::audio_ports::{
    CLAP_EXT_AUDIO_PORTS, clap_audio_port_info, clap_plugin_audio_ports,
};
use clap_sys::ext::render::*;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::clap_process;
use nice_plug::wrapper::clap::Wrapper;

use super::Hosted;
use super::buffers::{Buffers, HostBuffers};
use super::link::HostLink;
use super::parameters::Parameter;
use crate::sync::locked;

/// A longer block is played in parts.
const LONGEST_BLOCK: u32 = 1 << 16;
/// For a host that asks for the tail before it has given a rate.
const USUAL_SAMPLE_RATE: f64 = 48_000.0;

pub struct Instance {
    /// The framework's functions. They find their plugin by its `plugin_data` alone.
    pub plugin: clap_plugin,
    pub link: Arc<HostLink>,
    /// What hosts call each of the link's parameters, in both formats.
    pub ids: Vec<u32>,
    indices: HashMap<u32, usize>,
    pub sample_rate: AtomicF64,
    is_active: AtomicBool,
    /// `None` while inactive. The audio thread only tries the lock, and others take it only while that
    /// may not process.
    buffers: Mutex<Option<Buffers>>,
}

impl Instance {
    /// # Safety
    ///
    /// `host` outlives the instance.
    pub unsafe fn new<P: Hosted>(host: *const clap_host) -> Option<Self> {
        // SAFETY: the caller vouches for `host`.
        let wrapper = unsafe { Wrapper::<P>::new(host) };
        let (request, reply) = mpsc::channel();
        wrapper.task_executor.lock()(request);
        let link: Arc<HostLink> = reply.try_recv().ok()?;
        let id = |parameter: &Parameter| wrapper.param_ptr_to_hash[&parameter.pointer()];
        let ids: Vec<u32> = link.parameters.all().iter().map(id).collect();
        let plugin = *wrapper.clap_plugin.borrow();
        // `destroy` takes this reference back.
        _ = Arc::into_raw(wrapper);
        Some(Self {
            plugin,
            link,
            indices: ids.iter().copied().zip(0..).collect(),
            ids,
            sample_rate: AtomicF64::new(USUAL_SAMPLE_RATE),
            is_active: false.into(),
            buffers: Mutex::default(),
        })
    }

    /// One of the framework's extensions.
    ///
    /// # Safety
    ///
    /// `T` is the type that CLAP gives to `id`.
    pub unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        let plugin = &self.plugin;
        // SAFETY: an extension lives as long as its plugin.
        unsafe { plugin.get_extension?(plugin, id.as_ptr()).cast::<T>().as_ref() }
    }

    pub fn index(&self, id: u32) -> Option<usize> {
        self.indices.get(&id).copied()
    }

    pub fn parameter(&self, id: u32) -> Option<&Parameter> {
        self.link.parameters.all().get(self.index(id)?)
    }

    /// Takes a normalised value from the host.
    pub fn automate(&self, id: u32, value: f64) {
        let has_changed = self.parameter(id).is_some_and(|known| known.automate(value as f32));
        self.link.repaint.request_repaint_with(has_changed);
    }

    /// The buses of the present layout.
    pub fn buses(&self, is_input: bool) -> impl Iterator<Item = clap_audio_port_info> {
        // SAFETY: the type is that of the id, and zeros are a valid port for the framework to fill.
        let bus = move |index| unsafe {
            let ports: &clap_plugin_audio_ports = self.extension(CLAP_EXT_AUDIO_PORTS)?;
            let mut info = std::mem::zeroed();
            ports.get?(&self.plugin, index, is_input, &mut info).then_some(info)
        };
        (0..).map_while(bus)
    }

    pub fn set_offline(&self, is_offline: bool) -> bool {
        self.link.is_offline[0].store(is_offline, SeqCst);
        let (plugin, mode) =
            (&self.plugin, if is_offline { CLAP_RENDER_OFFLINE } else { CLAP_RENDER_REALTIME });
        // SAFETY: the type is that of the id.
        let render = unsafe { self.extension::<clap_plugin_render>(CLAP_EXT_RENDER) };
        render.and_then(|render| call!(render.set(plugin, mode))) == Some(true)
    }

    pub fn tail_samples(&self) -> u32 {
        self.link.tail_samples(self.sample_rate.load(SeqCst))
    }

    pub fn is_active(&self) -> bool {
        self.is_active.load(SeqCst)
    }

    pub fn activate(&self, sample_rate: f64, longest_block: u32) -> bool {
        self.deactivate();
        let (plugin, longest) = (&self.plugin, longest_block.clamp(1, LONGEST_BLOCK));
        self.sample_rate.store(sample_rate, SeqCst);
        let is_active = call!(plugin.activate(plugin, sample_rate, 1, longest)) == Some(true);
        let channels = self.buses(true).map(|bus| bus.channel_count);
        *locked(&self.buffers) = is_active.then(|| Buffers::new(channels, longest as usize));
        self.is_active.store(is_active, SeqCst);
        is_active
    }

    pub fn deactivate(&self) {
        let plugin = &self.plugin;
        if self.is_active.swap(false, SeqCst) {
            *locked(&self.buffers) = None;
            call!(plugin.deactivate(plugin));
        }
    }

    /// Plays a block of any length. Returns false if the plugin is not active.
    pub fn process(
        &self,
        host: &impl HostBuffers,
        len: usize,
        transport: Option<&clap_event_transport>,
    ) -> bool {
        let (plugin, mut buffers) = (&self.plugin, self.buffers.try_lock());
        let Ok(Some(buffers)) = buffers.as_deref_mut() else { return false };
        for start in (0..len).step_by(buffers.longest_block()) {
            let end = len.min(start + buffers.longest_block());
            buffers.process(host, start..end, |inputs, output| {
                let block = clap_process {
                    steady_time: -1,
                    frames_count: (end - start) as u32,
                    transport: transport.map_or(null(), std::ptr::from_ref),
                    audio_inputs: inputs.as_ptr(),
                    audio_outputs: output,
                    audio_inputs_count: inputs.len() as u32,
                    audio_outputs_count: 1,
                    in_events: null(),
                    out_events: null_mut(),
                };
                call!(plugin.process(plugin, &block));
            });
        }
        true
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.link.set_wake(None);
        self.deactivate();
        let plugin = &self.plugin;
        call!(plugin.destroy(plugin));
    }
}
