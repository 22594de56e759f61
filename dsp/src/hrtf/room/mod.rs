//! Loudspeakers in a room, as the two ears of a head heard each of them.

mod hesuvi;
mod prepare;
mod stored;

use std::fmt;
use std::path::Path;

pub(crate) use self::prepare::RoomResponses;
use super::Responses;
use super::measured::{Measurement, checked_rate, distinct};
use super::recording::MOST_BYTES;
use crate::file::read_file;
use crate::{Direction, Error, wav};

const MOST_SPEAKERS: usize = 128;
const LONGEST_SECONDS: f64 = 10.0;
/// For one ear, over all loudspeakers.
const MOST_SAMPLES: usize = 1 << 23;

/// Binaural room responses, to be played whole: see [`Head::from_room`](crate::Head::from_room).
#[derive(Clone)]
pub struct MeasuredRoom {
    sample_rate: f64,
    /// Two or more, and no two the same.
    directions: Vec<Direction>,
    responses: Responses,
    /// In samples, as a head's.
    delays: Vec<[f32; 2]>,
    warnings: Vec<String>,
}

impl MeasuredRoom {
    /// Reads a file for [`Self::from_bytes`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_bytes(&read_file(path.as_ref(), MOST_BYTES, Error::InvalidHead)?)
    }

    /// Reads the contents of a SOFA file of room responses, of a HeSuVi WAV file, or what
    /// [`Self::to_bytes`] gave.
    ///
    /// Responses may be 10 s long. Of more than 128 loudspeakers, or more than 2²³ samples an ear in all,
    /// an even selection is kept, with a warning.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if stored::CONTAINER.holds(bytes) {
            stored::read(bytes)
        } else if wav::recognises(bytes) {
            hesuvi::read(bytes)
        } else {
            read_sofa(bytes)
        }
    }

    /// The room with nothing lost, to keep inside a project. Every later version of Earfield will read it.
    pub fn to_bytes(&self) -> Vec<u8> {
        stored::write(self)
    }

    /// Where its loudspeakers stand.
    pub fn directions(&self) -> &[Direction] {
        &self.directions
    }

    /// The length of each response.
    pub fn seconds(&self) -> f64 {
        self.responses.taps() as f64 / self.sample_rate
    }

    /// What was odd about the file and what was done about it, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Checks `measurements`, whose responses have one length, and keeps the first of each direction.
    pub(super) fn new(
        sample_rate: f64,
        mut measurements: Vec<Measurement>,
        mut warnings: Vec<String>,
    ) -> Result<Self, Error> {
        let (sample_rate, stated, mut is_new) =
            (checked_rate(sample_rate)?, measurements.len(), distinct());
        measurements.retain(|each| is_new(each.direction));
        let (count, taps) =
            (measurements.len(), measurements.first().map_or(0, |first| first.responses[0].len()));
        let samples = || measurements.iter().flat_map(|each| each.responses).flatten();
        let is_short = |delay: f32| (0.0..sample_rate as f32).contains(&delay);
        let cause = if count < 2 {
            Some("it has one loudspeaker only, and a room needs two or more".into())
        } else if taps as f64 > LONGEST_SECONDS * sample_rate {
            Some(format!(
                "it rings for {:.1} s, and the limit is {LONGEST_SECONDS} s",
                taps as f64 / sample_rate
            ))
        } else if !samples().all(|sample| sample.abs() < 1e12)
            || samples().all(|sample| sample.abs() < 1e-12)
        {
            Some("it holds silence or garbage in place of sound".into())
        } else if !measurements.iter().flat_map(|each| each.delays).all(is_short) {
            Some("it would be heard over a second late (Data.Delay)".into())
        } else {
            None
        };
        cause.map_or(Ok(()), |cause| Err(Error::InvalidHead(cause)))?;
        if count < stated {
            warnings.push(format!(
                "{} of its measurements repeat a direction; the first of each is used",
                stated - count
            ));
        }
        let directions: Vec<Direction> = measurements.iter().map(|each| each.direction).collect();
        let kept = selection(&directions, MOST_SPEAKERS.min(MOST_SAMPLES / taps));
        if kept.len() < count {
            warnings.push(format!(
                "of its {count} loudspeakers, {} are played and the rest are panned between them",
                kept.len()
            ));
        }
        Ok(Self {
            sample_rate,
            directions: kept.iter().map(|&index| directions[index]).collect(),
            responses: Responses::new(
                kept.iter().flat_map(|&index| measurements[index].responses.concat()).collect(),
                taps,
            ),
            delays: kept.iter().map(|&index| measurements[index].delays).collect(),
            warnings,
        })
    }
}

/// The places of up to `most` of `directions`: the one most ahead, and then each time the one furthest from
/// those so far.
fn selection(directions: &[Direction], most: usize) -> Vec<usize> {
    if directions.len() <= most {
        return (0..directions.len()).collect();
    }
    let vectors: Vec<_> = directions.iter().map(|direction| direction.to_vector()).collect();
    let (mut closeness, mut kept): (Vec<f64>, _) =
        (vectors.iter().map(|vector| -2.0 - vector.x).collect(), Vec::new());
    while let Some(next) = (0..vectors.len())
        .min_by(|&a, &b| closeness[a].total_cmp(&closeness[b]))
        .filter(|_| kept.len() < most)
    {
        closeness
            .iter_mut()
            .zip(&vectors)
            .for_each(|(closeness, vector)| *closeness = closeness.max(vector.dot(vectors[next])));
        kept.push(next);
    }
    kept
}

#[cfg(feature = "sofa")]
fn read_sofa(bytes: &[u8]) -> Result<MeasuredRoom, Error> {
    super::sofa::read_room(bytes, MeasuredRoom::new)
}

#[cfg(not(feature = "sofa"))]
fn read_sofa(_bytes: &[u8]) -> Result<MeasuredRoom, Error> {
    Err(Error::Unsupported(
        "it is not a WAV file, and this program was built without the SOFA reader".into(),
    ))
}

impl fmt::Debug for MeasuredRoom {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("MeasuredRoom")
            .field("speakers", &self.directions.len())
            .field("seconds", &self.seconds())
            .finish_non_exhaustive()
    }
}
