//! From responses as they were handed over, in a file or in arrays, to an [`Hrtf`].
//!
//! Whatever is corrected or left out on the way is said in a warning.

use std::collections::BTreeMap;

use super::condition::cut;
use super::measured::{LONGEST_RESPONSE_SECONDS, Measurement};
use super::{Hrtf, Origin, Responses, survey};
use crate::{Direction, Error};

/// For a file, and for any one array in double precision.
pub(super) const MOST_BYTES: usize = 1 << 30;
pub(super) const MOST_DIRECTIONS: usize = 200_000;
pub(super) const MOST_TAPS: usize = 1_000_000;
/// Directions are believed when their [`Recording::agreement`] is above this.
pub(super) const CONVINCING: f64 = 0.6;
const DIRECT_SOUND_SECONDS: f64 = 0.008;
/// A response with less of the loudest one's energy is silent.
const SILENCE: f32 = 1e-9;

/// Finite responses that have no directions yet.
pub(super) struct Recording {
    sample_rate: f64,
    responses: Responses,
    delays: Vec<[f32; 2]>,
    stated_taps: usize,
}

impl Recording {
    /// `sample_rate` has been checked, and there are `delays` for each pair of `responses`.
    pub fn new(
        sample_rate: f64,
        responses: Responses,
        delays: Vec<[f32; 2]>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        if !responses.each().flatten().all(|sample| sample.abs() < 1e12) {
            return Err(Error::invalid_head("some of its samples are not finite numbers"));
        }
        let stated_taps = responses.taps();
        let responses = match stated_taps as f64 > LONGEST_RESPONSE_SECONDS * sample_rate {
            true => direct_sound(&responses, sample_rate, warnings),
            false => responses,
        };
        Ok(Self { sample_rate, responses, delays, stated_taps })
    }

    /// The number of measurements.
    pub fn len(&self) -> usize {
        self.delays.len()
    }

    /// The places of the measurements in which both ears hear something.
    pub fn audible(&self, warnings: &mut Vec<String>) -> Result<Vec<usize>, Error> {
        let energies: Vec<[f32; 2]> = self.responses.pairs().map(|pair| pair.map(energy)).collect();
        let loudest = energies.as_flattened().iter().copied().fold(0.0, f32::max);
        let is_audible =
            |&index: &usize| energies[index].iter().all(|&energy| energy > SILENCE * loudest);
        let audible: Vec<usize> = (0..energies.len()).filter(is_audible).collect();
        let (silent, count) = (energies.len() - audible.len(), energies.len());
        if audible.is_empty() {
            return Err(Error::invalid_head("every response in it is silent, in one ear or both"));
        } else if 2 * silent > count {
            return Err(Error::invalid_head(format!(
                "{silent} of its {count} responses are silent"
            )));
        } else if silent > 0 {
            warnings
                .push(format!("{silent} of its {count} responses are silent, and were left out"));
        }
        Ok(audible)
    }

    /// How well leftness and level difference correlate, with these measurements in these directions.
    pub fn agreement(&self, placed: impl Iterator<Item = (usize, Direction)>) -> f64 {
        let series = placed.map(|(index, direction)| {
            let [left, right] = self.responses.pair(index).map(energy);
            (direction.to_vector().y, f64::from(left / right).ln())
        });
        let (leftness, level_differences): (Vec<_>, Vec<_>) = series.unzip();
        correlation(&leftness, &level_differences)
    }

    /// The head that has these measurements in these directions.
    pub fn to_hrtf(
        &self,
        placed: &[(usize, Direction)],
        attributes: BTreeMap<String, String>,
        mut warnings: Vec<String>,
    ) -> Result<Hrtf, Error> {
        let taps = self.responses.taps();
        let measurements = placed.iter().map(|&(index, direction)| Measurement {
            direction,
            responses: self.responses.pair(index),
            delays: self.delays[index],
        });
        let mut hrtf = Hrtf::new(self.sample_rate, taps, measurements.clone())?;
        if hrtf.directions.len() < placed.len() {
            let repeats = placed.len() - hrtf.directions.len();
            warnings.push(format!(
                "{repeats} of its measurements repeat a direction; the first of each is used"
            ));
        }
        if survey::is_one_sided(&hrtf) {
            let both_sides = measurements.clone().chain(measurements.map(Measurement::mirrored));
            hrtf = Hrtf::new(self.sample_rate, taps, both_sides)?;
            warnings.push("it covers one side only, so the other is its mirror image".into());
        }
        let origin = Origin { directions: self.len(), taps: self.stated_taps, attributes };
        Ok(survey::with_remarks(Hrtf { warnings, origin, ..hrtf }))
    }
}

/// What corrects directions that have this [`Recording::agreement`]: a mirror, or nothing.
pub(super) fn mirror_for(agreement: f64, warnings: &mut Vec<String>) -> fn(Direction) -> Direction {
    if agreement < -CONVINCING {
        warnings.push("left and right are mirrored in it, which was corrected".into());
        Direction::mirrored
    } else {
        std::convert::identity
    }
}

pub(super) fn energy(response: &[f32]) -> f32 {
    response.iter().map(|sample| sample * sample).sum()
}

/// Each pair from just before its own first arrival, faded out before the room answers.
fn direct_sound(responses: &Responses, sample_rate: f64, warnings: &mut Vec<String>) -> Responses {
    let (taps, lead) =
        ((DIRECT_SOUND_SECONDS * sample_rate) as usize, (0.001 * sample_rate) as usize);
    let samples = responses.pairs().flat_map(|pair| {
        let peak = pair.iter().copied().flatten().fold(0.0_f32, |peak, x| peak.max(x.abs()));
        let onset =
            pair.iter().filter_map(|ear| ear.iter().position(|x| x.abs() > 0.1 * peak)).min();
        let start = onset.unwrap_or(0).saturating_sub(lead).min(responses.taps() - taps);
        pair.into_iter().flat_map(move |ear| cut(&ear[start..], taps))
    });
    let (before, milliseconds) = (responses.taps(), 1000.0 * DIRECT_SOUND_SECONDS);
    warnings.push(format!("its responses of {before} taps are those of a room; all but the {milliseconds} ms of direct sound was cut"));
    Responses::new(samples.collect(), taps)
}

/// Pearson's, or zero if either series hardly varies.
fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len() as f64;
    let [mean_a, mean_b] = [a, b].map(|series| series.iter().sum::<f64>() / count);
    let moment = |(a, mean_a): (&[f64], f64), (b, mean_b): (&[f64], f64)| {
        a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / count
    };
    let [spread_a, spread_b] =
        [(a, mean_a), (b, mean_b)].map(|series| moment(series, series).sqrt());
    if spread_a.min(spread_b) > 0.1 {
        moment((a, mean_a), (b, mean_b)) / (spread_a * spread_b)
    } else {
        0.0
    }
}
