//! KEMAR as a compact head, with every sample as its SOFA file has it.
//!
//! `Hrtf::to_bytes` scales each response to its peak, which rounds. KEMAR was recorded in 16 bits,
//! so with their step it is stored exactly. `docs/formats.md` lists the fields.

use std::io::Write;

use anyhow::{Result, ensure};
use earfield_dsp::{Direction, Hrtf};
use earfield_measure::{Sofa, kemar_path};
use flate2::Compression;
use flate2::write::GzEncoder;

const STEP: f32 = 1.0 / 32_768.0;

pub fn convert() -> Result<Vec<u8>> {
    let (hrtf, responses) = (Hrtf::open(kemar_path())?, Sofa::kemar().responses);
    let samples: Vec<f32> = responses.iter().flat_map(|ears| ears.both().concat()).collect();
    let steps: Vec<i16> = samples.iter().map(|sample| (sample / STEP) as i16).collect();
    let restored = steps.iter().map(|&steps| f32::from(steps) * STEP);
    ensure!(restored.eq(samples), "the samples do not fit in 16 bits");

    let mut fields = text(&hrtf.sample_rate().to_string());
    for angle in [Direction::azimuth, Direction::elevation] {
        fields.extend(floats(hrtf.directions().iter().copied().map(angle).collect()));
    }
    fields.extend(floats(vec![0.0; 2 * responses.len()]));
    fields.extend(floats(vec![STEP; 2 * responses.len()]));
    fields.extend(count(steps.len()));
    for byte in 0..2 {
        fields.extend(steps.iter().map(|x| ((x << 1) ^ (x >> 15)).to_le_bytes()[byte]));
    }
    fields.extend(text(&hrtf.warnings().join("\n")));
    let origin = hrtf.origin();
    fields.extend([origin.directions, origin.taps, origin.attributes.len()].map(count).concat());
    fields.extend(
        origin.attributes.iter().flat_map(|(name, value)| [text(name), text(value)].concat()),
    );

    let mut file = GzEncoder::new([&b"EARHRTF\0"[..], &count(1)].concat(), Compression::best());
    file.write_all(&fields)?;
    Ok(file.finish()?)
}

fn count(count: usize) -> [u8; 4] {
    (count as u32).to_le_bytes()
}

fn text(text: &str) -> Vec<u8> {
    [&count(text.len()), text.as_bytes()].concat()
}

fn floats(values: Vec<f32>) -> Vec<u8> {
    count(values.len()).into_iter().chain(values.into_iter().flat_map(f32::to_le_bytes)).collect()
}
