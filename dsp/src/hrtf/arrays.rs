//! A head from responses that a program already holds.

use std::collections::BTreeMap;

use super::measured::checked_rate;
use super::recording::{MOST_BYTES, MOST_DIRECTIONS, MOST_TAPS, Recording, mirror_for};
use super::{Hrtf, Responses};
use crate::{Direction, Error};

const MOST_SAMPLES: usize = MOST_BYTES / size_of::<f64>();

impl Hrtf {
    /// A head with a `left` and a `right` impulse response for each of `directions`, measured at
    /// `sample_rate` Hz. The responses hold the delay between the ears.
    ///
    /// They are corrected as those of a SOFA file are, and [`Self::warnings`] says how: silent and
    /// repeated measurements are left out, left and right are exchanged if the sound shows them
    /// mirrored, and those of a room are cut to their direct sound.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidHead`], unless there are 2 to 200 000 directions; every response has the same
    /// length, of 1 to 1 000 000 samples; there are at most 2²⁷ samples in all; the rate is in
    /// [`Head::SAMPLE_RATES`](crate::Head::SAMPLE_RATES); every number is finite; and at least half of
    /// the measurements have sound in both ears.
    pub fn from_arrays(
        directions: &[Direction],
        left: &[impl AsRef<[f32]>],
        right: &[impl AsRef<[f32]>],
        sample_rate: f64,
    ) -> Result<Self, Error> {
        let count = directions.len();
        if !(2..=MOST_DIRECTIONS).contains(&count) {
            return Err(Error::invalid_head(format!(
                "a head has 2 to {MOST_DIRECTIONS} directions, not {count}"
            )));
        } else if [left.len(), right.len()] != [count; 2] {
            return Err(Error::invalid_head(format!(
                "it has {count} directions, but {} left and {} right responses",
                left.len(),
                right.len()
            )));
        } else if let Some(index) = directions.iter().position(|direction| !direction.is_finite()) {
            return Err(Error::invalid_head(format!("its direction {index} is not finite")));
        }
        let pairs = left.iter().zip(right).map(|(left, right)| [left.as_ref(), right.as_ref()]);
        let responses = joined(&pairs.collect::<Vec<_>>())?;

        let (delays, mut warnings) = (vec![[0.0; 2]; count], Vec::new());
        let recording = Recording::new(checked_rate(sample_rate)?, responses, delays)?
            .without_room(&mut warnings);
        let audible = recording.audible(&mut warnings)?;
        let stated = audible.iter().map(|&index| (index, directions[index]));
        let mirror = mirror_for(recording.agreement(stated.clone()), &mut warnings);
        let placed: Vec<_> = stated.map(|(index, direction)| (index, mirror(direction))).collect();
        recording.to_hrtf(&placed, BTreeMap::new(), warnings)
    }
}

/// There is at least one pair.
fn joined(pairs: &[[&[f32]; 2]]) -> Result<Responses, Error> {
    let taps = pairs[0][0].len();
    let uneven = pairs.iter().position(|pair| pair.map(<[f32]>::len) != [taps; 2]);
    let cause = if let Some(index) = uneven {
        let [left, right] = pairs[index].map(<[f32]>::len);
        format!(
            "its responses for direction {index} have {left} and {right} samples, and the first has {taps}"
        )
    } else if !(1..=MOST_TAPS).contains(&taps) {
        format!("a response has 1 to {MOST_TAPS} samples, not {taps}")
    } else if taps > MOST_SAMPLES / (2 * pairs.len()) {
        format!("it has more than the limit of {MOST_SAMPLES} samples in all")
    } else {
        return Ok(Responses::new(pairs.as_flattened().concat(), taps));
    };
    Err(Error::InvalidHead(cause))
}
