//! An object's extent: seven points over its width and height, heard as one wide sound with their mean tone.
//!
//! Each point plays a seventh of the signal, and a mix of six decorrelated copies. The mixes are the rows of a cosine
//! transform, so each copy sums to zero over the points, and the points' signals are uncorrelated and of equal power.
//! An ear then hears the mean of the points' responses at once, and the copies only through the *differences* between
//! those responses. So the bass, a small extent and the room's send keep their waveform, and nothing cancels.

use std::f32::consts::PI;

use earfield_dsp::{Direction, Orientation};

use super::decorrelator::{COPIES, Decorrelator};

const POINTS: usize = COPIES + 1;
const MIDDLE: usize = POINTS / 2;
/// The points stand in a row across the width, each in a seventh of its own. These are their sevenths of the height.
const HEIGHTS: [f32; POINTS] = [-2.0, 2.0, 3.0, 0.0, -3.0, -1.0, 1.0];
/// ITU-R BS.2127 sends diffuse sound to the loudspeakers around the object, each through a decorrelator of its own.
/// This is a usual angle between loudspeakers.
const DIFFUSE_DEGREES: f32 = 40.0;
/// While an object has no extent, only the middle point plays, which saves time. The others take this long to fade.
const FADE_SECONDS: f64 = 0.02;

/// The width and the height that an object covers, when the `diffuse` share of its power has a least width.
pub fn covered(direction: Direction, extent: [f32; 2], diffuse: f32) -> [f32; 2] {
    // High up at the side, it is height that changes the time between the ears. Height changes the tone more.
    let [azimuth, elevation] = [direction.azimuth(), direction.elevation()].map(f32::to_radians);
    let least = [DIFFUSE_DEGREES, DIFFUSE_DEGREES / 2.0 * azimuth.sin() * elevation.sin()];
    [0, 1].map(|axis| {
        let squared = extent[axis].powi(2);
        (squared + diffuse * (least[axis].powi(2) - squared).max(0.0)).sqrt()
    })
}

pub struct Spread {
    directions: [Direction; POINTS],
    /// Each point's current block. An empty one is silence.
    samples: [Vec<f32>; POINTS],
    /// Made with the first sound, when the sample rate is known.
    decorrelator: Option<Decorrelator>,
    /// For each copy, its gain in each point.
    mixes: [[f32; POINTS]; COPIES],
    /// How much of the input is spread. The middle point plays the rest.
    share: f32,
    wanted_share: f32,
    was_silent: bool,
}

impl Spread {
    pub fn new(direction: Direction) -> Self {
        let mix = |copy: usize| {
            let half_cycles = (copy + 1) as f32;
            std::array::from_fn(|point| {
                let phase = PI * half_cycles * (point as f32 + 0.5) / POINTS as f32;
                2.0_f32.sqrt() * phase.cos() / POINTS as f32
            })
        };
        Self {
            directions: [direction; POINTS],
            samples: Default::default(),
            decorrelator: None,
            mixes: std::array::from_fn(mix),
            share: 0.0,
            wanted_share: 0.0,
            was_silent: true,
        }
    }

    pub fn points(&self) -> impl Iterator<Item = (Direction, &[f32])> {
        self.directions.into_iter().zip(self.samples.iter().map(Vec::as_slice))
    }

    pub fn place(&mut self, middle: Direction, [width, height]: [f32; 2]) {
        self.wanted_share = f32::from(width + height > 0.0);
        let frame = Orientation::new(middle.azimuth(), middle.elevation(), 0.0).inverse();
        let sine_of_top = (height.min(180.0) / 2.0).to_radians().sin();
        self.directions = std::array::from_fn(|point| {
            let across = width * (point as f32 - MIDDLE as f32) / POINTS as f32;
            // Even steps of the sine give each point the same area of the sphere.
            let up = (2.0 * sine_of_top * HEIGHTS[point] / POINTS as f32).asin().to_degrees();
            frame.hears(Direction::new(across, up))
        });
    }

    /// Makes each point's block of `len` samples. The `input` may be short, and the missing samples are then silence.
    pub fn advance(&mut self, input: &[f32], len: usize, sample_rate: f64) {
        let is_silent = input.iter().all(|&sample| sample == 0.0);
        if std::mem::replace(&mut self.was_silent, is_silent) {
            self.share = self.wanted_share;
        }
        self.samples.iter_mut().for_each(Vec::clear);
        self.samples[MIDDLE].extend(input);
        let has_nothing_to_spread = is_silent || self.share + self.wanted_share == 0.0;
        if has_nothing_to_spread && self.decorrelator.as_ref().is_none_or(Decorrelator::is_at_rest)
        {
            return;
        }
        self.samples.iter_mut().for_each(|samples| samples.resize(len, 0.0));
        let spread_input = self.take_share_from_middle(sample_rate);
        let decorrelator = self.decorrelator.get_or_insert_with(|| Decorrelator::new(sample_rate));
        decorrelator.process(&spread_input, |index, copies| {
            let mut points = [spread_input[index] / POINTS as f32; POINTS];
            for (copy, gains) in copies.into_iter().zip(&self.mixes) {
                points.iter_mut().zip(gains).for_each(|(point, gain)| *point += gain * copy);
            }
            self.samples
                .iter_mut()
                .zip(points)
                .for_each(|(samples, point)| samples[index] += point);
        });
    }

    fn take_share_from_middle(&mut self, sample_rate: f64) -> Vec<f32> {
        let step = (2.0 * self.wanted_share - 1.0) / (FADE_SECONDS * sample_rate) as f32;
        let take = |sample: &mut f32| {
            self.share = (self.share + step).clamp(0.0, 1.0);
            // Huge and NaN values would stay in the filters.
            let taken = if sample.abs() < 1e12 { self.share * *sample } else { 0.0 };
            *sample -= taken;
            taken
        };
        self.samples[MIDDLE].iter_mut().map(take).collect()
    }
}
