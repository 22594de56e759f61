//! `earfield info`: what a head holds, on what terms, and what was corrected.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use earfield_dsp::{Direction, Hrtf, Model};
use serde_json::json;

use crate::head::{self, HeadChoice};

#[derive(clap::Args)]
pub struct Options {
    /// A SOFA file, a fitted model or a built-in head
    hrtf: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let choice = HeadChoice::new(&options.hrtf, |path| path.into());
    let (report, lines) = match choice.stored_model()? {
        Some(model) => describe_model(&model),
        None => describe_measurements(&choice.load(None)?),
    };
    let mut out = std::io::stdout();
    if options.json {
        return Ok(writeln!(out, "{report}")?);
    }
    writeln!(out, "{}", choice.name().display())?;
    lines.iter().try_for_each(|(label, text)| Ok(writeln!(out, "  {label:<13}{text}")?))
}

type Description = (serde_json::Value, Vec<(&'static str, String)>);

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
