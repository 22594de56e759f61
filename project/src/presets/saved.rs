//! The file of a saved preset. `docs/formats.md` describes it. A key or a value that is not understood refuses the
//! file by name, since a preset that silently lacked a value would sound wrong.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{FACTORY_PRESETS, FactoryPreset, Preset, PresetValues, controls};
use crate::controls::{Kind, Row, SourceControl};
use crate::path::DrawnPoints;
use crate::saved_files::{DAMAGED, Savable, json_number};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    /// By the parameters' ids.
    source: Map<String, Value>,
    drawn_path: Option<DrawnPoints>,
}

impl Savable for PresetValues {
    const NOUN: &str = "preset";
    const FORMAT: u32 = 1;

    fn built_in() -> Vec<Preset> {
        FACTORY_PRESETS.iter().map(FactoryPreset::preset).collect()
    }

    fn to_json(&self) -> Value {
        let setting = |(control, &plain): (&SourceControl, _)| {
            (control.row().id.into(), to_value(control.row(), plain))
        };
        let mut json = json!({ "source": Map::from_iter(self.settings.iter().map(setting)) });
        if let Some(points) = &self.drawn_path {
            json["drawn_path"] =
                points.iter().map(|point| Vec::from(point.map(json_number))).collect();
        }
        json
    }

    fn from_json(json: Value) -> Result<Self, String> {
        if json.get("source").is_none() {
            return Err("it is not a preset, since it has no 'source'".into());
        }
        let Stored { source, drawn_path } =
            serde_json::from_value(json).map_err(|error| format!("{DAMAGED} ({error})"))?;
        let setting = |(id, value): (&String, &Value)| {
            let control = controls().find(|control| control.row().id == id);
            let control =
                control.ok_or(format!("this version of Earfield has no '{id}' in a preset"))?;
            let plain = to_plain(control.row(), value);
            Ok((control, plain.map_err(|accepted| format!("'{id}' must be {accepted}"))?))
        };
        Ok(Self {
            settings: source.iter().map(setting).collect::<Result<_, String>>()?,
            drawn_path,
        })
    }
}

fn to_value(row: &Row, plain: f32) -> Value {
    // A value that has been through a host may be a rounding error outside its range.
    let plain = plain.clamp(*row.range().start(), *row.range().end());
    match row.kind {
        Kind::Switch => (plain != 0.0).into(),
        Kind::List(entries) => entries[plain as usize].0.into(),
        Kind::Number(..) | Kind::Count(_) => json_number(plain),
    }
}

/// The inverse of [`to_value`]. An error says what is accepted.
fn to_plain(row: &Row, value: &Value) -> Result<f32, String> {
    match row.kind {
        Kind::Switch => value.as_bool().map(f32::from).ok_or("true or false".into()),
        Kind::List(entries) => {
            let ids: Vec<_> = entries.iter().map(|entry| entry.0).collect();
            let given = value.as_str().unwrap_or_default().trim();
            let index = ids.iter().position(|id| given.eq_ignore_ascii_case(id));
            index.map(|index| index as f32).ok_or(format!("one of {}", ids.join(", ")))
        }
        Kind::Number(..) | Kind::Count(_) => {
            let plain = value.as_f64().map(|number| number as f32);
            let (low, high) = row.range().into_inner();
            plain
                .filter(|plain| row.range().contains(plain))
                .ok_or(format!("a number from {low} to {high}"))
        }
    }
}
