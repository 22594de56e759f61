//! Writes the rendered stereo signal as WAV or FLAC, to a file or to standard output, at a level that fits.
//!
//! Floats and limited sound are encoded as they come. A loudness needs the whole render first, and so do whole
//! numbers, which are turned down by one gain if they would clip.

mod block;
mod encoder;
mod held;
mod limiting;
mod loudness;
mod wav_header;

use std::path::Path;

use anyhow::{Context, Result};
use earfield_dsp::Limiter;

use self::block::Block;
use self::encoder::Encoder;
use self::held::HeldRender;
use self::limiting::Limiting;
use self::loudness::Normaliser;
use crate::named;

#[derive(Clone, Copy, Default)]
pub struct OutputOptions {
    /// 16, 24, or 32 for floats. By default WAV has 32 and FLAC 24.
    pub bits: Option<u16>,
    /// The loudness to bring the whole to.
    pub lufs: Option<f64>,
    pub has_limiter: bool,
    /// Whether the input may go on for ever, so that a program that reads standard output cannot wait for its end.
    pub may_never_end: bool,
}

/// Something about the output's level that the user should know.
#[derive(Clone, Copy, Debug)]
pub enum LevelReport {
    /// Floats hold a peak over full scale.
    OverFullScale { peak_db: f64 },
    /// Whole numbers would have clipped.
    TurnedDown { by_db: f64 },
    /// The same in a stream, where the gain fell at each new highest peak.
    TurnedDownMidway { by_db: f64 },
    /// The most that the limiter took off.
    Limited { by_db: f64 },
    /// The render is too short or too quiet to have a loudness.
    NoLoudness,
    /// A render with no loudness had a true peak over the ceiling.
    TurnedDownToCeiling { by_db: f64 },
    /// The loudness at which the true peak reached the ceiling.
    StoppedByPeak { lufs: f64 },
    /// The nearest loudness that the limiter could give.
    BeyondLimiter { lufs: f64 },
}

pub struct Output<'a> {
    path: &'a Path,
    encoder: Encoder,
    level: Level,
    /// The largest absolute sample that was rendered.
    peak: f32,
}

/// How the level is set.
enum Level {
    Unchanged,
    Limited(Limiting),
    /// One gain brings a peak over full scale down to `highest_peak`.
    Fitted {
        render: HeldRender,
        highest_peak: f64,
    },
    /// The gain falls just before each peak that would clip, and never rises.
    FittedMidway(Limiting),
    Normalised(Box<Normaliser>),
}

impl<'a> Output<'a> {
    /// `-` is standard output.
    pub fn create(path: &'a Path, sample_rate: u32, options: OutputOptions) -> Result<Self> {
        let encoder = Encoder::create(path, sample_rate, options.bits)?;
        let hold = || HeldRender::create(encoder.folder()).with_context(named(path));
        let level = match (options.lufs, encoder.highest_peak()) {
            (Some(lufs), _) => {
                let normaliser = Normaliser::new(sample_rate, lufs, options.has_limiter, hold()?)?;
                Level::Normalised(Box::new(normaliser))
            }
            _ if options.has_limiter => {
                Level::Limited(Limiting::new(Limiter::new(sample_rate.into())))
            }
            (None, None) => Level::Unchanged,
            _ if options.may_never_end && path == Path::new("-") => Level::FittedMidway(
                Limiting::new(Limiter::with(sample_rate.into(), 0.0, f64::INFINITY)),
            ),
            (None, Some(highest_peak)) => Level::Fitted { render: hold()?, highest_peak },
        };
        Ok(Self { path, encoder, level, peak: 0.0 })
    }

    pub fn path(&self) -> &'a Path {
        self.path
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let block = Block { left: left.into(), right: right.into() };
        self.peak = self.peak.max(block.peak());
        let written = match &mut self.level {
            Level::Unchanged => self.encoder.write(&block),
            Level::Limited(limiting) | Level::FittedMidway(limiting) => {
                self.encoder.write(&limiting.process(block))
            }
            Level::Fitted { render, .. } => render.write(&block),
            Level::Normalised(normaliser) => normaliser.write(&block),
        };
        written.with_context(named(self.path))
    }

    /// Completes the file and moves it into place.
    pub fn finish(mut self) -> Result<Vec<LevelReport>> {
        let reports = self.level.finish(self.peak.into(), |block| self.encoder.write(block));
        let reports = reports.with_context(named(self.path))?;
        self.encoder.finish(self.path)?;
        Ok(reports)
    }
}

impl Level {
    /// Passes all that is not yet encoded to `write`.
    fn finish(
        self,
        peak: f64,
        mut write: impl FnMut(&Block) -> Result<()>,
    ) -> Result<Vec<LevelReport>> {
        let report = match self {
            Self::Unchanged => {
                (peak > 1.0).then(|| LevelReport::OverFullScale { peak_db: 20.0 * peak.log10() })
            }
            Self::Limited(limiting) => {
                limiting.finish(write)?.map(|by_db| LevelReport::Limited { by_db })
            }
            Self::Fitted { mut render, highest_peak } => {
                let by_db = (peak > 1.0).then(|| tenths_up(20.0 * (peak / highest_peak).log10()));
                render.replay(-by_db.unwrap_or(0.0), |block| write(&block))?;
                by_db.map(|by_db| LevelReport::TurnedDown { by_db })
            }
            Self::FittedMidway(limiting) => limiting
                .finish(write)?
                .map(|by_db| LevelReport::TurnedDownMidway { by_db: tenths_up(by_db) }),
            Self::Normalised(normaliser) => return normaliser.finish(write),
        };
        Ok(report.into_iter().collect())
    }
}

/// Rounds up to a tenth of a dB, so that a message can give the gain exactly.
fn tenths_up(decibels: f64) -> f64 {
    (10.0 * decibels).ceil() / 10.0
}
