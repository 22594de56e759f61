//! The system's default output: ALSA, and through it any sound server, or WASAPI.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use anyhow::{Context, Result, bail, ensure};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};

use super::{LONGEST_BLOCK, Timing};
use crate::deck::{Changer, Slot};
use crate::safety::SafetyFlags;

pub struct System {
    _stream: Stream,
    sample_rate: u32,
    has_stopped: Arc<AtomicBool>,
}

impl System {
    pub fn open(flags: &Arc<SafetyFlags>) -> Result<(Self, Changer)> {
        const MISSING: &str = "the system has no default output";
        let device = cpal::default_host().default_output_device().context(MISSING)?;
        let usual = device.default_output_config().ok().context(MISSING)?;
        ensure!(usual.channels() >= 2, "the system's default output is mono");
        let sample_rate = usual.sample_rate();
        let ((slot, changer), has_stopped) = (Slot::new(sample_rate, flags), Arc::default());
        let start = match usual.sample_format() {
            SampleFormat::F32 => start::<f32>,
            SampleFormat::F64 => start::<f64>,
            SampleFormat::I16 => start::<i16>,
            SampleFormat::I24 => start::<cpal::I24>,
            SampleFormat::I32 => start::<i32>,
            other => bail!("the system's default output takes only {other} samples"),
        };
        let _stream = start(&device, usual.config(), slot, Arc::clone(&has_stopped))
            .context("the system's default output did not start")?;
        Ok((Self { _stream, sample_rate, has_stopped }, changer))
    }

    pub fn timing(&self) -> Result<Timing> {
        ensure!(!self.has_stopped.load(SeqCst), "the system's default output has stopped");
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
        let goes_on = matches!(
            error.kind(),
            ErrorKind::Xrun | ErrorKind::RealtimeDenied | ErrorKind::DeviceChanged
        );
        has_stopped.fetch_or(!goes_on, SeqCst);
    };
    let stream = device.build_output_stream(config, play, fail, None)?;
    stream.play()?;
    Ok(stream)
}
