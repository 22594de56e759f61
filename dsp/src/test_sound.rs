//! A sound to choose a head by.

use std::f32::consts::{FRAC_PI_2, TAU};

use num_complex::Complex32;

use crate::space::Biquad;
use crate::spectrum::Analyser;
use crate::{Direction, EngineKind, Error, Head, Renderer, Settings};

const CIRCLE_SECONDS: f32 = 5.0;
/// A burst with the pause after it, the burst alone, and each of its edges.
const BURST_SECONDS: [f32; 3] = [0.25, 0.2, 0.01];
/// Each ear's, with the treble weighted up by 4 dB, much as ITU-R BS.1770 does: -26 dB.
const LEVEL: f32 = 0.05;
const BLOCK: usize = 256;

/// Bursts of pink noise that circle the head once to the left, and then pass over it from the front to the back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestSound {
    /// The left and the right ear. They end in silence, and so can be looped.
    pub ears: [Vec<f32>; 2],
}

impl TestSound {
    /// How long it lasts.
    pub const SECONDS: f32 = 8.0;

    /// Renders it through `head`. It is as loud through one head as through any other.
    pub fn new(head: &Head) -> Result<Self, Error> {
        let mut settings = Settings::new(1, BLOCK);
        settings.engine = if head.convolvable().is_err() && head.model().is_ok() {
            EngineKind::Parametric
        } else {
            EngineKind::Convolution
        };
        let (mut renderer, rate) = (Renderer::new(head, &settings)?, head.sample_rate());
        let input = bursts(rate);
        let [mut left, mut right] = [0, 1].map(|_| vec![0.0; input.len()]);
        let blocks = input.chunks(BLOCK).zip(left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)));
        for (number, (input, (left, right))) in blocks.enumerate() {
            renderer
                .set_direction(0, Self::direction((((number + 1) * BLOCK) as f64 / rate) as f32));
            renderer.process(&[input], left, right);
        }
        let mut ears = [left, right];
        let power = ears.iter().map(|ear| {
            let mut treble = Biquad::high_pass(1500.0, rate);
            ear.iter()
                .map(|&sample| f64::from(sample + 0.585 * treble.tick(sample)).powi(2))
                .sum::<f64>()
        });
        let gain = LEVEL / (power.sum::<f64>() / (2 * input.len()) as f64).sqrt().max(1e-9) as f32;
        ears.iter_mut().flatten().for_each(|sample| *sample *= gain);
        Ok(Self { ears })
    }

    /// Where it should be heard, so many `seconds` after its start.
    pub fn direction(seconds: f32) -> Direction {
        let over = 180.0 * (seconds - CIRCLE_SECONDS) / (Self::SECONDS - CIRCLE_SECONDS);
        match over {
            ..0.0 => Direction::new(360.0 * seconds / CIRCLE_SECONDS, 0.0),
            ..90.0 => Direction::new(0.0, over),
            _ => Direction::new(180.0, 180.0 - over),
        }
    }
}

fn bursts(sample_rate: f64) -> Vec<f32> {
    let [period, len, edge] =
        BURST_SECONDS.map(|seconds| (f64::from(seconds) * sample_rate) as usize);
    let (analyser, mut random) =
        (Analyser::with_len(sample_rate, period.next_power_of_two()), 1_u32);
    let pink = (0..analyser.bins()).map(|bin| {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let hz = bin as f32 * analyser.bin_hz();
        let level = if (100.0..18_000.0).contains(&hz) { (1e6 / hz).sqrt() } else { 0.0 };
        Complex32::from_polar(level, TAU * random as f32 / u32::MAX as f32)
    });
    let noise = analyser.response(pink.collect());
    let sample = |index: usize| {
        let from_end = index.min(len.saturating_sub(index)).min(edge);
        noise[index] * (FRAC_PI_2 * from_end as f32 / edge as f32).sin().powi(2)
    };
    (0..period)
        .cycle()
        .take(period * (TestSound::SECONDS / BURST_SECONDS[0]) as usize)
        .map(sample)
        .collect()
}
