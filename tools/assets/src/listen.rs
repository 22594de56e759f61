//! A LISTEN head, from the format of the `firewheel-ircam-hrtf` crate.

use anyhow::{Context, Result};
use earfield_dsp::Hrtf;
use earfield_measure::{Ears, Sofa};

const LICENCE: &str = "Copyright IRCAM. The Listen database is public and available for any use; IRCAM asks to be acknowledged.";

pub fn convert(subject: &str, bytes: &[u8]) -> Result<Vec<u8>> {
    // "HRIR"; the rate, the taps, the vertices and the indices of a mesh; then each vertex with its
    // two responses.
    let words = bytes.strip_prefix(b"HRIR").context("it is not an HRIR sphere")?.as_chunks::<4>().0;
    let [rate, taps, _, indices] = words
        .first_chunk()
        .context("it is cut short")?
        .map(|word| u32::from_le_bytes(word) as usize);
    let numbers: Vec<f32> =
        words[4 + indices..].iter().map(|word| f32::from_le_bytes(*word)).collect();

    let measurements = numbers.chunks_exact(3 + 2 * taps).map(|vertex| {
        let [right, up, back] = [0, 1, 2].map(|axis| f64::from(vertex[axis]));
        // LISTEN's angles are whole degrees, which puts the points back on exact rings.
        let angles = [(-right).atan2(-back), up.atan2(right.hypot(back))]
            .map(|angle| angle.to_degrees().round());
        (
            [angles[0], angles[1], 1.95],
            Ears { left: vertex[3..][..taps].to_vec(), right: vertex[3 + taps..].to_vec() },
        )
    });
    let (positions, responses) = measurements.unzip();
    let attributes = [
        ("DatabaseName", "LISTEN"),
        ("ListenerShortName", subject),
        ("Organization", "IRCAM"),
        ("License", LICENCE),
    ];
    let attributes = attributes.map(|(name, text)| (name.to_owned(), text.to_owned())).into();
    let file =
        Sofa { sample_rate: rate as f64, positions, responses, attributes, ..Sofa::default() };
    Ok(Hrtf::from_bytes(&file.to_bytes())?.to_bytes())
}
