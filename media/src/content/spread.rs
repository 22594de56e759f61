//! An object's extent: six more points over its width and height, each through all-pass filters of
//! its own, so that they add up in power and are heard as one wide sound.

use earfield_dsp::{Direction, Orientation};

/// Each point's place in sevenths of the width and of the height, its sign, and its filters' delays in
/// milliseconds. With the middle they cover the extent evenly. All-passes agree in the lowest bass,
/// where these signs keep the level.
const POINTS: [(f32, f32, f32, [f64; 3]); 6] = [
    (-3.0, 1.0, 1.0, [0.53, 2.11, 5.93]),
    (-2.0, 3.0, -1.0, [0.97, 3.31, 4.13]),
    (-1.0, -2.0, 1.0, [0.71, 2.57, 7.01]),
    (1.0, 2.0, 1.0, [1.13, 1.79, 6.47]),
    (2.0, -3.0, -1.0, [0.61, 2.93, 5.21]),
    (3.0, -1.0, 1.0, [0.83, 1.51, 7.69]),
];
const FEEDBACK: f32 = 0.45;
/// From this extent in degrees on, the centre point has no more power than each of the others.
const FULL_EXTENT: f32 = 30.0;

/// The share of an object's power that is spread.
pub fn share([width, height]: [f32; 2], diffuse: f32) -> f32 {
    let most = POINTS.len() as f32 / (POINTS.len() + 1) as f32;
    most * (width.max(height) / FULL_EXTENT).powi(2).max(diffuse).min(1.0)
}

#[derive(Default)]
pub struct Spread {
    /// The current block. It may be short, and the missing samples are then silence.
    pub input: Vec<f32>,
    points: [Point; POINTS.len()],
}

#[derive(Default)]
struct Point {
    direction: Direction,
    samples: Vec<f32>,
    /// Each filter's delay line, with its oldest sample first.
    lines: [Vec<f32>; 3],
}

impl Spread {
    pub fn points(&self) -> impl Iterator<Item = (Direction, &[f32])> {
        self.points.iter().map(|point| (point.direction, &point.samples[..]))
    }

    pub fn place(&mut self, middle: Direction, [width, height]: [f32; 2]) {
        let frame = Orientation::new(middle.azimuth(), middle.elevation(), 0.0).inverse();
        for (point, (across, up, ..)) in self.points.iter_mut().zip(POINTS) {
            point.direction =
                frame.hears(Direction::new(across * width / 7.0, up * height.min(180.0) / 7.0));
        }
    }

    /// Makes each point's block of `len` samples.
    pub fn advance(&mut self, len: usize, sample_rate: f64) {
        let gain = (POINTS.len() as f32).sqrt().recip();
        for (number, (point, (.., sign, delays_ms))) in
            self.points.iter_mut().zip(POINTS).enumerate()
        {
            point.samples.clear();
            if self.input.is_empty() && point.lines.iter().flatten().all(|&sample| sample == 0.0) {
                continue;
            }
            point.samples.extend(self.input.iter().map(|sample| sign * gain * sample));
            point.samples.resize(len, 0.0);
            // Opposite signs in the two halves make the all-passes' undelayed parts cancel.
            let feedback = if number < POINTS.len() / 2 { FEEDBACK } else { -FEEDBACK };
            for (line, ms) in point.lines.iter_mut().zip(delays_ms) {
                line.resize((ms / 1000.0 * sample_rate).ceil() as usize, 0.0);
                all_pass(&mut point.samples, line, feedback);
            }
        }
    }
}

fn all_pass(samples: &mut [f32], line: &mut [f32], feedback: f32) {
    for part in samples.chunks_mut(line.len()) {
        for (sample, delayed) in part.iter_mut().zip(&mut *line) {
            let sum = *sample + feedback * *delayed;
            // Keep denormal, huge and NaN values out of the delay line.
            let sum = if sum.abs() > 1e-15 && sum.abs() < 1e12 { sum } else { 0.0 };
            (*sample, *delayed) = (*delayed - feedback * sum, sum);
        }
        line.rotate_left(part.len());
    }
}
