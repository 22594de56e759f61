//! The Monitor's meters: loudness and true peak by ITU-R BS.1770. The audio thread measures, and editors read.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use ebur128::{EbuR128, Mode};

use super::fade::sane_sample;

const READING_MILLISECONDS: u32 = 100;
/// Short-term loudness is that of the last 3 s.
const SHORT_TERM_READINGS: usize = 30;
/// The absolute gate of BS.1770. Anything quieter reads as silence.
const QUIETEST_LUFS: f64 = -70.0;

/// A level of silence is minus infinity.
pub struct Loudness {
    pub short_term_lufs: AtomicF32,
    /// This and the next two are since the last reset.
    pub integrated_lufs: AtomicF32,
    pub true_peak_db: AtomicF32,
    /// The most that the limiter has turned the sound down.
    pub most_limited_db: AtomicF32,
    wants_reset: AtomicBool,
}

impl Default for Loudness {
    fn default() -> Self {
        let [short_term_lufs, integrated_lufs, true_peak_db] =
            [f32::NEG_INFINITY; 3].map(AtomicF32::new);
        let (most_limited_db, wants_reset) = Default::default();
        Self { short_term_lufs, integrated_lufs, true_peak_db, most_limited_db, wants_reset }
    }
}

impl Loudness {
    /// Starts a new measurement. Any thread may call it.
    pub fn reset(&self) {
        self.wants_reset.store(true, Relaxed);
        self.clear();
    }

    fn clear(&self) {
        for level in [&self.short_term_lufs, &self.integrated_lufs, &self.true_peak_db] {
            level.store(f32::NEG_INFINITY, Relaxed);
        }
        self.most_limited_db.store(0.0, Relaxed);
    }
}

/// Owned by the audio thread. Only `new` allocates.
pub struct LoudnessMeter {
    meter: EbuR128,
    /// The power of each of the last readings, as a ring buffer.
    powers: [f64; SHORT_TERM_READINGS],
    readings: usize,
    /// The samples of the reading in progress, and how many it has.
    samples: [Vec<f32>; 2],
    filled: usize,
}

impl LoudnessMeter {
    /// `None` at a sample rate that cannot be measured.
    pub fn new(sample_rate: f64) -> Option<Self> {
        // With a histogram, the integrated loudness needs no list that grows.
        let (mode, rate) =
            (Mode::I | Mode::TRUE_PEAK | Mode::HISTOGRAM, sample_rate.round() as u32);
        let mut meter = EbuR128::new(2, rate, mode).ok()?;
        // Writing the memory now spares the audio thread the page faults.
        meter.reset();
        let samples = [0, 1].map(|_| vec![0.0; (rate * READING_MILLISECONDS / 1000) as usize]);
        Some(Self { meter, powers: [0.0; SHORT_TERM_READINGS], readings: 0, samples, filled: 0 })
    }

    /// Measures `ears`, which the limiter has given `lowest_gain`. Returns whether a reading has changed.
    pub fn measure(&mut self, ears: [&[f32]; 2], lowest_gain: f32, loudness: &Loudness) -> bool {
        if loudness.wants_reset.swap(false, Relaxed) {
            self.meter.reset();
            (self.powers, self.filled) = ([0.0; SHORT_TERM_READINGS], 0);
            loudness.clear();
        }
        loudness.most_limited_db.fetch_max(-20.0 * lowest_gain.log10(), Relaxed);
        let (mut start, mut has_changed) = (0, false);
        while start < ears[0].len() {
            let len = (ears[0].len() - start).min(self.samples[0].len() - self.filled);
            for (samples, ear) in self.samples.iter_mut().zip(ears) {
                (0..len).for_each(|index| samples[index] = sane_sample(ear, start + index));
            }
            _ = self.meter.add_frames_planar_f32(&self.samples.each_ref().map(|side| &side[..len]));
            (start, self.filled) = (start + len, (self.filled + len) % self.samples[0].len());
            if self.filled == 0 {
                has_changed |= self.read_loudness(loudness);
            }
        }
        let peak = [0, 1].map(|side| self.meter.true_peak(side).unwrap_or(0.0));
        let peak_db = 20.0 * peak[0].max(peak[1]).log10() as f32;
        has_changed | (loudness.true_peak_db.swap(peak_db, Relaxed) != peak_db)
    }

    fn read_loudness(&mut self, loudness: &Loudness) -> bool {
        let lufs = self.meter.loudness_window(READING_MILLISECONDS).unwrap_or(f64::NEG_INFINITY);
        self.readings = (self.readings + 1) % SHORT_TERM_READINGS;
        self.powers[self.readings] = 10.0_f64.powf(lufs / 10.0);
        let short_term =
            10.0 * (self.powers.iter().sum::<f64>() / SHORT_TERM_READINGS as f64).log10();
        let short_term =
            if short_term > QUIETEST_LUFS { short_term as f32 } else { f32::NEG_INFINITY };
        let integrated = self.meter.loudness_global().unwrap_or(f64::NEG_INFINITY);
        loudness.integrated_lufs.store(integrated as f32, Relaxed);
        loudness.short_term_lufs.swap(short_term, Relaxed) != short_term
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn measure(meter: &mut LoudnessMeter, loudness: &Loudness, samples: &[f32]) -> [f32; 3] {
        samples.chunks(333).for_each(|block| _ = meter.measure([block; 2], 1.0, loudness));
        [&loudness.short_term_lufs, &loudness.integrated_lufs, &loudness.true_peak_db]
            .map(|level| level.load(Relaxed))
    }

    /// BS.1770 is calibrated so that a tone of 997 Hz on both sides has the loudness of its peak level.
    #[test]
    fn a_tone_reads_its_level_and_a_peak_between_samples_is_found() {
        let (mut meter, loudness) = (LoudnessMeter::new(44_100.0).unwrap(), Loudness::default());
        let tone = |turns_a_sample: f64, len| -> Vec<f32> {
            let sample = |index| 0.1 * (TAU * (turns_a_sample * f64::from(index) + 0.125)).sin();
            (0..len)
                .map(|index| (sample(index) * (f64::from(index) / 200.0).min(1.0)) as f32)
                .collect()
        };
        let mut samples = tone(997.0 / 44_100.0, 140_000);
        samples[0] = f32::NAN;
        let levels = measure(&mut meter, &loudness, &samples);
        assert!(levels.iter().all(|level| (level + 20.0).abs() < 0.1), "{levels:?}");

        loudness.reset();
        assert_eq!(measure(&mut meter, &loudness, &[0.0; 9000]), [f32::NEG_INFINITY; 3]);
        // Every sample of this tone is 3 dB under its peak.
        let [.., peak_db] = measure(&mut meter, &loudness, &tone(0.25, 2000));
        assert!((peak_db + 20.0).abs() < 0.2, "{peak_db}");
    }
}
