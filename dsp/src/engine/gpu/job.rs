//! What travels between the audio thread and a device's worker.

use crate::engine::parametric::State;
use crate::engine::{Shape, Voice};

/// One step, whole: nothing else is needed to render it, on a device or on the processor.
pub(crate) struct Job {
    /// Counts the steps.
    pub number: u64,
    pub len: usize,
    /// Whether it is the first since a reset.
    pub follows_silence: bool,
    /// Only the windows of those that sound are up to date.
    pub voices: Vec<Voice>,
}

impl Job {
    pub fn new(voices: usize, shape: Shape) -> Self {
        Self {
            number: 0,
            len: 0,
            follows_silence: true,
            voices: (0..voices).map(|_| Voice::silent(shape)).collect(),
        }
    }

    /// A step of `len` in which the first `sounding` voices play silence, to warm up or time a device.
    pub fn trial(voices: usize, sounding: usize, shape: Shape) -> Self {
        let mut job = Self { len: shape.longest_step, ..Self::new(voices, shape) };
        job.voices.iter_mut().take(sounding).for_each(|voice| voice.is_sounding = true);
        job
    }

    pub fn copy_voices(&mut self, voices: &[Voice]) {
        for (copy, voice) in self.voices.iter_mut().zip(voices) {
            (copy.from, copy.to, copy.is_sounding) = (voice.from, voice.to, voice.is_sounding);
            if voice.is_sounding {
                copy.copy_window(voice);
            }
        }
    }

    /// The voices that sound, with their numbers.
    pub fn sounding(&self) -> impl Iterator<Item = (usize, &Voice)> {
        self.voices.iter().enumerate().filter(|(_, voice)| voice.is_sounding)
    }
}

/// What a device made of a job.
#[derive(Default)]
pub(crate) struct Outcome {
    /// False if the job was skipped, or if the device has missed earlier ones that still matter.
    pub is_good: bool,
    /// The left ear's samples, then the right's.
    pub ears: Vec<f32>,
    /// The sections of each voice that sounded, after the job.
    pub states: Vec<(usize, [State; 2])>,
}
