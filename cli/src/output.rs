//! The `--output` of `render` and `audition`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use earfield_media::{LevelReport, Output, OutputOptions};

use crate::progress;
use crate::warnings::warn;

/// Refuses the endings of formats that are not written.
pub fn output_name(path: PathBuf) -> Result<PathBuf, &'static str> {
    let others = ["aac", "aif", "aiff", "m4a", "mp3", "ogg", "opus"];
    let ending = path.extension().unwrap_or_default();
    match others.iter().any(|other| ending.eq_ignore_ascii_case(other)) {
        true => Err("only WAV and FLAC are written, so end the name with .wav or .flac"),
        false => Ok(path),
    }
}

/// [`Output::create`], unless the samples would go to a terminal.
pub fn create(path: &Path, sample_rate: u32, options: OutputOptions) -> Result<Output<'_>> {
    ensure!(
        path != Path::new("-") || !io::stdout().is_terminal(),
        "standard output is a terminal; pipe it to a program, or name a file"
    );
    Output::create(path, sample_rate, options)
}

/// [`Output::finish`], saying what happened to the level.
pub fn finish(output: Output) -> Result<()> {
    let (path, spinner) = (output.path(), progress::bar("Writing", None));
    spinner.enable_steady_tick(Duration::from_millis(200));
    let reports = output.finish()?;
    drop(spinner);
    for report in reports {
        match report {
            LevelReport::Limited { .. } => eprintln!("{}: {}", path.display(), describe(report)),
            _ => warn(path, describe(report)),
        }
    }
    Ok(())
}

fn describe(report: LevelReport) -> String {
    match report {
        LevelReport::OverFullScale { peak_db } => {
            format!("the peak is {peak_db:+.1} dBFS; the file holds it, but playback may clip")
        }
        LevelReport::TurnedDown { by_db } => format!(
            "it is turned down by {by_db:.1} dB, since whole numbers would clip; --limit turns down only the peaks"
        ),
        LevelReport::TurnedDownMidway { by_db } => format!(
            "it was turned down by {by_db:.1} dB as its peaks came, since whole numbers would clip and the input \
             states no length; a --gain that much lower holds from the start"
        ),
        LevelReport::Limited { by_db } => {
            format!("the limiter turned the highest peak down by {by_db:.1} dB")
        }
        LevelReport::NoLoudness => {
            "it is under 0.4 s or under -70 LUFS, and so has no loudness to change".into()
        }
        LevelReport::TurnedDownToCeiling { by_db } => {
            format!("it is turned down by {by_db:.1} dB, to a true peak of -1 dB")
        }
        LevelReport::StoppedByPeak { lufs } => format!(
            "its loudness is {lufs:.1} LUFS, since more would put the true peak over -1 dB; --limit goes further"
        ),
        LevelReport::BeyondLimiter { lufs } => format!(
            "its loudness is {lufs:.1} LUFS, which is as near as the limiter comes under a true peak of -1 dB"
        ),
    }
}
