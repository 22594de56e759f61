//! The container of Earfield's own files: eight bytes that name the kind, a format version, and a
//! gzip stream of little-endian fields, whose checksum catches damage.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::{Direction, Error};

pub(crate) struct Container {
    pub magic: &'static [u8; 8],
    pub version: u32,
    /// What to call it in messages.
    pub noun: &'static str,
    pub most_unpacked_bytes: u64,
}

impl Container {
    pub fn holds(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(self.magic)
    }

    pub fn pack(&self, fields: &Writer) -> Vec<u8> {
        let header = [&self.magic[..], &self.version.to_le_bytes()].concat();
        let mut encoder = GzEncoder::new(header, Compression::default());
        encoder
            .write_all(&fields.0)
            .and_then(|()| encoder.finish())
            .expect("memory takes any write")
    }

    /// What `parse` makes of the fields. It gives `None` for fields that make no sense.
    pub fn unpack<T>(
        &self,
        bytes: &[u8],
        parse: impl FnOnce(&mut Reader) -> Option<T>,
    ) -> Result<T, Error> {
        let Self { noun, version: newest, .. } = self;
        let damaged = || Error::invalid_head(format!("it is a damaged Earfield {noun}"));
        let rest = bytes.strip_prefix(self.magic);
        let rest =
            rest.ok_or_else(|| Error::invalid_head(format!("it is not an Earfield {noun}")))?;
        let (version, stream) = rest.split_first_chunk().ok_or_else(damaged)?;
        match u32::from_le_bytes(*version) {
            0 => return Err(damaged()),
            version if version > *newest => {
                return Err(Error::invalid_head(format!(
                    "it is a version {version} {noun}, from a newer Earfield; this one reads up to version {newest}"
                )));
            }
            _ => {}
        }
        let mut fields = Vec::new();
        let mut stream = GzDecoder::new(stream).take(self.most_unpacked_bytes);
        stream.read_to_end(&mut fields).map_err(|_| damaged())?;
        let mut reader = Reader(&fields);
        parse(&mut reader).filter(|_| reader.0.is_empty()).ok_or_else(damaged)
    }
}

#[derive(Default)]
pub(crate) struct Writer(Vec<u8>);

impl Writer {
    pub fn count(&mut self, count: usize) {
        self.0.extend((count as u32).to_le_bytes());
    }

    /// A list with its length.
    pub fn floats(&mut self, values: &[f32]) {
        self.count(values.len());
        self.0.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }

    pub fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.as_bytes());
    }

    pub fn directions(&mut self, directions: &[Direction]) {
        for angle in [Direction::azimuth, Direction::elevation] {
            self.floats(&directions.iter().copied().map(angle).collect::<Vec<_>>());
        }
    }

    /// A list with its length, of numbers that are mostly small. With the sign in the lowest bit,
    /// and all low bytes ahead of all high ones, half of the bytes compress to almost nothing.
    pub fn small_numbers(&mut self, values: &[i16]) {
        self.count(values.len());
        for byte in 0..2 {
            self.0.extend(
                values.iter().map(|value| ((value << 1) ^ (value >> 15)).to_le_bytes()[byte]),
            );
        }
    }
}

/// Reads what a [`Writer`] wrote. Every method gives `None` past the end.
pub(crate) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, len: usize) -> Option<&'a [u8]> {
        self.0.split_off(..len)
    }

    pub fn count(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(*self.bytes(4)?.first_chunk()?) as usize)
    }

    /// All of them finite.
    pub fn floats(&mut self) -> Option<Vec<f32>> {
        let len = self.count()?;
        let floats =
            self.bytes(4 * len)?.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes));
        floats.map(|value| value.is_finite().then_some(value)).collect()
    }

    pub fn text(&mut self) -> Option<String> {
        let len = self.count()?;
        String::from_utf8(self.bytes(len)?.to_vec()).ok()
    }

    pub fn directions(&mut self) -> Option<Vec<Direction>> {
        let (azimuths, elevations) = (self.floats()?, self.floats()?);
        let directions = azimuths.iter().zip(&elevations).map(|(&a, &e)| Direction::new(a, e));
        (azimuths.len() == elevations.len()).then(|| directions.collect())
    }

    pub fn small_numbers(&mut self) -> Option<Vec<i16>> {
        let len = self.count()?;
        let (low, high) = (self.bytes(len)?, self.bytes(len)?);
        let folded = low.iter().zip(high).map(|(&low, &high)| u16::from_le_bytes([low, high]));
        Some(folded.map(|folded| (folded >> 1) as i16 ^ -((folded & 1) as i16)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_small_number_comes_back() {
        let numbers: Vec<i16> = (i16::MIN..=i16::MAX).collect();
        let mut writer = Writer::default();
        writer.small_numbers(&numbers);
        assert_eq!(Reader(&writer.0).small_numbers(), Some(numbers));
    }
}
