//! `earfield bench`: how many sources this machine renders, and at what cost in energy.

mod capacity;
mod energy;
mod plan;
mod plot;
mod report;
mod sensors;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::value_parser;
use earfield_dsp::{EngineKind, Form};
use earfield_media::PendingFile;

use self::plan::{Preset, Setup};
use self::report::Row;
use self::sensors::Sensors;

#[derive(clap::Args)]
pub struct Options {
    /// The engines to time [default: each that this machine can run]
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    engine: Vec<EngineKind>,
    /// The parametric model's form
    #[arg(long, value_name = "NAME", default_value_t)]
    form: Form,
    /// The number of sources for the time and the energy
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = value_parser!(u32).range(1..=capacity::MOST_SOURCES as i64))]
    sources: u32,
    /// Samples in a block
    #[arg(long, value_name = "N[,N]", default_value = "256", value_delimiter = ',', value_parser = value_parser!(u16).range(1..=16_384))]
    block: Vec<u16>,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 44_100, value_parser = value_parser!(u32).range(crate::head::WHOLE_RATES))]
    rate: u32,
    /// Threads for the processor's engines [default: 1, and without --engine also all cores]
    #[arg(long, value_name = "N[,N]", value_delimiter = ',', value_parser = value_parser!(u16).range(1..=1024))]
    threads: Vec<u16>,
    /// The OpenCL devices that share a GPU engine's work [default: each in turn]
    #[arg(long, value_name = "INDEX[,INDEX]", value_delimiter = ',')]
    device: Vec<usize>,
    /// Keep the sources still
    #[arg(long = "static")]
    is_static: bool,
    /// Take the settings of a published study, and show its counts too
    #[arg(long, value_name = "NAME", conflicts_with_all = ["block", "rate", "form", "is_static"])]
    preset: Option<Preset>,
    /// Draw block time against sources, with the deadline
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Tell how long a battery of this many watt-hours would last
    #[arg(long, value_name = "WH", value_parser = positive)]
    battery: Option<f64>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_normal() && *number > 0.0)
        .ok_or("it must be a number above zero")
}

pub fn run(options: &Options) -> Result<()> {
    let plot_file = options.plot.as_deref().map(PendingFile::create).transpose()?;
    let sensors =
        Sensors::find(&std::env::var_os("EARFIELD_SYSFS").map_or("/sys".into(), PathBuf::from));
    let idle_watts = energy::idle_watts(&sensors);
    let (mut out, mut rows) = (std::io::stdout(), Vec::new());
    for setup in plan::setups(options)? {
        match measure(&setup, options, &sensors, idle_watts) {
            Ok(row) => {
                writeln!(
                    out,
                    "{}",
                    if options.json { serde_json::to_string(&row)? } else { row.to_string() }
                )?;
                rows.push(row);
            }
            // One bad driver must not cost the whole study.
            Err(error) if options.engine.is_empty() => {
                eprintln!("warning: {} was left out: {error}", setup.engine)
            }
            Err(error) => return Err(error),
        }
    }
    let closing =
        [options.preset.map(Preset::published).unwrap_or_default(), report::recommendations(&rows)]
            .concat();
    match options.json {
        true => eprint!("{closing}"),
        false => write!(out, "{closing}")?,
    }
    plot_file.map_or(Ok(()), |file| file.commit_with(plot::draw(&rows)?.as_bytes()))
}

fn measure(
    setup: &Setup,
    options: &Options,
    sensors: &Sensors,
    idle_watts: Option<f64>,
) -> Result<Row> {
    let (workload, mut renderer) = setup.prepare(options.sources as usize)?;
    let timing = workload.race(&mut [&mut renderer], Duration::from_millis(500))[0];
    let traffic = |renderer: &earfield_dsp::Renderer| {
        renderer.device_monitor().map(|monitor| [monitor.launches(), monitor.bytes_moved()])
    };
    let before = traffic(&renderer);
    let cost = energy::in_real_time(&workload, &mut renderer, sensors);
    let per_block = |index: usize| {
        Some((traffic(&renderer)?[index] - before?[index]) as f64 / cost.blocks as f64)
    };

    let guess = 1e9 / workload.sample_rate / timing.median_ns;
    let probes = capacity::search(guess as usize, |sources| capacity::probe(setup, sources));
    let block_seconds = setup.block as f64 / workload.sample_rate;
    let watts = cost.watts.filter(|&watts| watts > 0.0);
    Ok(Row {
        engine: renderer.engine().to_string(),
        instruction_set: renderer.instruction_set().to_string(),
        threads: setup.threads,
        devices: renderer.devices().iter().map(|device| device.name.clone()).collect(),
        sources: options.sources,
        block: setup.block,
        sample_rate: options.rate,
        moving: workload.is_moving,
        ns_per_source_sample: timing.best_ns,
        ns_median: timing.median_ns,
        realtime_sources: capacity::confirmed(&probes, |sources| capacity::holds(setup, sources)),
        launches_per_block: per_block(0),
        bytes_per_block: per_block(1),
        cpu_us_per_block: 1e6 * cost.cpu_seconds / cost.blocks as f64,
        clock_mhz: cost.megahertz,
        watts,
        mj_per_block: watts
            .zip(idle_watts)
            .map(|(watts, idle)| 1e3 * (watts - idle).max(0.0) * block_seconds),
        sources_per_watt: watts.map(|watts| f64::from(options.sources) / watts),
        battery_hours: options.battery.zip(watts).map(|(watt_hours, watts)| watt_hours / watts),
        flags: setup.flags(renderer.engine()),
        probes,
    })
}
