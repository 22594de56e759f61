//! Normalises a render to a loudness (ITU-R BS.1770) with one gain for the whole file, and no limiter.

use std::io::{BufWriter, Read, Seek, Write};

use anyhow::{Context, Result};
use ebur128::{EbuR128, Mode};

const HIGHEST_TRUE_PEAK_DB: f64 = -1.0;
/// The meter's oversampling can miss this much of a peak.
const METER_MARGIN_DB: f64 = 0.1;
const BYTES_AT_ONCE: u64 = 1 << 18;

pub struct Normaliser {
    lufs: f64,
    meter: EbuR128,
    held: BufWriter<std::fs::File>,
}

impl Normaliser {
    pub fn new(sample_rate: u32, lufs: f64) -> Result<Self> {
        let held = tempfile::tempfile().context("--loudness needs a temporary file")?;
        Ok(Self {
            lufs,
            meter: EbuR128::new(2, sample_rate, Mode::I | Mode::TRUE_PEAK)?,
            held: BufWriter::new(held),
        })
    }

    /// `samples` are interleaved, left first.
    pub fn write(&mut self, samples: &[f32]) -> Result<()> {
        self.meter.add_frames_f32(samples)?;
        let bytes: Vec<u8> = samples.iter().flat_map(|sample| sample.to_ne_bytes()).collect();
        self.held.write_all(&bytes).context("the temporary file of --loudness")
    }

    /// Passes all samples to `write` at their new level. Returns a warning if the wanted loudness was not reached.
    pub fn finish(mut self, mut write: impl FnMut(&[f32]) -> Result<()>) -> Result<Option<String>> {
        // The last peaks are still in the oversampling filter.
        self.meter.add_frames_f32(&[0.0; 128])?;
        let (lufs, peak) =
            (self.meter.loudness_global()?, self.meter.true_peak(0)?.max(self.meter.true_peak(1)?));
        let (wanted_db, most_db) =
            (self.lufs - lufs, HIGHEST_TRUE_PEAK_DB - METER_MARGIN_DB - 20.0 * peak.log10());
        let (gain_db, warning) = if !lufs.is_finite() {
            (
                most_db.min(0.0),
                Some(
                    "it is under 0.4 s or under -70 LUFS, and so has no loudness to change".into(),
                ),
            )
        } else if wanted_db > most_db {
            let reached = lufs + most_db;
            (
                most_db,
                Some(format!(
                    "its loudness is {reached:.1} LUFS, since more would put the true peak over {HIGHEST_TRUE_PEAK_DB} dB"
                )),
            )
        } else {
            (wanted_db, None)
        };
        let (gain, mut held, mut bytes) =
            (10.0_f64.powf(gain_db / 20.0) as f32, self.held.into_inner()?, Vec::new());
        held.rewind()?;
        while Read::by_ref(&mut held).take(BYTES_AT_ONCE).read_to_end(&mut bytes)? > 0 {
            write(
                &bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&word| gain * f32::from_ne_bytes(word))
                    .collect::<Vec<_>>(),
            )?;
            bytes.clear();
        }
        Ok(warning)
    }
}
