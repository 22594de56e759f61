//! The file of a saved sound. `docs/formats.md` describes it.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{CUSTOM, Centre, MEASURED, NamedSound, SoundValues};
use crate::controls::{ROOM_CONTROLS, SourceControl};
use crate::saved_files::{DAMAGED, Savable, json_number};

#[derive(Deserialize)]
struct Stored {
    head_tone: f32,
    /// Plain values, by the parameters' ids.
    settings: BTreeMap<String, f32>,
}

impl Savable for SoundValues {
    const NOUN: &str = "sound";
    const FORMAT: u32 = 1;
    const RESERVED: &[&str] = &[CUSTOM, MEASURED];

    fn built_in() -> Vec<NamedSound> {
        NamedSound::built_in().into()
    }

    fn to_json(&self) -> Value {
        let centre = match self.centre {
            Centre::Percent(percent) => Some((SourceControl::Centre.row(), percent)),
            Centre::Default | Centre::Unchanged => None,
        };
        let values =
            ROOM_CONTROLS.map(|control| control.row()).into_iter().zip(self.room).chain(centre);
        // A value that has been through a host may be a rounding error outside its range.
        let settings = values.map(|(row, plain)| {
            (row.id.into(), json_number(plain.clamp(*row.range().start(), *row.range().end())))
        });
        json!({ "head_tone": json_number(self.head_tone), "settings": Map::from_iter(settings) })
    }

    fn from_json(json: Value) -> Result<Self, String> {
        let Stored { head_tone, settings } = serde_json::from_value(json).or(Err(DAMAGED))?;
        let (centre, room) =
            (SourceControl::Centre.row(), ROOM_CONTROLS.map(|control| control.row()));
        let is_within = room
            .iter()
            .chain([&centre])
            .all(|row| settings.get(row.id).is_none_or(|plain| row.range().contains(plain)));
        if !is_within || !(0.0..=100.0).contains(&head_tone) {
            return Err(DAMAGED.into());
        }
        Ok(Self {
            head_tone,
            centre: settings
                .get(centre.id)
                .map_or(Centre::Unchanged, |&percent| Centre::Percent(percent)),
            room: room.map(|row| settings.get(row.id).copied().unwrap_or(row.default)),
        })
    }
}
