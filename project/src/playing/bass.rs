//! How much of each source's sound is bass, so that Spread out can keep a kick or a bass in front.
//!
//! The share is the energy that passes a Butterworth low-pass of second order, over all the energy. The filter runs at
//! about 3 kHz, on the sums of groups of samples, so most of the work is two sums that compile to vector instructions.
//! Silence is not counted, so the share of a track that has stopped stays as it was.

use std::f32::consts::{PI, SQRT_2};
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

use super::stream::Stream;

const CUTOFF_HZ: f32 = 160.0;
const FILTER_RATE_HZ: f64 = 3000.0;
/// A group of samples is a multiple of this, the width of the sums.
const LANES: usize = 4;
/// -70 dB. A quieter block is silence.
const QUIETEST_POWER: f32 = 1e-7;
/// How much sound makes a share known, and after how much sound the earlier sound is mostly forgotten.
const SHORTEST_SECONDS: f32 = 0.1;
const MEMORY_SECONDS: f32 = 20.0;
/// What users call a track that is mostly bass, in lower case. Names in the last three scripts have no spaces.
const BASS_WORDS: [&str; 9] =
    ["kick", "kik", "kickdrum", "bd", "bass", "bassdrum", "bassline", "sub", "subbass"];
const BASS_SYLLABLES: [&str; 8] =
    ["底鼓", "贝斯", "貝斯", "キック", "バスドラ", "ベース", "킥", "베이스"];

/// One source's share of bass, from 0 to 1, or NaN until it has sounded. The audio thread sets it.
pub struct BassShare(AtomicF32);

impl Default for BassShare {
    fn default() -> Self {
        Self(AtomicF32::new(f32::NAN))
    }
}

impl BassShare {
    /// Until the source has sounded, its `name` decides.
    pub fn is_mostly_bass(&self, name: &str) -> bool {
        let (share, name) = (self.0.load(Relaxed), name.to_lowercase());
        if !share.is_nan() {
            return share > 0.5;
        }
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        words.any(|word| BASS_WORDS.contains(&word))
            || BASS_SYLLABLES.iter().any(|word| name.contains(word))
            || name.trim() == "808"
    }
}

/// The audio thread's side. Real-time safe, except for [`Self::new`].
pub struct BassMeter {
    sample_rate: f32,
    group_len: usize,
    /// `tan(π × cutoff / the filter's rate)`.
    warped_cutoff: f32,
    /// One for each input channel.
    filters: Vec<Filter>,
    /// A source's is at its first channel.
    energies: Vec<Energy>,
}

#[derive(Clone, Copy, Default)]
struct Filter {
    /// The sum and the count of the samples of an unfinished group.
    sum: f32,
    count: usize,
    /// The two integrators of a state-variable filter.
    band: f32,
    low: f32,
}

#[derive(Clone, Copy, Default)]
struct Energy {
    bass: f32,
    all: f32,
    seconds: f32,
}

impl BassMeter {
    pub fn new(Stream { channels, sample_rate, .. }: Stream) -> Self {
        let group_len = ((sample_rate / FILTER_RATE_HZ) as usize).max(1).next_multiple_of(LANES);
        Self {
            sample_rate: sample_rate as f32,
            group_len,
            warped_cutoff: (PI * CUTOFF_HZ * group_len as f32 / sample_rate as f32).tan(),
            filters: vec![Filter::default(); channels],
            energies: vec![Energy::default(); channels],
        }
    }

    /// Measures a block of the source whose `channels` start at the input `first`, and updates its `share`.
    pub fn measure(&mut self, first: usize, channels: &[impl AsRef<[f32]>], share: &BassShare) {
        let (mut bass, mut all, mut len) = (0.0, 0.0, 0);
        for (samples, filter) in channels.iter().zip(self.filters.iter_mut().skip(first)) {
            let samples = samples.as_ref();
            let energy = sum(samples, |sample| sample * sample);
            // This also leaves out NaN, and what would overflow.
            if (QUIETEST_POWER..1e12).contains(&(energy / samples.len() as f32)) {
                bass += filter.energy(samples, self.group_len, self.warped_cutoff);
                (all, len) = (all + energy, samples.len());
            } else if !samples.is_empty() {
                *filter = Filter::default();
            }
        }
        let Some(energy) = self.energies.get_mut(first).filter(|_| len > 0) else { return };
        let seconds = len as f32 / self.sample_rate;
        let kept = MEMORY_SECONDS / (MEMORY_SECONDS + seconds);
        *energy = Energy {
            bass: kept * energy.bass + bass,
            all: kept * energy.all + all,
            seconds: energy.seconds + seconds,
        };
        if energy.seconds >= SHORTEST_SECONDS {
            share.0.store(energy.bass / energy.all, Relaxed);
        }
    }
}

impl Filter {
    /// The energy of what passes of `samples`.
    fn energy(&mut self, mut samples: &[f32], group_len: usize, gain: f32) -> f32 {
        let (mut energy, scale) = (0.0, (1.0 + gain * (SQRT_2 + gain)).recip());
        while let Some((group, rest)) = samples.split_at_checked(group_len - self.count) {
            let input = self.sum + sum(group, |sample| sample);
            let band = scale * (self.band + gain * (input - self.low));
            let low = self.low + gain * band;
            *self = Self {
                sum: 0.0,
                count: 0,
                band: 2.0 * band - self.band,
                low: 2.0 * low - self.low,
            };
            (energy, samples) = (energy + low * low, rest);
        }
        (self.sum, self.count) =
            (self.sum + sum(samples, |sample| sample), self.count + samples.len());
        // A constant input would let the first integrator decay into denormal numbers.
        self.band = if self.band.abs() < 1e-20 { 0.0 } else { self.band };
        energy / group_len as f32
    }
}

#[inline]
fn sum(samples: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let ((chunks, rest), mut lanes) = (samples.as_chunks::<LANES>(), [0.0; LANES]);
    for chunk in chunks {
        lanes = std::array::from_fn(|lane| lanes[lane] + term(chunk[lane]));
    }
    lanes.into_iter().chain(rest.iter().map(|&sample| term(sample))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(hz: f32, sample_rate: f32, seconds: f32) -> Vec<f32> {
        let sample = |index| 0.1 * (2.0 * PI * (hz * index as f32 / sample_rate).fract()).sin();
        (0..(seconds * sample_rate) as usize).map(sample).collect()
    }

    fn share_of(samples: &[f32], sample_rate: f32, block: usize) -> BassShare {
        let stream = Stream {
            channels: 2,
            sample_rate: sample_rate.into(),
            longest_block: block,
            is_offline: false,
        };
        let (mut meter, share) = (BassMeter::new(stream), BassShare::default());
        samples.chunks(block).for_each(|block| meter.measure(1, &[block], &share));
        share
    }

    #[test]
    fn a_tones_share_is_a_butterworth_filters_at_any_rate_and_block_size() {
        for (sample_rate, block) in
            [(22_050.0, 7), (44_100.0, 4096), (48_000.0, 33), (192_000.0, 256)]
        {
            // The last two would alias to the bass in the sums of groups.
            for hz in [50.0, 120.0, 160.0, 220.0, 1000.0, 2756.0, 3050.0] {
                let share =
                    share_of(&tone(hz, sample_rate, 0.5), sample_rate, block).0.into_inner();
                let expected = 1.0 / (1.0 + (hz / CUTOFF_HZ).powi(4));
                assert!((share - expected).abs() < 0.02, "{hz} Hz at {sample_rate}: {share}");
            }
        }
    }

    #[test]
    fn silence_and_garbage_change_nothing_and_the_sound_overrules_the_name() {
        let garbage = [0.0, 1e-6, f32::NAN, f32::INFINITY, 1e30].map(|sample| [sample; 4800]);
        for (hz, name, expected) in [(60.0, "Piano", true), (900.0, "Kick", false)] {
            let samples =
                [garbage.as_flattened(), &tone(hz, 48e3, 0.2), garbage.as_flattened()].concat();
            assert_eq!(share_of(&samples, 48e3, 64).is_mostly_bass(name), expected);
        }
        let unheard = share_of(garbage.as_flattened(), 48e3, 64);
        for name in ["Kick In", "03_BASS-DI", "BD2", "808", "シンセベース", "킥 드럼"] {
            assert!(unheard.is_mostly_bass(name), "{name}");
        }
        for name in ["", "Bassoon", "Subway", "808 Hat", "Sidekick"] {
            assert!(!unheard.is_mostly_bass(name), "{name}");
        }
    }
}
