//! What automation that is stamped within long blocks adds to a bounce.

use std::cell::Cell;
use std::time::Duration;

use anyhow::Result;
use cpu_time::ThreadTime;
use earfield_dsp::percentile;
use earfield_host::{Format, Lane, Plugin, Product, Profile};
use earfield_measure::noise;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 4096;
const LEN: usize = 50 * BLOCK;

thread_local! {
    /// The time spent inside `process`, which leaves out the host's work on the lanes.
    static PROCESSING: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

pub fn automated_against_still() -> Result<()> {
    let swing = |sample: usize| 120.0 * (sample as f64 / RATE).sin();
    let beats = Vec::from_iter((0..LEN).step_by(6000).map(|sample| (sample, swing(sample))));
    let lanes = [Lane::steps(&[(0, 30.0)]), Lane::steps(&beats), Lane::stream(32, LEN, swing)];
    for (product, azimuth) in [(Product::Earfield, "Source 1 Azimuth"), (Product::Track, "Azimuth")]
    {
        for format in Format::ALL {
            let mut plugin = Plugin::create(product, Profile::plain(format));
            plugin.set_offline(true);
            plugin.start(RATE, BLOCK);
            let mut loads = [const { Vec::new() }; 3];
            for _ in 0..15 {
                for (lane, loads) in lanes.iter().zip(&mut loads) {
                    plugin.automate(azimuth, lane);
                    loads.push(load_percent(&mut plugin));
                }
            }
            let [still, steps, stream] = loads.map(|mut loads| percentile(&mut loads, 50.0));
            println!(
                "{product:?}, {format:?}, block {BLOCK}: still {still:.3} % of a core; 8 steps a second {steps:.3} % ({:.1} times); a point every 32 samples {stream:.3} % ({:.1} times)",
                steps / still,
                stream / still
            );
        }
    }
    Ok(())
}

fn load_percent(plugin: &mut Plugin) -> f64 {
    plugin.watch = |process| {
        let clock = ThreadTime::now();
        process();
        PROCESSING.set(PROCESSING.get() + clock.elapsed());
    };
    plugin.play(&noise(1, LEN));
    100.0 * PROCESSING.take().as_secs_f64() * RATE / LEN as f64
}
