//! The scene that every benchmark plays, and how it is timed.
//!
//! Timings on shared machines swing twofold within seconds. So contenders take turns in short
//! slices, are charged the thread's processor time, and are compared by their best slices.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use earfield_dsp::{Direction, Renderer, percentile};

const SLICE_SAMPLES: usize = 4096;

/// A way to tell how long work takes.
#[derive(Clone, Copy)]
pub enum Clock {
    /// The calling thread's processor time, which other programs cannot lengthen.
    Thread,
    /// The time that passes, for work on several threads or on a device.
    Wall,
}

impl Clock {
    fn seconds(self, work: impl FnOnce()) -> f64 {
        let (thread, wall) = (ThreadTime::now(), Instant::now());
        work();
        match self {
            Self::Thread => thread.elapsed(),
            Self::Wall => wall.elapsed(),
        }
        .as_secs_f64()
    }
}

/// Noise sources that each circle at their own speed, from 20 to 335°/s, while their elevation
/// swings between -30 and 60 degrees.
pub struct Workload {
    /// One block of noise for each source.
    pub inputs: Vec<Vec<f32>>,
    /// In Hz.
    pub sample_rate: f64,
    /// False keeps every source where it starts.
    pub is_moving: bool,
    /// What contenders are charged.
    pub clock: Clock,
}

impl Workload {
    /// Moving `sources`, in blocks of `block` samples.
    pub fn new(sources: usize, block: usize, sample_rate: f64) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let inputs = (0..sources).map(|_| (0..block).map(|_| random.f32() - 0.5).collect());
        Self { inputs: inputs.collect(), sample_rate, is_moving: true, clock: Clock::Thread }
    }

    /// The length of a block in samples.
    pub fn block(&self) -> usize {
        self.inputs[0].len()
    }

    fn directions(&self, block_number: usize) -> Vec<Direction> {
        let samples = if self.is_moving { block_number * self.block() } else { 0 };
        let seconds = samples as f64 / self.sample_rate;
        let direction = |source: usize| {
            let azimuth = 137.5 * source as f64 + (20.0 + 5.0 * (source % 64) as f64) * seconds;
            let elevation = 15.0 + 45.0 * (seconds + source as f64).sin();
            Direction::new((azimuth % 360.0) as f32, elevation as f32)
        };
        (0..self.inputs.len()).map(direction).collect()
    }

    /// Plays a block for each item, which is the seconds that it took.
    pub fn blocks(&self, contender: &mut dyn Contender) -> impl Iterator<Item = f64> {
        let (mut left, mut right) = (vec![0.0; self.block()], vec![0.0; self.block()]);
        let mut numbers = 0..;
        std::iter::from_fn(move || {
            let directions = self.directions(numbers.next()?);
            Some(
                self.clock
                    .seconds(|| contender.render(&directions, &self.inputs, &mut left, &mut right)),
            )
        })
    }

    /// Lets the `contenders` play the same slices in turn for about `duration`.
    pub fn race(&self, contenders: &mut [&mut dyn Contender], duration: Duration) -> Vec<Timing> {
        let blocks = SLICE_SAMPLES.div_ceil(self.block());
        let source_samples = (blocks * self.block() * self.inputs.len()) as f64;
        let (mut left, mut right) = (vec![0.0; self.block()], vec![0.0; self.block()]);
        let mut slices = vec![Vec::new(); contenders.len()];
        let start = Instant::now();
        for slice in (0..).take_while(|&slice| slice < 3 || start.elapsed() < duration) {
            let path: Vec<_> =
                (0..blocks).map(|block| self.directions(slice * blocks + block)).collect();
            for (contender, slices) in contenders.iter_mut().zip(&mut slices) {
                let seconds = self.clock.seconds(|| {
                    for directions in &path {
                        contender.render(directions, &self.inputs, &mut left, &mut right);
                        black_box((&left, &right));
                    }
                });
                slices.push(1e9 * seconds / source_samples);
            }
        }
        slices.into_iter().map(Timing::new).collect()
    }
}

/// Something that renders moving sources.
pub trait Contender {
    /// Moves each source to its direction, and mixes one block of `inputs` into the ears.
    fn render(
        &mut self,
        directions: &[Direction],
        inputs: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    );
}

impl Contender for Renderer {
    fn render(
        &mut self,
        directions: &[Direction],
        inputs: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        for (source, &direction) in directions.iter().enumerate() {
            self.set_direction(source, direction);
        }
        self.process(inputs, left, right);
    }
}

/// Nanoseconds for one sample of one source.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// In the fastest slice.
    pub best_ns: f64,
    /// In the middle slice.
    pub median_ns: f64,
}

impl Timing {
    fn new(mut slices: Vec<f64>) -> Self {
        Self { best_ns: percentile(&mut slices, 0.0), median_ns: percentile(&mut slices, 50.0) }
    }
}
