//! The scene file: TOML, checked as it is read.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use toml::Spanned;

use super::message::{self, Fault};
use super::{Motion, Placement, Scene, Source};
use crate::head::HeadChoice;
use crate::named;

type Number = Option<Spanned<f64>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SceneTable {
    hrtf: Option<PathBuf>,
    engine: Option<Spanned<String>>,
    #[serde(default)]
    source: Vec<SourceTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[source]] table")]
struct SourceTable {
    file: PathBuf,
    channel: Option<Spanned<usize>>,
    azimuth: Number,
    elevation: Number,
    width: Number,
    gain_db: Number,
    #[serde(default)]
    path: Vec<PointTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a point such as { time = 0, azimuth = 30 }")]
struct PointTable {
    time: Spanned<f64>,
    azimuth: Number,
    elevation: Number,
    width: Number,
    gain_db: Number,
}

pub fn read(path: &Path) -> Result<Scene> {
    let read = || {
        let text = std::fs::read_to_string(path)?;
        ensure!(!text.trim().is_empty(), "the file is empty");
        let folder = path.parent().unwrap_or(Path::new(""));
        let scene = parse(&text, |file| folder.join(file))
            .map_err(|fault| anyhow!(fault.describe(&text)))?;
        ensure!(!scene.sources.is_empty(), "it has no [[source]]");
        Ok(scene)
    };
    read().with_context(named(path))
}

fn parse(text: &str, locate: impl Fn(&Path) -> PathBuf) -> Result<Scene, Fault> {
    let table: SceneTable =
        toml::from_str(text).map_err(|error| message::from_toml(&error, text))?;
    let engine =
        table.engine.map(|name| name.get_ref().parse().map_err(|error| Fault::at(&name, error)));
    Ok(Scene {
        head: table.hrtf.map(|name| HeadChoice::new(&name, &locate)).unwrap_or_default(),
        engine: engine.transpose()?.unwrap_or_default(),
        sources: table
            .source
            .iter()
            .map(|table| source(table, &locate))
            .collect::<Result<_, _>>()?,
    })
}

fn source(table: &SourceTable, locate: impl Fn(&Path) -> PathBuf) -> Result<Source, Fault> {
    if let Some(zero) = table.channel.as_ref().filter(|channel| *channel.get_ref() == 0) {
        return Err(Fault::at(zero, "channels are counted from 1"));
    }
    // What a point leaves out stays as at the point before, or as the source itself has it.
    let SourceTable { azimuth, elevation, width, gain_db, .. } = table;
    let mut placement = updated(Placement::default(), [azimuth, elevation, width, gain_db])?;
    let mut points: Vec<(f64, Placement)> = Vec::new();
    for PointTable { time, azimuth, elevation, width, gain_db } in &table.path {
        let seconds = checked("time", time, 0.0..=1e9)?;
        if let Some((before, _)) = points.last().filter(|before| before.0 > seconds) {
            return Err(Fault::at(
                time,
                format!("time {seconds} comes after time {before}, and must not be less"),
            ));
        }
        placement = updated(placement, [azimuth, elevation, width, gain_db])?;
        points.push((seconds, placement));
    }
    Ok(Source {
        file: locate(&table.file),
        channel: table.channel.as_ref().map(|channel| *channel.get_ref()),
        motion: if points.is_empty() { Motion::still(placement) } else { Motion(points) },
    })
}

fn updated(
    old: Placement,
    [azimuth, elevation, width, gain_db]: [&Number; 4],
) -> Result<Placement, Fault> {
    let value = |key, new: &Number, old, range| {
        new.as_ref().map_or(Ok(old), |new| checked(key, new, range))
    };
    Ok(Placement {
        azimuth: value("azimuth", azimuth, old.azimuth, -1e9..=1e9)?,
        elevation: value("elevation", elevation, old.elevation, -90.0..=90.0)?,
        width: value("width", width, old.width, 0.0..=360.0)?,
        gain_db: value("gain_db", gain_db, old.gain_db, -200.0..=60.0)?,
    })
}

fn checked(key: &str, number: &Spanned<f64>, range: RangeInclusive<f64>) -> Result<f64, Fault> {
    let (value, (low, high)) = (*number.get_ref(), range.clone().into_inner());
    match range.contains(&value) {
        true => Ok(value),
        false => {
            Err(Fault::at(number, format!("{key} is {value}, and must be from {low} to {high}")))
        }
    }
}
