//! From a kind of engine to an engine.

use super::Settings;
use crate::engine::convolution::Convolution;
use crate::engine::gpu::{Backend, DeviceConvolution, DeviceMonitor, DeviceParametric, Offload};
use crate::engine::parametric::Parametric;
use crate::engine::{Engine, EngineKind, Shape};
use crate::{Device, Error, Form, Head};

/// An engine, and the devices that it runs on.
pub(super) struct Built {
    pub engine: Box<dyn Engine>,
    pub devices: Vec<Device>,
    pub monitor: Option<DeviceMonitor>,
}

/// `kind` is not [`EngineKind::Auto`].
pub(super) fn build(
    kind: EngineKind,
    head: &Head,
    settings: &Settings,
    voices: usize,
) -> Result<Built, Error> {
    let fallback = on_processor(kind, head, settings, voices)?;
    if !kind.is_gpu() {
        return Ok(Built { engine: fallback, devices: Vec::new(), monitor: None });
    }
    let (mut devices, monitor) = (Device::select(&settings.devices)?, DeviceMonitor::default());
    if kind.needs_model() {
        if settings.devices.len() > 1 {
            return Err(Error::Unsupported(format!(
                "{kind} runs on one device, not {}",
                devices.len()
            )));
        }
        devices.truncate(1);
    }
    let backend = backend(kind, head, &devices, voices, fallback.shape(), &monitor)?;
    let engine = Offload::new(
        backend,
        fallback,
        monitor.clone(),
        (voices, settings.block),
        settings.is_offline,
    )?;
    Ok(Built { engine: Box::new(engine), devices, monitor: Some(monitor) })
}

/// A device cannot run a chain's sections side by side, so it and its fallback play the expansion.
fn form_for(kind: EngineKind, head: &Head) -> Result<Form, Error> {
    let form = head.model()?.form;
    Ok(if kind.is_gpu() && form == Form::Chain { Form::PartialFractions } else { form })
}

/// The engine itself, or its fallback if it is a GPU engine.
pub(super) fn on_processor(
    kind: EngineKind,
    head: &Head,
    settings: &Settings,
    voices: usize,
) -> Result<Box<dyn Engine>, Error> {
    let (step, set) = (settings.longest_step(head), settings.instructions());
    Ok(match kind.needs_model() {
        true => Box::new(Parametric::new(head.model()?, form_for(kind, head)?, voices, step, set)?),
        false => Box::new(Convolution::new(head.convolvable()?, voices, step, set)?),
    })
}

pub(super) fn backend(
    kind: EngineKind,
    head: &Head,
    devices: &[Device],
    voices: usize,
    shape: Shape,
    monitor: &DeviceMonitor,
) -> Result<Box<dyn Backend>, Error> {
    Ok(match kind.needs_model() {
        true => Box::new(DeviceParametric::new(
            &devices[0],
            head.model()?,
            form_for(kind, head)?,
            voices,
            shape,
            monitor,
        )?),
        false => {
            Box::new(DeviceConvolution::new(devices, head.convolvable()?, voices, shape, monitor)?)
        }
    })
}
