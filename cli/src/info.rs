//! `earfield info`: what an audio file is played as; or what a head holds, on what terms, and what was
//! corrected.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use earfield_dsp::{Direction, Hrtf, Model};
use earfield_flags::OPTION_NAMES;
use earfield_media::{ChannelOptions, Content, HeadChoice, Input};
use serde_json::json;

use crate::head;

#[derive(clap::Args)]
pub struct Options {
    /// An audio or film file, a SOFA file, a fitted model or a built-in head
    file: PathBuf,
    /// Which audio stream of a film, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    stream: Option<u16>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let choice = HeadChoice::new(&options.file, |path| path.into());
    let (report, lines) = match choice.stored_model()? {
        Some(model) => describe_model(&model),
        None if is_audio(&choice) => {
            describe_audio(&options.file, options.stream.map(usize::from))?
        }
        None => describe_measurements(&head::load(&choice, None)?),
    };
    let mut out = std::io::stdout();
    if options.json {
        return Ok(writeln!(out, "{report}")?);
    }
    writeln!(out, "{}", choice.name().display())?;
    lines.iter().try_for_each(|(label, text)| Ok(writeln!(out, "  {label:<13}{text}")?))
}

type Description = (serde_json::Value, Vec<(&'static str, String)>);

/// Any file is, but one that is called a head or starts as one does.
fn is_audio(choice: &HeadChoice) -> bool {
    let (HeadChoice::File(path), mut start) = (choice, [0; 8]) else { return false };
    let is_called_a_head = ["sofa", "hrtf", "model"]
        .iter()
        .any(|ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)));
    let is_readable =
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    is_readable && !is_called_a_head && !Hrtf::recognises(&start)
}

fn describe_audio(path: &Path, stream: Option<usize>) -> Result<Description> {
    let input = Input::open(path, stream, None)?;
    let options = ChannelOptions { names: OPTION_NAMES, ..ChannelOptions::default() };
    let (format, content) = (input.format(), Content::of(input.format(), &options));
    let (summary, programmes, notes) = match content {
        Ok(content) => (Some(content.summary.join("; ")), content.programmes, content.warnings),
        Err(error) => (None, Vec::new(), vec![format!("{error:#}")]),
    };
    let warnings = [&format.warnings[..], &notes].concat();
    let seconds = format.frames.map(|frames| frames as f64 / f64::from(format.sample_rate));
    let report = json!({
        "kind": "audio",
        "encoding": format.encoding,
        "sample_rate": format.sample_rate,
        "channels": format.channels,
        "frames": format.frames,
        "seconds": seconds,
        "content": summary,
        "programmes": programmes.iter().map(|(id, name)| json!({ "id": id, "name": name })).collect::<Vec<_>>(),
        "warnings": warnings,
    });
    let mut lines = vec![
        ("Format", format.encoding.clone()),
        ("Sample rate", format!("{} Hz", format.sample_rate)),
        ("Length", seconds.map_or("not stated".into(), |seconds| format!("{seconds:.3} s"))),
        ("Channels", format.channels.to_string()),
    ];
    lines.extend(summary.map(|summary| ("Played as", summary)));
    lines.extend(programmes.iter().map(|(id, name)| ("Programme", format!("{id} {name}"))));
    lines.extend(warnings.into_iter().map(|warning| ("Note", warning)));
    Ok((report, lines))
}

fn describe_model(model: &Model) -> Description {
    let (form, sections, directions) =
        (model.form().to_string(), model.sections(), model.directions().len());
    let report = json!({ "kind": "model", "form": form, "sections": sections, "directions": directions, "warnings": [] });
    (
        report,
        vec![
            ("Model", format!("{form}, {sections} sections an ear")),
            ("Directions", directions.to_string()),
        ],
    )
}

fn describe_measurements(hrtf: &Hrtf) -> Description {
    let origin = hrtf.origin();
    let attribute = |name: &str| origin.attributes.get(name).cloned();
    let elevations = || hrtf.directions().iter().copied().map(Direction::elevation);
    let (lowest, highest) = (elevations().fold(90.0, f32::min), elevations().fold(-90.0, f32::max));
    let (used_directions, used_taps) = (hrtf.directions().len(), hrtf.taps());
    let report = json!({
        "kind": "measurements",
        "directions": origin.directions,
        "taps": origin.taps,
        "sample_rate": hrtf.sample_rate(),
        "used_directions": used_directions,
        "used_taps": used_taps,
        "lowest_elevation": lowest,
        "highest_elevation": highest,
        "license": attribute("License"),
        "attributes": origin.attributes,
        "warnings": head::warnings(hrtf),
    });

    let of = |used: usize, stated: usize| {
        if used == stated { used.to_string() } else { format!("{stated} ({used} used)") }
    };
    let named = [
        ("Database", "DatabaseName"),
        ("Listener", "ListenerShortName"),
        ("Made by", "Organization"),
    ];
    let mut lines: Vec<_> =
        named.into_iter().filter_map(|(label, name)| Some((label, attribute(name)?))).collect();
    lines.extend([
        (
            "Directions",
            format!(
                "{}, at elevations from {lowest:.0}° to {highest:.0}°",
                of(used_directions, origin.directions)
            ),
        ),
        ("Taps", of(used_taps, origin.taps)),
        ("Sample rate", format!("{} Hz", hrtf.sample_rate())),
        ("Licence", attribute("License").unwrap_or("not stated".into())),
    ]);
    lines.extend(head::warnings(hrtf).into_iter().map(|warning| ("Note", warning)));
    (report, lines)
}
