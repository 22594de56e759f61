//! Loudspeaker layouts, for playing a surround mix through virtual speakers.

use std::path::Path;

use serde_json::Value;

use crate::error::choose;
use crate::{Direction, Error, read_text};

// Bits of a WAV file's channel mask.
const FRONT_CENTRE: u32 = 0x4;
const BACK_PAIR: u32 = 0x30;
const INNER_FRONT_PAIR: u32 = 0xc0;
const SIDE_PAIR: u32 = 0x600;
const LFE_BIT: usize = 3;

/// Each with its channel mask. 22.2 has none.
const NAMED: &[(&str, u32)] = &[
    ("stereo", 0x3),
    ("quad", 0x33),
    ("5.1", 0x3f),
    ("7.1", 0x63f),
    ("5.1.4", 0x2d03f),
    ("7.1.4", 0x2d63f),
    ("22.2", 0),
];

/// System H of ITU-R BS.2051, as azimuths and elevations. Channels 4 and 10 are the LFEs.
#[rustfmt::skip]
const SYSTEM_H: [(f32, f32); 24] = [
    (60.0, 0.0), (-60.0, 0.0), (0.0, 0.0), (0.0, 0.0), (135.0, 0.0), (-135.0, 0.0),
    (30.0, 0.0), (-30.0, 0.0), (180.0, 0.0), (0.0, 0.0), (90.0, 0.0), (-90.0, 0.0),
    (45.0, 30.0), (-45.0, 30.0), (0.0, 30.0), (0.0, 90.0), (135.0, 30.0), (-135.0, 30.0),
    (90.0, 30.0), (-90.0, 30.0), (180.0, 30.0), (0.0, -30.0), (45.0, -30.0), (-45.0, -30.0),
];

/// Where the channels of a mix are meant to come from.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout(Vec<Speaker>);

/// One loudspeaker of a [`Layout`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speaker {
    /// The channel that feeds it, counted from 0.
    pub channel: usize,
    /// Where it stands.
    pub direction: Direction,
    /// As a factor.
    pub gain: f32,
    /// Whether it is for [`Renderer::set_lfe`](crate::Renderer::set_lfe).
    pub is_lfe: bool,
}

impl Layout {
    /// The names that [`Self::named`] takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|layout| layout.0)
    }

    /// A standard layout at the angles of ITU-R BS.2051, with its channels in the order of a WAV file.
    pub fn named(name: &str) -> Result<Self, Error> {
        let (_, mask) = choose("layout", name, NAMED, |layout| layout.0)?;
        let system_h = SYSTEM_H
            .into_iter()
            .enumerate()
            .map(|(channel, angles)| (angles, channel == 3 || channel == 9));
        Ok(Self::from_channel_mask(mask).unwrap_or_else(|| Self::in_order(system_h)))
    }

    /// The layout that a WAV file's channel mask describes, unless that is empty or has unknown bits.
    /// A lone pair of surrounds stands at ±110 degrees, whether it is called back or side.
    pub fn from_channel_mask(mask: u32) -> Option<Self> {
        let has = |bits: u32| mask & bits != 0;
        let has_both_pairs = has(BACK_PAIR) && has(SIDE_PAIR);
        let is_quad = mask.count_ones() == 4 && !has(FRONT_CENTRE) && has(BACK_PAIR | SIDE_PAIR);
        let front = if is_quad {
            45.0
        } else if has(INNER_FRONT_PAIR) {
            60.0
        } else {
            30.0
        };
        let (side, back) = if is_quad {
            (135.0, 135.0)
        } else if has_both_pairs {
            (90.0, 135.0)
        } else {
            (110.0, 110.0)
        };
        let top_front = if has_both_pairs { 45.0 } else { 30.0 };
        #[rustfmt::skip]
        let by_bit = [
            (front, 0.0), (-front, 0.0), (0.0, 0.0), (0.0, 0.0), (back, 0.0), (-back, 0.0),
            (30.0, 0.0), (-30.0, 0.0), (180.0, 0.0), (side, 0.0), (-side, 0.0), (0.0, 90.0),
            (top_front, 30.0), (0.0, 30.0), (-top_front, 30.0), (back, 30.0), (180.0, 30.0), (-back, 30.0),
        ];
        let present = by_bit.into_iter().enumerate().filter(|(bit, _)| has(1 << bit));
        (mask != 0 && mask >> by_bit.len() == 0)
            .then(|| Self::in_order(present.map(|(bit, angles)| (angles, bit == LFE_BIT))))
    }

    /// Reads a file for [`Self::from_json`], in any encoding that [`read_text`] takes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_json(&read_text(path)?)
    }

    /// Reads a layout as the IEM and SPARTA plugins save it. Imaginary speakers are left out, and
    /// radii are not used: a system is aligned in level and time where it is heard.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let invalid = |cause: String| Error::InvalidLayout(cause);
        let text = text.trim_start_matches('\u{feff}');
        let json: Value = serde_json::from_str(text)
            .map_err(|cause| invalid(format!("it is not valid JSON ({cause})")))?;
        let lists = ["/LoudspeakerLayout/Loudspeakers", "/GenericLayout/Elements"];
        let list = lists.into_iter().find_map(|list| json.pointer(list)?.as_array());
        let list = list.ok_or_else(|| {
            invalid(
                "it has neither LoudspeakerLayout.Loudspeakers nor GenericLayout.Elements".into(),
            )
        })?;

        let mut speakers = Vec::new();
        for (number, entry) in (1..).zip(list) {
            if entry["IsImaginary"] == true || entry["IsImaginary"] == 1 {
                continue;
            }
            let field = |key: &str, default: Option<f64>, low: f64, high: f64| {
                let value = if entry[key].is_null() { default } else { entry[key].as_f64() };
                let fault = || {
                    invalid(format!(
                        "speaker {number} needs its {key} as a number from {low} to {high}"
                    ))
                };
                value
                    .filter(|value| (low..=high).contains(value))
                    .map(|value| value as f32)
                    .ok_or_else(fault)
            };
            speakers.push(Speaker {
                channel: field("Channel", Some(f64::from(number)), 1.0, 65_535.0)? as usize - 1,
                direction: Direction::new(
                    field("Azimuth", None, -720.0, 720.0)?,
                    field("Elevation", Some(0.0), -90.0, 90.0)?,
                ),
                gain: field("Gain", Some(1.0), -100.0, 100.0)?,
                is_lfe: false,
            });
        }
        if speakers.is_empty() {
            Err(invalid("it has no real speakers".into()))
        } else {
            Ok(Self(speakers))
        }
    }

    /// The loudspeakers.
    pub fn speakers(&self) -> &[Speaker] {
        &self.0
    }

    /// How many channels a mix for it has.
    pub fn channels(&self) -> usize {
        self.0.iter().map(|speaker| speaker.channel + 1).max().unwrap_or(0)
    }

    fn in_order(places: impl Iterator<Item = ((f32, f32), bool)>) -> Self {
        let speaker = |(channel, ((azimuth, elevation), is_lfe))| Speaker {
            channel,
            direction: Direction::new(azimuth, elevation),
            gain: 1.0,
            is_lfe,
        };
        Self(places.enumerate().map(speaker).collect())
    }
}
