//! From a kind of engine to an engine.

use super::Settings;
use crate::engine::convolution::Convolution;
#[cfg(feature = "opencl")]
use crate::engine::gpu::{Backend, Candidates, DeviceConvolution, DeviceParametric, Offload};
use crate::engine::loudspeakers::Loudspeakers;
use crate::engine::parametric::Parametric;
use crate::engine::tone::Toned;
use crate::engine::{Engine, EngineKind};
use crate::{Device, DeviceMonitor, Error, Form, Head};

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
    if head.room.is_some() && kind != EngineKind::Convolution {
        return Err(Error::Unsupported(format!(
            "a measured room plays through convolution, not {kind}"
        )));
    }
    let mut built = match kind.is_gpu() {
        true => on_devices(kind, head, settings, voices)?,
        false => Built {
            engine: on_processor(kind, head, settings, voices)?,
            devices: Vec::new(),
            monitor: None,
        },
    };
    if let Some(tones) = head.tones(kind.needs_model(), settings.plays_source_tone) {
        built.engine =
            Box::new(Toned::new(built.engine, tones, voices, settings.instructions().level()?));
    }
    Ok(built)
}

#[cfg(not(feature = "opencl"))]
fn on_devices(_: EngineKind, _: &Head, _: &Settings, _: usize) -> Result<Built, Error> {
    Err(Error::without_opencl())
}

#[cfg(feature = "opencl")]
fn on_devices(
    kind: EngineKind,
    head: &Head,
    settings: &Settings,
    voices: usize,
) -> Result<Built, Error> {
    let fallback = on_processor(kind, head, settings, voices)?;
    let (count, monitor) = (settings.devices.len(), DeviceMonitor::default());
    let mut candidates = Candidates::new(&settings.devices, !kind.needs_model())?;
    if kind.needs_model() && count > 1 {
        return Err(Error::Unsupported(format!("{kind} runs on one device, not {count}")));
    }
    let backend = backend(kind, head, &mut candidates, voices, fallback.shape(), &monitor)?;
    let engine = Offload::new(
        backend,
        fallback,
        monitor.clone(),
        (voices, settings.block),
        settings.is_offline,
    )?;
    Ok(Built { engine: Box::new(engine), devices: candidates.devices, monitor: Some(monitor) })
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
    if let Some(room) = &head.room {
        return Ok(Box::new(Loudspeakers::new(room, voices, step, set.level()?)));
    }
    Ok(match kind.needs_model() {
        true => Box::new(Parametric::new(head.model()?, form_for(kind, head)?, voices, step, set)?),
        false => {
            let fade = if head.is_raw() { 0 } else { Settings::longest_fade(head) };
            Box::new(Convolution::new(head.convolvable()?, voices, (step, fade), set)?)
        }
    })
}

#[cfg(feature = "opencl")]
pub(super) fn backend(
    kind: EngineKind,
    head: &Head,
    devices: &mut Candidates,
    voices: usize,
    shape: crate::engine::Shape,
    monitor: &DeviceMonitor,
) -> Result<Box<dyn Backend>, Error> {
    Ok(match kind.needs_model() {
        true => {
            let (model, form) = (head.model()?, form_for(kind, head)?);
            let open =
                |device: &_| DeviceParametric::new(device, model, form, voices, shape, monitor);
            Box::new(devices.open(monitor, open)?.remove(0))
        }
        false => {
            Box::new(DeviceConvolution::new(devices, head.convolvable()?, voices, shape, monitor)?)
        }
    })
}
