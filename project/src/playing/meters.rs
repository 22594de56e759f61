//! Level and CPU meters. The audio thread writes them while an editor is open, and the editor reads them. It
//! sets the clip lights with no editor open too.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize};

use atomic_float::AtomicF32;

use super::bass::BassShare;

/// -60 dB, the bottom of a meter. Anything quieter is not worth a repaint.
const QUIETEST: f32 = 1e-3;
const LOAD_SECONDS: f32 = 0.5;

pub struct Meters {
    /// Each source's highest peak since the editor last read it.
    pub sources: Vec<AtomicF32>,
    /// For each source, a bit for each of its channels that has ever had a signal.
    sounded: Vec<AtomicU8>,
    pub bass_shares: Vec<BassShare>,
    pub field: FieldSamples,
    pub ears: [AtomicF32; 2],
    /// Whether the output has passed full scale. Stays on until the user clears it.
    pub has_clipped: AtomicBool,
    /// The same for each source's input, after its gain.
    pub clipped_sources: Vec<AtomicBool>,
    /// CPU load: the fraction of a block's duration that processing takes, smoothed.
    pub load: AtomicF32,
    /// The number of input channels in the host's bus layout.
    pub channels: AtomicUsize,
}

impl Meters {
    pub fn new(sources: usize) -> Self {
        Self {
            sources: (0..sources).map(|_| AtomicF32::new(0.0)).collect(),
            sounded: (0..sources).map(|_| 0.into()).collect(),
            bass_shares: (0..sources).map(|_| BassShare::default()).collect(),
            field: FieldSamples::new(sources),
            ears: Default::default(),
            has_clipped: false.into(),
            clipped_sources: (0..sources).map(|_| false.into()).collect(),
            load: AtomicF32::new(0.0),
            channels: super::stream::MOST_CHANNELS.into(),
        }
    }

    /// `sources` gives each source's index, channels and gain. Returns whether any level is high enough to show.
    pub fn publish_levels<'a, C: AsRef<[f32]> + 'a>(
        &self,
        sources: impl Iterator<Item = (usize, &'a [C], f32)>,
        ears: [&[f32]; 2],
    ) -> bool {
        let mut loudest = 0.0_f32;
        for (index, channels, gain) in sources {
            let Some((meter, sounded)) = self.sources.get(index).zip(self.sounded.get(index))
            else {
                continue;
            };
            for (side, samples) in channels.iter().enumerate() {
                let peak = publish(meter, samples.as_ref(), gain);
                if peak > 0.0 {
                    sounded.fetch_or(1 << side, Relaxed);
                }
                loudest = loudest.max(peak);
            }
        }
        let peak = self
            .ears
            .iter()
            .zip(ears)
            .map(|(meter, ear)| publish(meter, ear, 1.0))
            .fold(0.0, f32::max);
        loudest.max(peak) > QUIETEST
    }

    /// Turns on the clip lights of whatever passes full scale. It takes what [`Self::publish_levels`] takes.
    pub fn latch_clips<'a, C: AsRef<[f32]> + 'a>(
        &self,
        sources: impl Iterator<Item = (usize, &'a [C], f32)>,
        ears: [&[f32]; 2],
    ) {
        for (index, channels, gain) in sources {
            let Some(light) = self.clipped_sources.get(index) else { continue };
            channels.iter().for_each(|samples| latch(light, samples.as_ref(), gain));
        }
        ears.into_iter().for_each(|ear| latch(&self.has_clipped, ear, 1.0));
    }

    pub fn has_only_left_sounded(&self, source: usize) -> bool {
        self.sounded[source].load(Relaxed) == 1
    }

    pub fn publish_load(&self, busy_seconds: f32, block_seconds: f32) {
        let before = self.load.load(Relaxed);
        self.load.store(
            (before * LOAD_SECONDS + busy_seconds) / (LOAD_SECONDS + block_seconds),
            Relaxed,
        );
    }
}

/// A few recent frames of a sound field, from which the editor finds where its energy is.
pub struct FieldSamples {
    frames: [Vec<AtomicF32>; 32],
    written: AtomicUsize,
}

impl FieldSamples {
    /// Of this many frames, the one with the largest pressure (W) is kept, so that no tone is missed.
    const INTERVAL: usize = 256;

    fn new(channels: usize) -> Self {
        let frames = std::array::from_fn(|_| (0..channels).map(|_| AtomicF32::new(0.0)).collect());
        Self { frames, written: 0.into() }
    }

    pub fn publish(&self, channels: &[impl AsRef<[f32]>], gain: f32) {
        let pressure = channels[0].as_ref();
        for start in (0..pressure.len()).step_by(Self::INTERVAL) {
            let part = start..pressure.len().min(start + Self::INTERVAL);
            let loudest =
                part.max_by_key(|&index| pressure[index].abs().to_bits()).unwrap_or(start);
            let frame = &self.frames[self.written.fetch_add(1, Relaxed) % self.frames.len()];
            for (kept, channel) in frame.iter().zip(channels) {
                let sample = channel.as_ref().get(loudest).filter(|sample| sample.abs() < 1e6);
                kept.store(gain * sample.unwrap_or(&0.0), Relaxed);
            }
        }
    }

    pub fn frames(&self) -> Vec<Vec<f32>> {
        self.frames
            .iter()
            .map(|frame| frame.iter().map(|sample| sample.load(Relaxed)).collect())
            .collect()
    }
}

fn latch(light: &AtomicBool, samples: &[f32], gain: f32) {
    let limit = 1.0 / gain.abs();
    // With no early exit, the loop compiles to vector instructions.
    if samples.iter().fold(false, |is_over, sample| is_over | (sample.abs() > limit)) {
        light.store(true, Relaxed);
    }
}

/// Raises `meter` to the peak of `samples` times `gain`, and returns that peak.
fn publish(meter: &AtomicF32, samples: &[f32], gain: f32) -> f32 {
    // The bit patterns of non-negative floats sort as their values do, with NaN last.
    let peak =
        f32::from_bits(samples.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0));
    let peak = if peak.is_finite() { peak * gain } else { 0.0 };
    if peak > QUIETEST.max(meter.load(Relaxed)) {
        meter.store(peak, Relaxed);
    }
    peak
}
