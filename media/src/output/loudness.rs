//! Brings a render to a loudness (ITU-R BS.1770), with one gain for the whole file.
//!
//! Without a limiter, the gain stops where the true peak reaches the ceiling. A limiter takes some loudness away
//! again, so the gain is then searched for, by limiting and measuring the whole render a few times.

use anyhow::Result;
use earfield_dsp::Limiter;
use ebur128::{EbuR128, Mode};

use super::LevelReport;
use super::block::Block;
use super::held::HeldRender;
use super::limiting::Limiting;

/// The meter's oversampling can miss this much of a peak.
const METER_MARGIN_DB: f64 = 0.1;
/// The search ends this near to the wanted loudness, and a result further off than the second value is reported.
const TOLERANCE_LU: f64 = 0.02;
const REPORTED_MISS_LU: f64 = 0.1;
const MOST_TRIALS: usize = 16;
/// The *drive* is the gain beyond that which would reach the loudness with no limiter. More drive mostly flattens the
/// music, so past a gentle drive the release shortens too, which fills the gaps between the peaks.
const GENTLE_DRIVE_DB: f64 = 6.0;
const DRIVE_DB_TO_HALVE_THE_RELEASE: f64 = 2.0;
const MOST_DRIVE_DB: f64 = 40.0;

pub struct Normaliser {
    sample_rate: u32,
    wanted_lufs: f64,
    has_limiter: bool,
    meter: EbuR128,
    render: HeldRender,
}

impl Normaliser {
    pub fn new(
        sample_rate: u32,
        wanted_lufs: f64,
        has_limiter: bool,
        render: HeldRender,
    ) -> Result<Self> {
        let mode = if has_limiter { Mode::I } else { Mode::I | Mode::TRUE_PEAK };
        let meter = EbuR128::new(2, sample_rate, mode)?;
        Ok(Self { sample_rate, wanted_lufs, has_limiter, meter, render })
    }

    pub fn write(&mut self, block: &Block) -> Result<()> {
        measure(&mut self.meter, block)?;
        self.render.write(block)
    }

    /// Passes the whole render to `write` at its new level.
    pub fn finish(self, write: impl FnMut(&Block) -> Result<()>) -> Result<Vec<LevelReport>> {
        let lufs = Some(self.meter.loudness_global()?).filter(|lufs| lufs.is_finite());
        let mut reports = match self.has_limiter {
            true => self.write_limited(lufs, write)?,
            false => self.write_scaled(lufs, write)?,
        };
        reports.extend(lufs.is_none().then_some(LevelReport::NoLoudness));
        Ok(reports)
    }

    fn write_scaled(
        mut self,
        lufs: Option<f64>,
        mut write: impl FnMut(&Block) -> Result<()>,
    ) -> Result<Vec<LevelReport>> {
        // The last peaks are still in the oversampling filter.
        measure(&mut self.meter, &Block::silence(64))?;
        let peak = self.meter.true_peak(0)?.max(self.meter.true_peak(1)?);
        let most_db = Limiter::CEILING_DB - METER_MARGIN_DB - 20.0 * peak.log10();
        let wanted_db = lufs.map_or(0.0, |lufs| self.wanted_lufs - lufs);
        self.render.replay(wanted_db.min(most_db), |block| write(&block))?;
        let stopped = (wanted_db > most_db).then(|| match lufs {
            Some(lufs) => LevelReport::StoppedByPeak { lufs: lufs + most_db },
            None => LevelReport::TurnedDownToCeiling { by_db: -most_db },
        });
        Ok(stopped.into_iter().collect())
    }

    fn write_limited(
        mut self,
        lufs: Option<f64>,
        write: impl FnMut(&Block) -> Result<()>,
    ) -> Result<Vec<LevelReport>> {
        let plain_gain_db = lufs.map_or(0.0, |lufs| self.wanted_lufs - lufs);
        let (drive_db, error_lu) = match lufs {
            Some(_) => find_drive(|drive_db| self.error_lu(plain_gain_db, drive_db))?,
            None => (0.0, 0.0),
        };
        let limited_db =
            self.limiting(drive_db).replay(&mut self.render, plain_gain_db + drive_db, write)?;
        let missed = (error_lu.abs() > REPORTED_MISS_LU)
            .then_some(LevelReport::BeyondLimiter { lufs: self.wanted_lufs + error_lu });
        Ok(limited_db
            .map(|by_db| LevelReport::Limited { by_db })
            .into_iter()
            .chain(missed)
            .collect())
    }

    fn limiting(&self, drive_db: f64) -> Limiting {
        let halvings = (drive_db - GENTLE_DRIVE_DB).max(0.0) / DRIVE_DB_TO_HALVE_THE_RELEASE;
        let release_seconds = Limiter::RELEASE_SECONDS / halvings.exp2();
        Limiting::new(Limiter::with(self.sample_rate.into(), Limiter::CEILING_DB, release_seconds))
    }

    /// By how much the limited render is louder than wanted.
    fn error_lu(&mut self, plain_gain_db: f64, drive_db: f64) -> Result<f64> {
        let mut meter = EbuR128::new(2, self.sample_rate, Mode::I)?;
        self.limiting(drive_db).replay(&mut self.render, plain_gain_db + drive_db, |block| {
            measure(&mut meter, block)
        })?;
        // At the absolute gate, the meter may find nothing.
        Ok(meter.loudness_global()?.max(-70.1) - self.wanted_lufs)
    }
}

fn measure(meter: &mut EbuR128, block: &Block) -> Result<()> {
    Ok(meter.add_frames_planar_f32(&[&block.left, &block.right])?)
}

/// The drive in dB that comes nearest to an `error_lu` of 0, with that error. It takes secant steps, and halves the
/// range of possible drives when a step would leave that range.
fn find_drive(mut error_lu: impl FnMut(f64) -> Result<f64>) -> Result<(f64, f64)> {
    let (mut too_quiet, mut too_loud) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut last = (0.0, error_lu(0.0)?);
    let (mut best, mut lu_per_db) = (last, 1.0);
    for _ in 1..MOST_TRIALS {
        let (drive_db, error) = last;
        *(if error < 0.0 { &mut too_quiet } else { &mut too_loud }) = drive_db;
        if error.abs() < TOLERANCE_LU || too_quiet >= MOST_DRIVE_DB {
            break;
        }
        let secant = (drive_db - error / lu_per_db).min(MOST_DRIVE_DB);
        let is_possible = too_quiet < secant && secant < too_loud;
        let next = if is_possible { secant } else { too_quiet.midpoint(too_loud) };
        last = (next, error_lu(next)?);
        lu_per_db = ((last.1 - error) / (next - drive_db)).max(0.01);
        if last.1.abs() < best.1.abs() {
            best = last;
        }
    }
    Ok(best)
}
