//! The flags of `earfield render`.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use earfield_dsp::Form;
use earfield_flags::{SceneFlags, within};

use crate::output::output_name;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// An audio or film file, a scene (.toml), or - for standard input
    pub input: PathBuf,
    /// The WAV or FLAC file to write, or - for WAV on standard output: stereo, at the rate of the
    /// (first) input
    #[arg(short, long, value_name = "OUT.wav", value_parser = PathBufValueParser::new().try_map(output_name))]
    pub output: PathBuf,
    /// 16 or 24, with dither and turned down if they would clip, or 32 for floats [default: 32, and 24 in FLAC]
    #[arg(long, help_heading = "Output", value_parser = PossibleValuesParser::new(["16", "24", "32"]).try_map(|bits| bits.parse::<u16>()))]
    pub bits: Option<u16>,
    /// Bring the whole to this loudness (ITU-R BS.1770), or as near as a true peak of -1 dB allows without --limit
    #[arg(long, help_heading = "Output", value_name = "LUFS", value_parser = within(-70.0..=0.0))]
    pub loudness: Option<f64>,
    /// Keep the true peak under -1 dB with a look-ahead limiter, so that --loudness is reached
    #[arg(long, help_heading = "Output")]
    pub limit: bool,

    #[command(flatten)]
    pub scene: SceneFlags,

    /// Play the responses as they were measured, with no conditioning
    #[arg(long, help_heading = "Head")]
    pub raw: bool,
    /// The parametric model's form: parallel, chain or partial-fractions [default: parallel, or a
    /// model file's own]
    #[arg(long, help_heading = "Engine", value_name = "NAME")]
    pub form: Option<Form>,
    /// The OpenCL devices for a GPU engine, as `earfield devices` numbers them
    #[arg(long, help_heading = "Engine", value_name = "INDEX[,INDEX]", value_delimiter = ',')]
    pub device: Vec<usize>,
    /// Divide the sources over this many threads [default: as many cores as have 64 sources each]
    #[arg(long, help_heading = "Engine", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Samples between updates of the sources' positions. With a path in x, y and z it is at most 256
    #[arg(long, help_heading = "Engine", value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    pub block: u32,
}
