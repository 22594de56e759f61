//! What the workshop is doing, for people to read. The audio thread never touches it.

use earfield_dsp::{DeviceMonitor, EngineKind, Head, Renderer};

#[derive(Clone, Default)]
pub struct Status {
    /// `None` while the host has the plugin deactivated.
    pub running: Option<Running>,
    /// How much of a fit is done.
    pub fitting: Option<f32>,
}

/// The newest renderer.
#[derive(Clone)]
pub struct Running {
    pub engine: EngineKind,
    /// The OpenCL devices, or the processor's instruction set.
    pub hardware: String,
    pub reason: String,
    /// Why the GPU engine that was asked for could not start.
    pub fallback: Option<String>,
    pub monitor: Option<DeviceMonitor>,
    pub latency_samples: usize,
    pub head: Head,
}

impl Running {
    pub fn new(renderer: &Renderer, head: Head, reason: String, fallback: Option<String>) -> Self {
        let devices: Vec<&str> =
            renderer.devices().iter().map(|device| device.name.as_str()).collect();
        let processor =
            format!("the processor ({})", renderer.instruction_set().to_string().to_uppercase());
        Self {
            engine: renderer.engine(),
            hardware: if devices.is_empty() { processor } else { devices.join(" and ") },
            reason,
            fallback,
            monitor: renderer.device_monitor().cloned(),
            latency_samples: renderer.latency_samples(),
            head,
        }
    }
}
