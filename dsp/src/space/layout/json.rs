//! Layouts as the IEM and SPARTA plugins save them.

use std::path::Path;

use serde_json::Value;

use super::{Layout, Speaker};
use crate::{Direction, Error, read_text};

impl Layout {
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
                label: "",
            });
        }
        if speakers.is_empty() {
            Err(invalid("it has no real speakers".into()))
        } else {
            Ok(Self(speakers))
        }
    }
}
