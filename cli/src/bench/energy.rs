//! What it costs to play at the pace of a sound card, resting between blocks.

use std::thread::sleep;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use earfield_dsp::Renderer;
use earfield_workload::Workload;

use super::sensors::{Meter, Sensors};

/// Sensors change about ten times a second, and a processor takes time to settle on a clock.
const WITH_SENSORS: Duration = Duration::from_secs(2);
const WITHOUT_SENSORS: Duration = Duration::from_millis(300);
const BETWEEN_READINGS: Duration = Duration::from_millis(50);

pub struct Cost {
    pub blocks: u32,
    /// Of all threads.
    pub cpu_seconds: f64,
    pub watts: Option<f64>,
    pub megahertz: Option<f64>,
}

pub fn idle_watts(sensors: &Sensors) -> Option<f64> {
    sensors.measures_power().then(|| paced(BETWEEN_READINGS, sensors, || {}).watts)?
}

pub fn in_real_time(workload: &Workload, renderer: &mut Renderer, sensors: &Sensors) -> Cost {
    let mut blocks = workload.blocks(renderer);
    paced(Duration::from_secs_f64(workload.block() as f64 / workload.sample_rate), sensors, || {
        _ = blocks.next()
    })
}

fn paced(period: Duration, sensors: &Sensors, mut work: impl FnMut()) -> Cost {
    let duration = if sensors.measures_power() { WITH_SENSORS } else { WITHOUT_SENSORS };
    let (mut meter, start, processor) = (Meter::new(sensors), Instant::now(), ProcessTime::now());
    let (mut blocks, mut last_reading) = (0, start);
    while start.elapsed() < duration {
        work();
        blocks += 1;
        if last_reading.elapsed() >= BETWEEN_READINGS {
            meter.read(std::mem::replace(&mut last_reading, Instant::now()).elapsed());
        }
        sleep((period * blocks).saturating_sub(start.elapsed()));
    }
    Cost {
        blocks,
        cpu_seconds: processor.elapsed().as_secs_f64(),
        watts: meter.watts(),
        megahertz: meter.megahertz(),
    }
}
