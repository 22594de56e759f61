//! The scene file: TOML, checked as it is read.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use earfield_dsp::Room;
use serde::Deserialize;
use toml::Spanned;

use super::message::{self, Fault};
use super::{Motion, Placement, SceneDescription, Source, limits, paths};
use crate::content::{LayoutChoice, Reading};
use crate::head::HeadChoice;
use crate::named;

type Number = Option<Spanned<f64>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SceneTable {
    hrtf: Option<PathBuf>,
    #[serde(alias = "head-tone")]
    head_tone: Number,
    headphones: Option<PathBuf>,
    #[serde(alias = "measured-room")]
    measured_room: Option<PathBuf>,
    engine: Option<Spanned<String>>,
    yaw: Number,
    pitch: Number,
    roll: Number,
    room: Option<RoomTable>,
    #[serde(default)]
    source: Vec<SourceTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [room] table")]
struct RoomTable {
    preset: Option<Spanned<String>>,
    level_db: Number,
    size: Number,
    decay: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[source]] table")]
struct SourceTable {
    file: PathBuf,
    channel: Option<Spanned<usize>>,
    layout: Option<Spanned<PathBuf>>,
    order: Option<Spanned<String>>,
    stream: Option<Spanned<usize>>,
    programme: Option<String>,
    azimuth: Number,
    elevation: Number,
    distance: Number,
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
    distance: Number,
    width: Number,
    gain_db: Number,
}

pub fn read(path: &Path) -> Result<SceneDescription> {
    let read = || {
        let text = paths::with_plain_slashes(&earfield_dsp::read_text(path)?);
        let count = text.matches("[[source]]").count();
        ensure!(
            count <= limits::MOST_SOURCES,
            "it has {count} sources, and the limit is {}",
            limits::MOST_SOURCES
        );
        let folder = path.parent().unwrap_or(Path::new(""));
        let scene = parse(&text, |file| paths::locate(folder, file))
            .map_err(|fault| anyhow!(fault.describe(&text)))?;
        ensure!(
            (1..=limits::MOST_SOURCES).contains(&scene.sources.len()),
            "it has no [[source]], or far too many"
        );
        Ok(scene)
    };
    read().with_context(named(path))
}

fn parse(text: &str, locate: impl Fn(&Path) -> PathBuf) -> Result<SceneDescription, Fault> {
    let table: SceneTable =
        toml::from_str(text).map_err(|error| message::from_toml(&error, text))?;
    let engine =
        table.engine.map(|name| name.get_ref().parse().map_err(|error| Fault::at(&name, error)));
    let angle = |key, number| Ok(optional(key, number, limits::ANGLE)?.unwrap_or(0.0));
    Ok(SceneDescription {
        head_rate: None,
        is_eq_off: false,
        head: table.hrtf.map(|name| HeadChoice::new(&name, &locate)),
        head_tone: optional("head_tone", &table.head_tone, limits::PERCENT)?,
        headphones: table.headphones.as_deref().map(&locate),
        measured_room: table.measured_room.as_deref().map(&locate),
        engine: engine.transpose()?.unwrap_or_default(),
        head_angles: [
            angle("yaw", &table.yaw)?,
            angle("pitch", &table.pitch)?,
            angle("roll", &table.roll)?,
        ],
        room: table.room.map(room).transpose()?.flatten(),
        sources: table
            .source
            .iter()
            .map(|table| source(table, &locate))
            .collect::<Result<_, _>>()?,
    })
}

fn room(table: RoomTable) -> Result<Option<Room>, Fault> {
    let preset = table
        .preset
        .map(|name| Room::preset(name.get_ref()).map_err(|error| Fault::at(&name, error)));
    let values = [
        optional("level_db", &table.level_db, limits::ROOM_LEVEL)?,
        optional("size", &table.size, limits::ROOM_SIZE)?,
        optional("decay", &table.decay, limits::ROOM_DECAY)?,
    ];
    Ok(super::adjusted(Some(preset.transpose()?.unwrap_or_default()), values))
}

fn source(table: &SourceTable, locate: impl Fn(&Path) -> PathBuf) -> Result<Source, Fault> {
    match (&table.channel, &table.layout) {
        (Some(channel), _) if *channel.get_ref() == 0 => {
            return Err(Fault::at(channel, "channels are counted from 1"));
        }
        (Some(_), Some(layout)) => {
            return Err(Fault::at(layout, "a source has a channel or a layout, not both"));
        }
        _ => {}
    }
    if let Some(stream) = table.stream.as_ref().filter(|stream| *stream.get_ref() == 0) {
        return Err(Fault::at(stream, "streams are counted from 1"));
    }
    // What a point leaves out stays as at the point before, or as the source itself has it.
    let SourceTable { azimuth, elevation, distance, width, gain_db, .. } = table;
    let mut placement =
        updated(Placement::default(), [azimuth, elevation, distance, width, gain_db])?;
    let mut points: Vec<(f64, Placement)> = Vec::new();
    for PointTable { time, azimuth, elevation, distance, width, gain_db } in &table.path {
        let seconds = checked("time", time, limits::SECONDS)?;
        if let Some((before, _)) = points.last().filter(|before| before.0 > seconds) {
            return Err(Fault::at(
                time,
                format!("time {seconds} comes after time {before}, and must not be less"),
            ));
        }
        placement = updated(placement, [azimuth, elevation, distance, width, gain_db])?;
        points.push((seconds, placement));
    }
    let layout = table.layout.as_ref().map(|name| {
        LayoutChoice::open(name.get_ref(), &locate)
            .map_err(|error| Fault::at(name, format!("{error:#}")))
    });
    let order = table
        .order
        .as_ref()
        .map(|name| name.get_ref().parse().map_err(|error| Fault::at(name, error)));
    Ok(Source {
        file: locate(&table.file),
        stream: table.stream.as_ref().map(|stream| *stream.get_ref()),
        reading: Reading {
            channel: table.channel.as_ref().map(|channel| *channel.get_ref()),
            layout: layout.transpose()?,
            order: order.transpose()?,
            programme: table.programme.clone(),
            is_placed: true,
        },
        motion: if points.is_empty() { Motion::still(placement) } else { Motion(points) },
    })
}

fn updated(
    old: Placement,
    [azimuth, elevation, distance, width, gain_db]: [&Number; 5],
) -> Result<Placement, Fault> {
    Ok(Placement {
        azimuth: optional("azimuth", azimuth, limits::ANGLE)?.unwrap_or(old.azimuth),
        elevation: optional("elevation", elevation, limits::ELEVATION)?.unwrap_or(old.elevation),
        distance: optional("distance", distance, limits::DISTANCE)?.unwrap_or(old.distance),
        width: optional("width", width, limits::WIDTH)?.unwrap_or(old.width),
        gain_db: optional("gain_db", gain_db, limits::GAIN_DB)?.unwrap_or(old.gain_db),
    })
}

fn optional(key: &str, number: &Number, range: RangeInclusive<f64>) -> Result<Option<f64>, Fault> {
    number.as_ref().map(|number| checked(key, number, range)).transpose()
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
