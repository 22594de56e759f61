//! HeSuVi's WAV files: the seven loudspeakers of 7.1.

use super::super::measured::Measurement;
use super::MeasuredRoom;
use crate::{Direction, Error, wav};

/// Each loudspeaker's azimuth, and its channels for the left and the right ear.
const SPEAKERS: [(f32, [usize; 2]); 7] = [
    (30.0, [0, 1]),
    (90.0, [2, 3]),
    (135.0, [4, 5]),
    (0.0, [6, 13]),
    (-30.0, [8, 7]),
    (-90.0, [10, 9]),
    (-135.0, [12, 11]),
];

pub(super) fn read(bytes: &[u8]) -> Result<MeasuredRoom, Error> {
    let (sample_rate, channels) = wav::read(bytes).map_err(Error::InvalidHead)?;
    // The second seven mirror the first, and a file of a symmetrical room leaves them out.
    let count = channels.len();
    if ![7, 14].contains(&count) {
        return Err(Error::invalid_head(format!(
            "it has {count} channels, and a HeSuVi room has 14 or 7"
        )));
    }
    let speakers = SPEAKERS.map(|(azimuth, ears)| Measurement {
        direction: Direction::new(azimuth, 0.0),
        responses: ears.map(|channel| &channels[channel % count][..]),
        delays: [0.0; 2],
    });
    let (audible, silent): (Vec<_>, Vec<_>) = speakers
        .into_iter()
        .partition(|each| each.responses.concat().iter().any(|&sample| sample != 0.0));
    let warning = (!silent.is_empty())
        .then(|| format!("{} of its 7 loudspeakers are silent, and were left out", silent.len()));
    MeasuredRoom::new(sample_rate, audible, warning.into_iter().collect())
}
