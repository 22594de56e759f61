//! `earfield bench`: how fast this machine renders.

use std::io::Write;
use std::time::Duration;

use anyhow::Result;
use clap::value_parser;
use earfield_dsp::{EngineKind, Form, Head, Model, Renderer, Settings};
use earfield_workload::Workload;
use serde::Serialize;

use crate::head::HeadChoice;

#[derive(clap::Args)]
pub struct Options {
    /// The engine to time [default: each of them]
    #[arg(long, value_name = "NAME")]
    engine: Option<EngineKind>,
    /// The parametric model's form
    #[arg(long, value_name = "NAME", default_value_t)]
    form: Form,
    /// The number of sources
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = value_parser!(u32).range(1..=65_536))]
    sources: u32,
    /// Samples in a block
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u32).range(1..=16_384))]
    block: u32,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 44_100, value_parser = value_parser!(u32).range(22_050..=192_000))]
    rate: u32,
    /// Keep the sources still
    #[arg(long = "static")]
    is_static: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row {
    engine: String,
    instruction_set: String,
    sources: u32,
    block: u32,
    sample_rate: u32,
    moving: bool,
    ns_per_source_sample: f64,
    ns_median: f64,
    realtime_sources: u64,
}

pub fn run(options: &Options) -> Result<()> {
    let &Options { sources, block, rate, .. } = options;
    let model = Model::built_in("kemar", options.form)?;
    let head = Head::new(&HeadChoice::default().load(None)?, rate.into())?.with_model(&model)?;
    let mut workload = Workload::new(sources as usize, block as usize, rate.into());
    workload.is_moving = !options.is_static;

    let engines = options
        .engine
        .map_or(vec![EngineKind::Convolution, EngineKind::Parametric], |engine| vec![engine]);
    let mut out = std::io::stdout();
    for engine in engines {
        let mut settings = Settings::new(sources as usize, block as usize);
        settings.engine = engine;
        let mut renderer = Renderer::new(&head, &settings)?;
        let timing = workload.race(&mut [&mut renderer], Duration::from_secs(1))[0];
        let row = Row {
            engine: renderer.engine().to_string(),
            instruction_set: renderer.instruction_set().to_string(),
            sources,
            block,
            sample_rate: rate,
            moving: workload.is_moving,
            ns_per_source_sample: timing.best_ns,
            ns_median: timing.median_ns,
            realtime_sources: (1e9 / f64::from(rate) / timing.median_ns) as u64,
        };
        if options.json {
            writeln!(out, "{}", serde_json::to_string(&row)?)?;
        } else {
            let Row { engine, ns_per_source_sample, ns_median, realtime_sources, .. } = row;
            writeln!(
                out,
                "{engine}: {ns_per_source_sample:.2} ns a source-sample (median {ns_median:.2}), about {realtime_sources} sources in real time"
            )?;
        }
    }
    Ok(())
}
