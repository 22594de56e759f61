//! `earfield audition`: the test sound through one head after another, to choose one by ear.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use earfield_dsp::{Head, Hrtf, TestSound};
use earfield_media::{HeadChoice, OutputOptions, named, refuse_to_overwrite, with_headphones};

use crate::head;
use crate::output::{self, output_name};
use crate::warnings::{printing_warnings, warn};

const SAMPLE_RATE: u32 = 48_000;

#[derive(clap::Args)]
pub struct Options {
    /// Built-in heads, SOFA files, and folders of those [default: the built-in heads]
    heads: Vec<PathBuf>,
    /// The WAV or FLAC file to write, or - for standard output
    #[arg(short, long, value_name = "OUT.wav", value_parser = PathBufValueParser::new().try_map(output_name))]
    output: PathBuf,
    /// Correct your headphones, by Equalizer APO or AutoEq text or a WAV response
    #[arg(long, value_name = "FILE")]
    headphones: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut choices: Vec<HeadChoice> = Hrtf::built_in_names()
        .filter(|_| options.heads.is_empty())
        .map(HeadChoice::BuiltIn)
        .collect();
    for name in &options.heads {
        match name.is_dir() {
            true => choices.extend(
                Hrtf::files_in(name).with_context(named(name))?.into_iter().map(HeadChoice::File),
            ),
            false => choices.push(HeadChoice::new(name, Path::to_owned)),
        }
    }
    refuse_to_overwrite(
        &options.output,
        choices.iter().map(HeadChoice::name).chain(options.headphones.as_deref()),
    )?;
    let (mut output, mut seconds) =
        (output::create(&options.output, SAMPLE_RATE, OutputOptions::default())?, 0);
    for choice in &choices {
        let hrtf = match head::load(choice, None) {
            Err(error) if choices.len() > 1 => {
                warn(&options.output, format!("a head is left out ({error:#})"));
                continue;
            }
            other => other?,
        };
        let head = Head::new(&hrtf, SAMPLE_RATE.into())?;
        let head = printing_warnings(|warnings| {
            with_headphones(&head, options.headphones.as_deref(), warnings)
        })?;
        let [left, right] = TestSound::new(&head)?.ears;
        let pause = vec![0.0; SAMPLE_RATE as usize];
        output.write(&left, &right).and_then(|()| output.write(&pause, &pause))?;
        eprintln!("{}:{:02}  {}", seconds / 60, seconds % 60, choice.name().display());
        seconds += TestSound::SECONDS as u32 + 1;
    }
    ensure!(seconds > 0, "none of the heads opens");
    eprintln!(
        "Each should circle once to the left, and then pass overhead from the front to the back."
    );
    output::finish(output)
}
