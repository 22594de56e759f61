//! `earfield devices`: the OpenCL devices, and what `auto` makes of them.

use std::io::Write;

use anyhow::Result;
use clap::value_parser;
use earfield_dsp::{Device, Head, Settings};
use earfield_media::HeadChoice;
use serde_json::json;

#[derive(clap::Args)]
pub struct Options {
    /// The number of sources to decide for
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = value_parser!(u32).range(1..=65_536))]
    sources: u32,
    /// Samples in a block
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u32).range(1..=16_384))]
    block: u32,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = value_parser!(u32).range(crate::head::WHOLE_RATES))]
    rate: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let &Options { sources, block, rate, .. } = options;
    let head = Head::new(&HeadChoice::default().load(None)?, rate.into())?;
    let choice = Settings::new(sources as usize, block as usize).choose_engine(&head)?;
    let (devices, notice) = match Device::all() {
        Ok(devices) => (devices, None),
        Err(error) => (Vec::new(), Some(error.to_string())),
    };
    let kind = |device: &Device| if device.is_gpu { "gpu" } else { "cpu" };

    let mut out = std::io::stdout();
    if options.json {
        let devices = devices.iter().map(|device| {
            let Device { index, name, platform, compute_units, .. } = device;
            json!({ "index": index, "name": name, "platform": platform, "type": kind(device), "compute_units": compute_units })
        });
        let auto = json!({ "engine": choice.engine.to_string(), "devices": choice.devices, "reason": choice.reason });
        return Ok(writeln!(
            out,
            "{}",
            json!({ "devices": devices.collect::<Vec<_>>(), "notice": notice, "auto": auto })
        )?);
    }
    for device @ Device { index, name, platform, compute_units, .. } in &devices {
        writeln!(
            out,
            "{index}: {name} ({}, {compute_units} compute units, {platform})",
            kind(device)
        )?;
    }
    if let Some(notice) = notice {
        writeln!(out, "note: {notice}")?;
    } else if devices.iter().any(|device| !device.is_gpu) {
        writeln!(out, "note: a cpu device serves only when a GPU engine is asked for by name")?;
    }
    writeln!(
        out,
        "\nFor {sources} sources in blocks of {block} at {rate} Hz, auto chooses {}.",
        choice.engine
    )?;
    Ok(writeln!(out, "{}", choice.reason)?)
}
