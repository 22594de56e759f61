//! The scene file: TOML, checked as it is read.
//!
//! Every row of the table of controls that has a `key` is read here with no code of its own. Only the keys
//! that are not controls, such as file names, are spelt out.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Context, Result, anyhow, ensure};
use earfield_dsp::{Room, Sound};
use earfield_project::controls::{Control, SourceControl, SourceValues};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::message::{self, Fault};
use super::table::{Shape, Table, in_range};
use super::{Motion, SceneDescription, SourceDescription, is_of_room, paths};
use crate::content::{ChannelOptions, LayoutChoice, OptionNames};
use crate::head::HeadChoice;
use crate::named;

const MOST_SOURCES: usize = 16_384;
const LATEST_SECONDS: f64 = 1e9;

static SCENE: LazyLock<Shape> = LazyLock::new(|| {
    let own =
        ["sound", "hrtf", "head_tone", "headphones", "measured_room", "engine", "room", "source"];
    shape("a scene", &own, instance_keys(false))
});
static ROOM: LazyLock<Shape> =
    LazyLock::new(|| shape("a [room] table", &["preset"], instance_keys(true)));
static SOURCE: LazyLock<Shape> = LazyLock::new(|| {
    let own = ["file", "channel", "layout", "order", "stream", "programme", "path"];
    shape("a [[source]] table", &own, source_keys())
});
static POINT: LazyLock<Shape> =
    LazyLock::new(|| shape("a point such as { time = 0, azimuth = 30 }", &["time"], source_keys()));

fn shape<C>(
    name: &'static str,
    own_keys: &[&'static str],
    controls: impl Iterator<Item = (&'static str, C)>,
) -> Shape {
    Shape { name, keys: own_keys.iter().copied().chain(controls.map(|(key, _)| key)).collect() }
}

/// The controls of the `[room]` table, or else those of the top level, with their keys there.
fn instance_keys(in_room: bool) -> impl Iterator<Item = (&'static str, Control)> {
    let controls = Control::ALL.into_iter().filter(move |&control| is_of_room(control) == in_room);
    controls.filter_map(|control| Some((control.row().key?.rsplit('.').next()?, control)))
}

fn source_keys() -> impl Iterator<Item = (&'static str, SourceControl)> {
    SourceControl::ALL.into_iter().filter_map(|control| Some((control.row().key?, control)))
}

pub fn read(path: &Path) -> Result<SceneDescription> {
    let read = || {
        let text = paths::with_plain_slashes(&earfield_dsp::read_text(path)?);
        let count = text.matches("[[source]]").count();
        ensure!(count <= MOST_SOURCES, "it has {count} sources, and the limit is {MOST_SOURCES}");
        let folder = path.parent().unwrap_or(Path::new(""));
        let scene = parse(&text, |file| paths::locate(folder, file))
            .map_err(|fault| anyhow!(fault.describe(&text)))?;
        ensure!(
            (1..=MOST_SOURCES).contains(&scene.sources.len()),
            "it has no [[source]], or far too many"
        );
        Ok(scene)
    };
    read().with_context(named(path))
}

fn parse(text: &str, locate: impl Fn(&Path) -> PathBuf) -> Result<SceneDescription, Fault> {
    let root = DeTable::parse(text).map_err(|error| message::from_toml(&error, text))?;
    let mut table =
        Table::new(Spanned::new(root.span(), DeValue::Table(root.into_inner())), &SCENE, text)?;
    let head_tone = |percent| in_range("head_tone", percent, SceneDescription::HEAD_TONES);
    let mut scene = SceneDescription {
        head: table.get::<PathBuf>("hrtf")?.map(|name| HeadChoice::new(&name, &locate)),
        headphones: table.get::<PathBuf>("headphones")?.as_deref().map(&locate),
        measured_room: table.get::<PathBuf>("measured_room")?.as_deref().map(&locate),
        engine: table.converted("engine", |name: String| name.parse())?.unwrap_or_default(),
        ..SceneDescription::default()
    };
    // The sound comes first, so that the other keys change it.
    if let Some(sound) = table.converted("sound", |name: String| Sound::preset(&name))? {
        scene.set_sound(sound);
    }
    scene.head_tone = table.converted("head_tone", head_tone)?.or(scene.head_tone);
    read_instance_controls(&mut table, false, &mut scene)?;
    if let Some(room) = table.take("room") {
        let mut room = Table::new(room, &ROOM, text)?;
        let preset = room.converted("preset", |name: String| Room::preset(&name))?;
        scene.set_room(preset.or(scene.room()).unwrap_or_default());
        read_instance_controls(&mut room, true, &mut scene)?;
    }
    for source_table in table.tables("source", &SOURCE)? {
        scene.sources.push(source(source_table?, scene.source_defaults(), &locate)?);
    }
    Ok(scene)
}

fn read_instance_controls(
    table: &mut Table,
    in_room: bool,
    scene: &mut SceneDescription,
) -> Result<(), Fault> {
    for (key, control) in instance_keys(in_room) {
        if let Some(plain) = table.control(key, control.row())? {
            scene.set(control, plain);
        }
    }
    Ok(())
}

fn source(
    mut table: Table,
    defaults: SourceValues,
    locate: impl Fn(&Path) -> PathBuf,
) -> Result<SourceDescription, Fault> {
    let file = locate(&table.required::<PathBuf>("file")?);
    let mut from_one = |key: &str| {
        table.converted(key, |number: usize| match number {
            0 => Err(format!("{key}s are counted from 1")),
            _ => Ok(number),
        })
    };
    let (channel, stream) = (from_one("channel")?, from_one("stream")?);
    let layout = table.converted("layout", |name: PathBuf| {
        ensure!(channel.is_none(), "a source has a channel or a layout, not both");
        LayoutChoice::open(&name, &locate)
    })?;
    let order = table.converted("order", |name: String| name.parse())?;
    let channels = ChannelOptions {
        channel,
        layout,
        order,
        programme: table.get("programme")?,
        is_placed: true,
        names: OptionNames::default(),
    };
    Ok(SourceDescription { file, stream, channels, motion: motion(table, defaults)? })
}

/// A control that a point leaves out keeps its value from the point before, or else from the `source`.
fn motion(mut source: Table, mut values: SourceValues) -> Result<Motion, Fault> {
    let mut points = Vec::<(f64, SourceValues)>::new();
    let mut place_keys = PlaceKeys::default();
    place_keys.add(&source)?;
    read_source_controls(&mut source, &mut values)?;
    for point in source.tables("path", &POINT)? {
        let mut point = point?;
        let time: Spanned<f64> = point.required("time")?;
        let seconds = in_range("time", *time.get_ref(), 0.0..=LATEST_SECONDS)
            .map_err(|cause| Fault::at(&time, cause))?;
        if let Some((before, _)) = points.last().filter(|before| before.0 > seconds) {
            let cause = format!("time {seconds} comes after time {before}, and must not be less");
            return Err(Fault::at(&time, cause));
        }
        place_keys.add(&point)?;
        read_source_controls(&mut point, &mut values)?;
        points.push((seconds, values));
    }
    let mut motion = if points.is_empty() { Motion::still(values) } else { Motion(points) };
    if place_keys.of_xyz.is_some() {
        motion.0.iter_mut().for_each(|(_, values)| values[SourceControl::Distance] = 0.0);
    }
    Ok(motion)
}

/// The first key of each of the two ways to place a source, with the key's offset in the file.
#[derive(Default)]
struct PlaceKeys {
    of_angles: Option<(usize, &'static str)>,
    of_xyz: Option<(usize, &'static str)>,
}

impl PlaceKeys {
    /// Takes note of the keys in a source's or a point's `table`. Refuses a source that is placed in both ways.
    fn add(&mut self, table: &Table) -> Result<(), Fault> {
        let first = |controls: [SourceControl; 3]| {
            let keys = controls.into_iter().filter_map(|control| control.row().key);
            keys.filter_map(|key| Some((table.offset_of(key)?, key))).min()
        };
        self.of_angles = self.of_angles.or(first(SourceControl::ANGLES));
        self.of_xyz = self.of_xyz.or(first(SourceControl::OFFSETS));
        let Some((angle, axis)) = self.of_angles.zip(self.of_xyz) else { return Ok(()) };
        let ((_, earlier), (offset, later)) = (angle.min(axis), angle.max(axis));
        let remedy =
            "place a source and all its path by azimuth, elevation and distance, or by x, y and z";
        Err(Fault::new(offset, format!("{later} cannot be mixed with {earlier} ({remedy})")))
    }
}

fn read_source_controls(table: &mut Table, values: &mut SourceValues) -> Result<(), Fault> {
    for (key, control) in source_keys() {
        values[control] = table.control(key, control.row())?.unwrap_or(values[control]);
    }
    Ok(())
}
