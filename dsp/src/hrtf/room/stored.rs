//! A measured room in Earfield's own form, version 1. `docs/formats.md` lists its fields.

use super::super::measured::Measurement;
use super::MeasuredRoom;
use crate::Error;
use crate::packing::{Container, Writer};

pub(super) const CONTAINER: Container =
    Container { magic: b"EARROOM\0", version: 1, noun: "room", most_unpacked_bytes: 80 << 20 };

pub(super) fn write(room: &MeasuredRoom) -> Vec<u8> {
    let mut fields = Writer::default();
    fields.text(&room.sample_rate.to_string());
    fields.directions(&room.directions);
    fields.floats(room.delays.as_flattened());
    fields.floats(&room.responses.each().collect::<Vec<_>>().concat());
    fields.text(&room.warnings.join("\n"));
    CONTAINER.pack(&fields)
}

pub(super) fn read(bytes: &[u8]) -> Result<MeasuredRoom, Error> {
    CONTAINER.unpack(bytes, |fields| {
        let (sample_rate, directions) = (fields.text()?.parse().ok()?, fields.directions()?);
        let (delays, samples, warnings) = (fields.floats()?, fields.floats()?, fields.text()?);
        let measurements = Measurement::unpack(&directions, &samples, &delays)?;
        let warnings = warnings.lines().map(String::from).collect();
        Some(MeasuredRoom::new(sample_rate, measurements, warnings))
    })?
}
