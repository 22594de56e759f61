//! `cargo xtask bench`: the figures of `docs/speed.md`.

mod bounce;
mod comparison;
mod doppler;
mod engines;
mod measured_room;
mod openal;
mod peers;
mod plugin;
mod preparing;
mod reopening;
mod scaling;
mod tracks;
mod transform;

use anyhow::{Result, bail};

const RATE: f64 = 44_100.0;

type Benchmark = fn() -> Result<()>;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("plugin", plugin::instances),
    ("tracks", tracks::against_one_instance),
    ("reopen", reopening::many_tracks),
    ("bounce", bounce::automated_against_still),
    ("peers", comparison::plain_scene),
    ("scene", comparison::real_scene),
    ("simd", engines::instruction_sets),
    ("transform", transform::against_realfft),
    ("worst", scaling::worst_blocks),
    ("sources", scaling::sources),
    ("threads", scaling::threads),
    ("room", scaling::room),
    ("doppler", doppler::off_and_on),
    ("measured-room", measured_room::against_two_stages),
    ("prepare", preparing::heads),
    ("denormals", engines::denormals),
];

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let names: Vec<&str> = BENCHMARKS.iter().map(|benchmark| benchmark.0).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("there is no benchmark '{unknown}' (choose from {})", names.join(", "));
    }
    for (name, run) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n== {name}");
            run()?;
        }
    }
    Ok(())
}
