//! A head as it was measured.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::fmt;

use super::Responses;
use crate::geometry::spread_out;
use crate::rates::SAMPLE_RATES;
use crate::{Direction, Error};

/// Longer responses are those of a room, and are cut down to the direct sound.
pub(super) const LONGEST_RESPONSE_SECONDS: f64 = 0.1;
/// Under three degrees apart. More directions cost time and memory, and sound the same.
const MOST_USEFUL_DIRECTIONS: usize = 6000;

/// Head-related impulse responses as they were measured, at the rate of the measurement.
#[derive(Clone)]
pub struct Hrtf {
    pub(crate) sample_rate: f64,
    /// No two are the same.
    pub(crate) directions: Vec<Direction>,
    /// A pair for each direction, finite and not all silent.
    pub(crate) responses: Responses,
    /// For each direction, the samples that pass before each ear's response starts.
    pub(crate) delays: Vec<[f32; 2]>,
    pub(crate) warnings: Vec<String>,
    /// If there is one, the last of `warnings` is about it.
    pub(crate) likely_sample_rate: Option<f64>,
    pub(crate) origin: Origin,
}

/// What a head's file held, before anything was corrected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Origin {
    /// The number of measurements.
    pub directions: usize,
    /// The length of each response in samples.
    pub taps: usize,
    /// Those of the SOFA attributes that tell whose head it is and on what terms it may be used, such
    /// as `DatabaseName` and `License`.
    pub attributes: BTreeMap<String, String>,
}

/// One direction of a file, before it is checked.
pub(crate) struct Measurement<'a> {
    pub direction: Direction,
    pub responses: [&'a [f32]; 2],
    pub delays: [f32; 2],
}

impl<'a> Measurement<'a> {
    /// As stored heads and rooms hold them: for each direction, two responses of one length and two delays. `None` if
    /// the lengths do not agree, or if there are no samples.
    pub fn unpack(
        directions: &[Direction],
        samples: &'a [f32],
        delays: &[f32],
    ) -> Option<Vec<Self>> {
        let taps = samples.len().checked_div(delays.len()).filter(|&taps| taps > 0)?;
        let all = directions.iter().zip(samples.chunks_exact(2 * taps)).zip(delays.as_chunks().0);
        let all = all.map(|((&direction, pair), &delays)| Self {
            direction,
            responses: pair.split_at(taps).into(),
            delays,
        });
        (delays.len() == 2 * directions.len() && samples.len() == taps * delays.len())
            .then(|| all.collect())
    }

    /// The same from the other side, for a head that is symmetrical.
    pub fn mirrored(mut self) -> Self {
        self.responses.reverse();
        self.delays.reverse();
        Self { direction: self.direction.mirrored(), ..self }
    }
}

impl Hrtf {
    /// The same samples, taken to be at `sample_rate` Hz: for a file whose label is wrong.
    pub fn with_sample_rate(mut self, sample_rate: f64) -> Result<Self, Error> {
        if self.likely_sample_rate.take().is_some() {
            self.warnings.pop();
        }
        Ok(Self { sample_rate: checked_rate(sample_rate)?, ..self })
    }

    /// The rate of the measurement in Hz.
    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// The rate in Hz that the head was probably measured at, if its file states another. The last of
    /// [`Self::warnings`] then says why, and [`Self::with_sample_rate`] is the remedy.
    pub fn likely_sample_rate(&self) -> Option<f64> {
        self.likely_sample_rate
    }

    /// Where the head was measured.
    pub fn directions(&self) -> &[Direction] {
        &self.directions
    }

    /// The length of each response in samples.
    pub fn taps(&self) -> usize {
        self.responses.taps()
    }

    /// What was odd about the file and what was done about it, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the file held.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The head itself, or an even selection of its directions if it has more than are of use.
    pub(crate) fn thinned(&self) -> Cow<'_, Self> {
        let kept = spread_out(&self.directions, MOST_USEFUL_DIRECTIONS);
        if kept.len() == self.directions.len() || kept.len() < 2 {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self {
            sample_rate: self.sample_rate,
            directions: kept.iter().map(|&index| self.directions[index]).collect(),
            responses: Responses::new(
                kept.iter().flat_map(|&index| self.responses.pair(index).concat()).collect(),
                self.taps(),
            ),
            delays: kept.iter().map(|&index| self.delays[index]).collect(),
            warnings: self.warnings.clone(),
            likely_sample_rate: self.likely_sample_rate,
            origin: self.origin.clone(),
        })
    }

    /// Checks `measurements`, whose responses all have `taps` samples, and keeps the first of each
    /// direction.
    pub(crate) fn new<'a>(
        sample_rate: f64,
        taps: usize,
        measurements: impl IntoIterator<Item = Measurement<'a>>,
    ) -> Result<Self, Error> {
        let sample_rate = checked_rate(sample_rate)?;
        let (mut directions, mut samples, mut delays) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_new = distinct();
        for measurement in measurements {
            if is_new(measurement.direction) {
                directions.push(measurement.direction);
                measurement.responses.iter().for_each(|ear| samples.extend_from_slice(ear));
                delays.push(measurement.delays);
            }
        }
        let longest_delay = 0.1 * sample_rate as f32;
        if directions.len() < 2 {
            Err(Error::invalid_head("it has one direction only, and a head needs several"))
        } else if !samples.iter().all(|sample| sample.abs() < 1e12) {
            Err(Error::invalid_head("it is damaged: some of its samples are not finite numbers"))
        } else if samples.iter().all(|sample| sample.abs() < 1e-12) {
            Err(Error::invalid_head("every response in it is silent"))
        } else if taps as f64 > 2.0 * LONGEST_RESPONSE_SECONDS * sample_rate {
            Err(Error::invalid_head("its responses are too long"))
        } else if !delays.as_flattened().iter().all(|delay| (0.0..longest_delay).contains(delay)) {
            Err(Error::invalid_head("an ear would hear over 0.1 s late (Data.Delay)"))
        } else {
            let responses = Responses::new(samples, taps);
            Ok(Self {
                sample_rate,
                directions,
                responses,
                delays,
                warnings: Vec::new(),
                likely_sample_rate: None,
                origin: Origin::default(),
            })
        }
    }
}

/// A test that passes each direction only the first time, give or take a fortieth of a degree.
pub(crate) fn distinct() -> impl FnMut(Direction) -> bool {
    let mut seen = HashSet::new();
    move |direction| {
        let vector = direction.to_vector();
        seen.insert([vector.x, vector.y, vector.z].map(|x| (x * 2000.0).round() as i32))
    }
}

pub(super) fn checked_rate(sample_rate: f64) -> Result<f64, Error> {
    if SAMPLE_RATES.contains(&sample_rate) {
        Ok(sample_rate)
    } else {
        Err(Error::invalid_head(format!(
            "its sample rate of {sample_rate} Hz is not between {} and {} Hz",
            SAMPLE_RATES.start(),
            SAMPLE_RATES.end()
        )))
    }
}

impl fmt::Debug for Hrtf {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Hrtf")
            .field("sample_rate", &self.sample_rate)
            .field("directions", &self.directions.len())
            .field("taps", &self.taps())
            .finish_non_exhaustive()
    }
}
