//! How the cost grows with sources, threads and the room, and how much it varies.

use std::time::Duration;

use anyhow::Result;
use earfield_dsp::{Form, Head, Renderer, Room, Settings, percentile};
use earfield_workload::{Clock, Workload};

use crate::RATE;
use crate::engines::{Entry, SOURCES, kemar, modelled, race};

/// One for each engine on the processor.
fn heads() -> Result<[Head; 2]> {
    Ok([kemar()?, modelled(Form::Parallel)?])
}

pub fn sources() -> Result<()> {
    for head in heads()? {
        let counts = [16, 64, 256, 1024, 4096];
        let renderers = counts.map(|sources| Renderer::new(&head, &Settings::new(sources, 256)));
        let mut renderers = renderers.into_iter().collect::<Result<Vec<_>, _>>()?;
        let workloads = counts.map(|sources| Workload::new(sources, 256, RATE));
        let entries =
            workloads.iter().zip(&mut renderers).map(|(workload, it)| (workload, it as _));
        let timings = earfield_workload::race(entries.collect(), Duration::from_secs(5));
        for (sources, timing) in counts.iter().zip(&timings) {
            println!(
                "{}, {sources:4} sources: {:5.2} ns, {:.2} of the cost at 64, or {:.2} by best slices",
                renderers[0].engine(),
                timing.median_ns,
                timing.median_ns / timings[1].median_ns,
                timing.best_ns / timings[1].best_ns
            );
        }
    }
    Ok(())
}

pub fn threads() -> Result<()> {
    let mut workload = Workload::new(1024, 256, RATE);
    workload.clock = Clock::Wall;
    for head in heads()? {
        let mut entries: Vec<Entry> = Vec::new();
        for threads in [1, 2] {
            let mut settings = Settings::new(1024, 256);
            settings.threads = threads;
            let renderer = Renderer::new(&head, &settings)?;
            entries.push((format!("{}, {threads} threads", renderer.engine()), Box::new(renderer)));
        }
        race(&workload, entries, 1);
    }
    Ok(())
}

pub fn room() -> Result<()> {
    for head in heads()? {
        let mut entries: Vec<Entry> = Vec::new();
        for (name, room, metres) in [
            ("dry", None, 1.0),
            ("room", Some(Room::default()), 1.0),
            ("at 3 m", None, 3.0),
            ("at 0.5 m", None, 0.5),
        ] {
            let mut renderer = Renderer::new(&head, &Settings::new(SOURCES, 256))?;
            renderer.set_room(room);
            (0..SOURCES).for_each(|source| renderer.set_distance(source, metres));
            entries.push((format!("{}, {name}", renderer.engine()), Box::new(renderer)));
        }
        race(&Workload::new(SOURCES, 256, RATE), entries, 1);
    }
    Ok(())
}

pub fn worst_blocks() -> Result<()> {
    for head in heads()? {
        for block in [64, 256, 1024] {
            let mut renderer = Renderer::new(&head, &Settings::new(SOURCES, block))?;
            let mut times: Vec<_> =
                Workload::new(SOURCES, block, RATE).blocks(&mut renderer).take(10_000).collect();
            let [median, worst] = [50.0, 99.9].map(|percent| 1e6 * percentile(&mut times, percent));
            println!(
                "{}, block {block:4}: median {median:.0} µs, 99.9th percentile {worst:.0} µs, {:.2} times that",
                renderer.engine(),
                worst / median
            );
        }
    }
    Ok(())
}
