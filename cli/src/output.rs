//! The `--output` of `render` and `audition`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use earfield_media::Output;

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
pub fn create(
    path: &Path,
    sample_rate: u32,
    bits: Option<u16>,
    lufs: Option<f64>,
) -> Result<Output<'_>> {
    ensure!(
        path != Path::new("-") || !io::stdout().is_terminal(),
        "standard output is a terminal; pipe it to a program, or name a file"
    );
    Output::create(path, sample_rate, bits, lufs)
}
