//! From responses as they were handed over, in a file or in arrays, to an [`Hrtf`].
//!
//! Whatever is corrected or left out on the way is said in a warning.

use std::collections::BTreeMap;

use super::condition::cut;
use super::measured::{LONGEST_RESPONSE_SECONDS, Measurement};
use super::{Hrtf, Origin, Responses, inspection, survey};
use crate::{Direction, Error};

/// For a file, and for any one array in double precision.
pub(super) const MOST_BYTES: usize = 1 << 30;
pub(super) const MOST_DIRECTIONS: usize = 200_000;
pub(super) const MOST_TAPS: usize = 1_000_000;
/// Directions are believed when their [`Recording::agreement`] is above this.
pub(super) const CONVINCING: f64 = 0.6;
const DIRECT_SOUND_SECONDS: f64 = 0.008;
/// A head has rung out this long after the first arrival. With over this share of the energy to come,
/// a room answers.
const ROOM_SECONDS: f64 = 0.009;
const ROOM_SHARE: f64 = 0.02;
/// A response with less of the loudest one's energy is silent.
const SILENCE: f32 = 1e-9;

/// Finite responses that have no directions yet.
pub(super) struct Recording {
    pub sample_rate: f64,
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
    ) -> Result<Self, Error> {
        if !responses.each().flatten().all(|sample| sample.abs() < 1e12) {
            return Err(Error::invalid_head(
                "it is damaged: some of its samples are not finite numbers",
            ));
        }
        Ok(Self { sample_rate, stated_taps: responses.taps(), responses, delays })
    }

    /// Cut to the direct sound, if a room answers it.
    pub fn without_room(self, warnings: &mut Vec<String>) -> Self {
        let (taps, late) = (self.responses.taps(), (ROOM_SECONDS * self.sample_rate) as usize);
        let late_share = |pair: [&[f32]; 2]| {
            let after = pair.map(|ear| energy(ear.get(onset(pair) + late..).unwrap_or_default()));
            f64::from(
                (after[0] + after[1]) / (energy(pair[0]) + energy(pair[1])).max(f32::MIN_POSITIVE),
            )
        };
        let is_long = taps as f64 > LONGEST_RESPONSE_SECONDS * self.sample_rate;
        let in_a_room =
            self.responses.pairs().filter(|&pair| taps > late && late_share(pair) > ROOM_SHARE);
        if !is_long && 2 * in_a_room.count() <= self.len() {
            return self;
        }
        let milliseconds = 1000.0 * DIRECT_SOUND_SECONDS;
        warnings.push(format!(
            "its responses of {taps} taps are those of a room; all but the {milliseconds} ms of direct sound was cut (as a measured room it plays whole)"
        ));
        self.direct_sound()
    }

    /// Each pair from just before its own first arrival, faded out before the room answers.
    pub fn direct_sound(&self) -> Self {
        let [taps, lead] = [DIRECT_SOUND_SECONDS, 0.001]
            .map(|seconds| self.responses.taps().min((seconds * self.sample_rate) as usize));
        let samples = self.responses.pairs().flat_map(|pair| {
            let start = onset(pair).saturating_sub(lead).min(self.responses.taps() - taps);
            pair.into_iter().flat_map(move |ear| cut(&ear[start..], taps))
        });
        Self {
            responses: Responses::new(samples.collect(), taps),
            delays: self.delays.clone(),
            ..*self
        }
    }

    pub fn measurement(&self, index: usize, direction: Direction) -> Measurement<'_> {
        Measurement { direction, responses: self.responses.pair(index), delays: self.delays[index] }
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
        let measurements =
            placed.iter().map(|&(index, direction)| self.measurement(index, direction));
        let mut hrtf = Hrtf::new(self.sample_rate, taps, measurements)?;
        if hrtf.directions.len() < placed.len() {
            let repeats = placed.len() - hrtf.directions.len();
            warnings.push(format!(
                "{repeats} of its measurements repeat a direction; the first of each is used"
            ));
        }
        hrtf = inspection::inspected(hrtf, &mut warnings)?;
        if survey::is_one_sided(&hrtf) {
            let measurements = (0..hrtf.directions.len()).map(|index| Measurement {
                direction: hrtf.directions[index],
                responses: hrtf.responses.pair(index),
                delays: hrtf.delays[index],
            });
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

/// The first sample of either ear that comes within 20 dB of the peak.
fn onset(pair: [&[f32]; 2]) -> usize {
    let peak = pair.iter().copied().flatten().fold(0.0_f32, |peak, x| peak.max(x.abs()));
    pair.iter().filter_map(|ear| ear.iter().position(|x| x.abs() > 0.1 * peak)).min().unwrap_or(0)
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
