//! One of the system's devices: ALSA, and through it any sound server, or WASAPI.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result, bail, ensure};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use serde::{Deserialize, Serialize};

use super::{LONGEST_BLOCK, Timing};
use crate::deck::{Changer, Slot};
use crate::safety::SafetyFlags;

const DEFAULT_NAME: &str = "the system's default output";

#[derive(Clone, Deserialize, Serialize)]
pub struct SystemDevice {
    id: String,
    pub name: String,
}

impl SystemDevice {
    /// As the user typed it.
    pub fn named(name: &str) -> Self {
        Self { id: name.into(), name: name.into() }
    }

    fn of(device: &Device) -> Option<Self> {
        let id = device.id().ok()?;
        // ALSA gives all the ways into a card one description.
        let name = match id.to_string().starts_with("alsa:") {
            true => id.id().into(),
            false => device.description().ok()?.name().into(),
        };
        Some(Self { id: id.to_string(), name })
    }

    /// Whether it is always the same hardware. ALSA's `default` and its sound servers are whatever is plugged in.
    pub fn is_fixed(&self) -> bool {
        !self.id.starts_with("alsa:") || self.id.contains("CARD=")
    }
}

/// The default comes last: on Windows a stream on it ends when the default changes, and a stream on the same device
/// from the list does not.
fn devices() -> Vec<(SystemDevice, Device)> {
    let host = cpal::default_host();
    let all = host.output_devices().into_iter().flatten().chain(host.default_output_device());
    let mut devices: Vec<(SystemDevice, Device)> = Vec::new();
    for (described, device) in all.filter_map(|it| Some((SystemDevice::of(&it)?, it))) {
        if devices.iter().all(|(earlier, _)| earlier.id != described.id) {
            devices.push((described, device));
        }
    }
    devices
}

pub fn system_devices() -> Vec<SystemDevice> {
    devices().into_iter().map(|(described, _)| described).collect()
}

/// The `wanted` device and no other, or with none the default. Also gives what to call it in messages.
fn find(wanted: Option<&SystemDevice>) -> Result<(SystemDevice, Device, String)> {
    let default = cpal::default_host().default_output_device().and_then(|it| SystemDevice::of(&it));
    let wanted = wanted.filter(|wanted| wanted.id != "default").or(default.as_ref());
    let wanted = wanted.context("the system has no default output")?;
    let devices = devices();
    // A typed name has no id of its own. A remembered id must match, since two devices can share a name.
    let is_wanted =
        |it: &SystemDevice| it.id == wanted.id || it.name.eq_ignore_ascii_case(&wanted.id);
    let Some((described, device)) = devices.iter().find(|(it, _)| is_wanted(it)).cloned() else {
        let names: Vec<_> = devices.iter().map(|(it, _)| format!("'{}'", it.name)).collect();
        bail!("'{}' is absent (--device takes {})", wanted.name, names.join(", "));
    };
    let name = match default.is_some_and(|default| default.id == described.id) {
        true => DEFAULT_NAME.into(),
        false => format!("'{}'", described.name),
    };
    Ok((described, device, name))
}

pub struct System {
    _stream: Stream,
    pub device: SystemDevice,
    /// For messages.
    pub name: String,
    sample_rate: u32,
    has_stopped: Arc<AtomicBool>,
}

impl System {
    pub fn open(
        wanted: Option<&SystemDevice>,
        flags: &Arc<SafetyFlags>,
    ) -> Result<(Self, Changer)> {
        let (described, device, name) = find(wanted)?;
        let usual = device.default_output_config().ok().with_context(|| match &*name {
            DEFAULT_NAME => "the system has no default output".into(),
            _ => format!("{name} did not open"),
        })?;
        ensure!(usual.channels() >= 2, "{name} is mono");
        let sample_rate = usual.sample_rate();
        let ((slot, changer), has_stopped) = (Slot::new(sample_rate, flags), Arc::default());
        let start = match usual.sample_format() {
            SampleFormat::F32 => start::<f32>,
            SampleFormat::F64 => start::<f64>,
            SampleFormat::I16 => start::<i16>,
            SampleFormat::I24 => start::<cpal::I24>,
            SampleFormat::I32 => start::<i32>,
            other => bail!("{name} takes only {other} samples"),
        };
        let _stream = start(&device, usual.config(), slot, Arc::clone(&has_stopped))
            .with_context(|| format!("{name} did not start"))?;
        Ok((Self { _stream, device: described, name, sample_rate, has_stopped }, changer))
    }

    pub fn timing(&self) -> Result<Timing> {
        ensure!(!self.has_stopped.load(SeqCst), "{} has stopped", self.name);
        Ok(Timing { sample_rate: self.sample_rate, block: LONGEST_BLOCK })
    }
}

/// The ears go to the first two channels.
fn start<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut slot: Slot,
    has_stopped: Arc<AtomicBool>,
) -> Result<Stream> {
    let channels = usize::from(config.channels);
    let play = move |frames: &mut [T], _: &_| {
        frames.fill(T::EQUILIBRIUM);
        for frames in frames.chunks_mut(channels * LONGEST_BLOCK) {
            let ([mut left, mut right], len) = ([[0.0; LONGEST_BLOCK]; 2], frames.len() / channels);
            slot.process(&[], [&mut left[..len], &mut right[..len]]);
            for (frame, ears) in frames.chunks_exact_mut(channels).zip(left.into_iter().zip(right))
            {
                // Whole numbers of 24 bits would wrap round.
                [frame[0], frame[1]] =
                    [ears.0, ears.1].map(|ear| T::from_sample(ear.clamp(-1.0, 0.999_999)));
            }
        }
    };
    let fail = move |error: cpal::Error| {
        // A stream that the system has moved to another device counts as stopped.
        let goes_on = matches!(error.kind(), ErrorKind::Xrun | ErrorKind::RealtimeDenied);
        has_stopped.fetch_or(!goes_on, SeqCst);
    };
    let stream = device.build_output_stream(config, play, fail, None)?;
    stream.play()?;
    Ok(stream)
}
