//! What the workshop is doing, for people to read. The audio thread never touches it.

use std::sync::Arc;

use earfield_dsp::{DeviceMonitor, EngineKind, Head, Renderer};

#[derive(Clone, Default)]
pub struct Status {
    /// `None` while the host has the plugin deactivated, or if no renderer could be built.
    pub running: Option<Running>,
    /// What is being done to a head, and how much of that is done.
    pub progress: Option<(String, f32)>,
    /// Why the last head, layout or state did not open.
    pub error: Option<String>,
    /// Why what plays is not what the parameters ask for.
    pub failure: Option<String>,
    /// A sentence for each port that did not open.
    pub network_faults: Vec<String>,
    /// The head for the editor's plot, with its model if it has one.
    pub plotted: Option<Arc<Head>>,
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
    pub sample_rate: f64,
}

impl Running {
    pub fn new(
        renderer: &Renderer,
        sample_rate: f64,
        reason: String,
        fallback: Option<String>,
    ) -> Self {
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
            sample_rate,
        }
    }
}
