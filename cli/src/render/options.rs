//! The flags of `earfield render`.

use std::path::PathBuf;

use earfield_dsp::{EngineKind, Form};

use crate::scene::Placement;

#[derive(clap::Args)]
pub struct Options {
    /// An audio file (WAV, AIFF, FLAC, MP3 or Ogg Vorbis), or a scene (.toml)
    pub input: PathBuf,
    /// The WAV file to write: stereo, 32-bit float, at the rate of the (first) input
    #[arg(short, long, value_name = "OUT.wav")]
    pub output: PathBuf,

    /// Degrees to the left of straight ahead
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, value_parser = within(-1e9, 1e9))]
    azimuth: Option<f64>,
    /// Degrees above the horizon, from -90 to 90
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, value_parser = within(-90.0, 90.0))]
    elevation: Option<f64>,

    /// A built-in head, a SOFA file or a fitted model [default: kemar]
    #[arg(long, value_name = "NAME|FILE")]
    pub hrtf: Option<PathBuf>,
    /// The true sample rate of a SOFA file that states a wrong one
    #[arg(long, value_name = "HZ", value_parser = within(8000.0, 384_000.0))]
    pub hrtf_rate: Option<f64>,
    /// Play the responses as they were measured, with no conditioning
    #[arg(long)]
    pub raw: bool,
    /// Turn diffuse-field equalisation off
    #[arg(long)]
    pub no_eq: bool,

    /// auto, convolution, parametric, convolution-gpu or parametric-gpu [default: auto]
    #[arg(long, value_name = "NAME")]
    pub engine: Option<EngineKind>,
    /// The parametric model's form: parallel, chain or partial-fractions [default: parallel, or a
    /// model file's own]
    #[arg(long, value_name = "NAME")]
    pub form: Option<Form>,
    /// The OpenCL devices for a GPU engine, as `earfield devices` numbers them
    #[arg(long, value_name = "INDEX[,INDEX]", value_delimiter = ',')]
    pub device: Vec<usize>,
    /// Divide the sources over this many threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: u16,
    /// Samples between updates of the sources' positions
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    pub block: u32,
}

impl Options {
    pub fn places_sources(&self) -> bool {
        self.azimuth.is_some() || self.elevation.is_some()
    }

    /// Lets the flags override `placement`.
    pub fn place(&self, placement: &mut Placement) {
        placement.azimuth = self.azimuth.unwrap_or(placement.azimuth);
        placement.elevation = self.elevation.unwrap_or(placement.elevation);
    }
}

pub fn within(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (low..=high).contains(number));
        number.ok_or_else(|| format!("it must be a number from {low} to {high}"))
    }
}
