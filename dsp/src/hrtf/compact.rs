//! A measured head in Earfield's own compact form, version 1. `docs/formats.md` lists its fields.

use super::measured::Measurement;
use super::survey::LISTEN_RATE;
use super::{Hrtf, Origin};
use crate::Error;
use crate::packing::{Container, Writer};

pub(super) const CONTAINER: Container =
    Container { magic: b"EARHRTF\0", version: 1, noun: "head", most_unpacked_bytes: 160 << 20 };

/// A response's peak is stored as this. Rounding noise is then about 70 dB under its spectrum.
const FULL_SCALE: f32 = 16_384.0;

/// Version 1 has no field for a likely rate. It ends the warning about the rate with these bytes,
/// which belong to the format and are never shown.
const WRONG_RATE_MARK: &str = "; `--hrtf-rate 44100` plays it as measured";

pub(super) fn write(hrtf: &Hrtf) -> Vec<u8> {
    let hrtf = hrtf.thinned();
    let peak = |response: &[f32]| response.iter().fold(1e-20_f32, |peak, x| peak.max(x.abs()));
    let steps: Vec<f32> =
        hrtf.responses.each().map(|response| peak(response) / FULL_SCALE).collect();
    let responses = hrtf.responses.each().zip(&steps);
    let samples = responses
        .flat_map(|(response, step)| response.iter().map(move |x| (x / step).round() as i16));

    let mut fields = Writer::default();
    fields.text(&hrtf.sample_rate.to_string());
    fields.directions(&hrtf.directions);
    fields.floats(hrtf.delays.as_flattened());
    fields.floats(&steps);
    fields.small_numbers(&samples.collect::<Vec<_>>());
    let mark = hrtf.likely_sample_rate.map_or("", |_| WRONG_RATE_MARK);
    fields.text(&(hrtf.warnings.join("\n") + mark));
    fields.count(hrtf.origin.directions);
    fields.count(hrtf.origin.taps);
    fields.count(hrtf.origin.attributes.len());
    for (name, text) in &hrtf.origin.attributes {
        fields.text(name);
        fields.text(text);
    }
    CONTAINER.pack(&fields)
}

pub(super) fn read(bytes: &[u8]) -> Result<Hrtf, Error> {
    CONTAINER.unpack(bytes, |fields| {
        let sample_rate = fields.text()?.parse().ok()?;
        let directions = fields.directions()?;
        let (delays, steps, samples) =
            (fields.floats()?, fields.floats()?, fields.small_numbers()?);
        let taps = samples.len().checked_div(steps.len()).filter(|&taps| taps > 0)?;
        if steps.len() != delays.len() || samples.len() != taps * steps.len() {
            return None;
        }
        let (warnings, likely_sample_rate) = read_warnings(&fields.text()?);
        let (stated_directions, stated_taps) = (fields.count()?, fields.count()?);
        let attributes = (0..fields.count()?)
            .map(|_| Some((fields.text()?, fields.text()?)))
            .collect::<Option<_>>()?;
        let origin = Origin { directions: stated_directions, taps: stated_taps, attributes };

        let responses = samples.chunks(taps).zip(steps);
        let samples: Vec<f32> = responses
            .flat_map(|(ear, step)| ear.iter().map(move |&x| f32::from(x) * step))
            .collect();
        let measurements = Measurement::unpack(&directions, &samples, &delays)?;
        let hrtf = Hrtf::new(sample_rate, taps, measurements);
        Some(hrtf.map(|hrtf| Hrtf { warnings, likely_sample_rate, origin, ..hrtf }))
    })?
}

/// The warnings, with any about the rate last, and the likely rate.
fn read_warnings(text: &str) -> (Vec<String>, Option<f64>) {
    let about_rate = text.lines().find_map(|line| line.strip_suffix(WRONG_RATE_MARK));
    let others = text.lines().filter(|line| !line.ends_with(WRONG_RATE_MARK));
    (others.chain(about_rate).map(String::from).collect(), about_rate.map(|_| LISTEN_RATE))
}
