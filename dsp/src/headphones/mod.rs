//! Headphone correction: a gain, biquads, and a curve or a recorded response for each ear.

mod apo;
mod correction;
mod filter;

use std::fmt;
use std::path::Path;

pub(crate) use self::correction::{Correction, Corrector};
use self::filter::Filter;
use crate::file::read_file;
use crate::rates::SAMPLE_RATES;
use crate::{Error, text, wav};

const MOST_BYTES: usize = 4 << 20;
const LONGEST_SECONDS: f64 = 1.5;
/// A response that peaks later than this would be heard late.
const LATEST_PEAK_SECONDS: f64 = 0.001;

/// What evens out a pair of headphones: see [`Head::with_headphones`](crate::Head::with_headphones).
#[derive(Clone)]
pub struct Headphones {
    ears: [Ear; 2],
    /// The sample rate and each ear's samples.
    response: Option<(f64, [Vec<f32>; 2])>,
    warnings: Vec<String>,
    bytes: Vec<u8>,
}

#[derive(Clone, Default)]
struct Ear {
    gain_db: f64,
    filters: Vec<Filter>,
    /// Each has points of rising frequency in Hz, with their gains in dB.
    curves: Vec<Vec<(f64, f64)>>,
}

impl Headphones {
    /// Reads a file for [`Self::from_bytes`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_bytes(&read_file(path.as_ref(), MOST_BYTES, Error::InvalidHeadphones)?)
    }

    /// Reads Equalizer APO's or AutoEq's text, or a mono or stereo WAV response of up to 1.5 s.
    ///
    /// A line that would be a filter if it could be read is an error. Any other that is not understood is
    /// left out, and named in [`Self::warnings`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut headphones = Self {
            ears: Default::default(),
            response: None,
            warnings: Vec::new(),
            bytes: bytes.into(),
        };
        let read = match bytes {
            [] => Err("the file is empty".into()),
            _ if bytes.len() > MOST_BYTES => {
                Err(format!("it is larger than the limit of {} MB", MOST_BYTES >> 20))
            }
            _ if wav::recognises(bytes) => headphones.read_response(bytes),
            // All that counts is ASCII, so the code page of a comment does not matter.
            _ => {
                let text = text::decode(bytes)
                    .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
                apo::read(&text, &mut headphones.warnings).map(|ears| headphones.ears = ears)
            }
        };
        read.map(|()| headphones).map_err(Error::InvalidHeadphones)
    }

    /// The file that it was read from, to keep inside a project.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What was left out or changed, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn read_response(&mut self, bytes: &[u8]) -> Result<(), String> {
        let (rate, channels) = wav::read(bytes)?;
        let seconds = channels[0].len() as f64 / rate;
        if channels.len() > 2 {
            return Err(format!(
                "it has {} channels, and a headphone response has 1 or 2",
                channels.len()
            ));
        } else if !SAMPLE_RATES.contains(&rate) || seconds > LONGEST_SECONDS {
            return Err(format!(
                "it lasts {seconds:.1} s at {rate} Hz, and a headphone response lasts up to {LONGEST_SECONDS} s at 8 to 384 kHz"
            ));
        }
        self.response =
            Some((rate, [0, channels.len() - 1].map(|channel| channels[channel].clone())));
        if self.is_late() {
            self.warnings.push("its response peaks late, so it plays at minimum phase: the same tone, with no latency".into());
        }
        Ok(())
    }

    fn is_late(&self) -> bool {
        let peak = |ear: &Vec<f32>| {
            (0..ear.len()).max_by(|&a, &b| ear[a].abs().total_cmp(&ear[b].abs()).then(b.cmp(&a)))
        };
        self.response.as_ref().is_some_and(|(rate, ears)| {
            ears.iter().filter_map(peak).any(|peak| peak as f64 > LATEST_PEAK_SECONDS * rate)
        })
    }
}

impl fmt::Debug for Headphones {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Headphones")
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
