//! Positions from a mouse, a tracker or a game, which come less often than blocks.

mod noise;
mod path;

use earfield_dsp::{Direction, Orientation, Renderer};
use earfield_measure::is_emulated;

use crate::rig::RATE;

const BLOCKS: [usize; 6] = [256, 32, 64, 128, 512, 1024];
const UPDATE_RATES: [f64; 3] = [30.0, 60.0, 100.0];
/// Each update is early or late by up to this, at random.
const JITTER_SECONDS: f64 = 0.003;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Timing {
    Even,
    /// Values are taken at uneven times, and arrive at once.
    UnevenSamples,
    /// Values are taken at even times, and arrive early or late.
    UnevenArrival,
}
const TIMINGS: [Timing; 3] = [Timing::Even, Timing::UnevenSamples, Timing::UnevenArrival];

/// Gives, for any sample, the time in seconds at which the last value to arrive was taken.
fn sender(hz: f64, timing: Timing) -> impl Fn(usize) -> f64 {
    let mut random = fastrand::Rng::with_seed(1);
    let jitter = if timing == Timing::Even { 0.0 } else { JITTER_SECONDS };
    let update = |number: u32| {
        let due = f64::from(number) / hz;
        let arrival = due + jitter * (2.0 * random.f64() - 1.0);
        (arrival, if timing == Timing::UnevenSamples { arrival } else { due })
    };
    let updates: Vec<_> = (0..1000).map(update).collect();
    move |sample| updates[updates.partition_point(|u| u.0 <= sample as f64 / RATE).max(1) - 1].1
}

fn blocks() -> impl Iterator<Item = usize> {
    BLOCKS.into_iter().take(if is_emulated() { 1 } else { BLOCKS.len() })
}

/// Moves something to where it is at a time in seconds.
type Motion = fn(&mut Renderer, f64);

const SOURCE: Motion = |r, time| r.set_direction(0, Direction::new((90.0 * time) as f32, 0.0));
const HEAD: Motion = |r, time| r.set_orientation(Orientation::new((-90.0 * time) as f32, 0.0, 0.0));
