//! The scene that every benchmark plays, and how it is timed.
//!
//! Timings on shared machines swing twofold within seconds. So contenders take turns in short
//! slices, are charged the thread's processor time, and are compared by their best and their middle slices.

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
    /// Whether sources also move between 0.3 and 10 m, evenly in octaves. Otherwise they are at 1 m.
    pub has_distance: bool,
    /// What contenders are charged.
    pub clock: Clock,
}

impl Workload {
    /// Moving `sources`, in blocks of `block` samples.
    pub fn new(sources: usize, block: usize, sample_rate: f64) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let inputs = (0..sources).map(|_| (0..block).map(|_| random.f32() - 0.5).collect());
        Self {
            inputs: inputs.collect(),
            sample_rate,
            is_moving: true,
            has_distance: false,
            clock: Clock::Thread,
        }
    }

    /// The length of a block in samples.
    pub fn block(&self) -> usize {
        self.inputs[0].len()
    }

    fn places(&self, block_number: usize) -> Places {
        let samples = if self.is_moving { block_number * self.block() } else { 0 };
        let seconds = samples as f64 / self.sample_rate;
        let direction = |source: usize| {
            let azimuth = 137.5 * source as f64 + (20.0 + 5.0 * (source % 64) as f64) * seconds;
            let elevation = 15.0 + 45.0 * (seconds + source as f64).sin();
            Direction::new((azimuth % 360.0) as f32, elevation as f32)
        };
        let metres = |source: usize| {
            let share = (2.0 * (0.618 * source as f64 + seconds / 10.0).fract() - 1.0).abs();
            (0.3 * (10.0_f64 / 0.3).powf(share)) as f32
        };
        let sources = 0..self.inputs.len();
        Places {
            directions: sources.clone().map(direction).collect(),
            metres: sources.filter(|_| self.has_distance).map(metres).collect(),
        }
    }

    fn play(
        &self,
        contender: &mut dyn Contender,
        places: &Places,
        [left, right]: &mut [Vec<f32>; 2],
    ) {
        contender.set_distances(&places.metres);
        contender.render(&places.directions, &self.inputs, left, right);
        black_box((left, right));
    }

    /// Plays a block for each item, which is the seconds that it took.
    pub fn blocks(&self, contender: &mut dyn Contender) -> impl Iterator<Item = f64> {
        let (mut ears, mut numbers) = ([0, 1].map(|_| vec![0.0; self.block()]), 0..);
        std::iter::from_fn(move || {
            let places = self.places(numbers.next()?);
            Some(self.clock.seconds(|| self.play(contender, &places, &mut ears)))
        })
    }

    /// Plays slice `number`, and returns the nanoseconds for one sample of one source.
    fn slice(&self, contender: &mut dyn Contender, number: usize) -> f64 {
        let blocks = SLICE_SAMPLES.div_ceil(self.block());
        let path: Vec<_> = (0..blocks).map(|block| self.places(number * blocks + block)).collect();
        let mut ears = [0, 1].map(|_| vec![0.0; self.block()]);
        let seconds = self
            .clock
            .seconds(|| path.iter().for_each(|places| self.play(contender, places, &mut ears)));
        1e9 * seconds / (blocks * self.block() * self.inputs.len()) as f64
    }

    /// A [`race`] in which all `contenders` have this workload.
    pub fn race(&self, contenders: &mut [&mut dyn Contender], duration: Duration) -> Vec<Timing> {
        race(
            contenders.iter_mut().map(|contender| (self, &mut **contender as _)).collect(),
            duration,
        )
    }
}

/// Where the sources are in one block.
struct Places {
    directions: Vec<Direction>,
    /// Empty if they stay at 1 m.
    metres: Vec<f32>,
}

/// Lets each contender play a slice of its workload in turn, for about `duration`.
pub fn race(mut entries: Vec<(&Workload, &mut dyn Contender)>, duration: Duration) -> Vec<Timing> {
    let (mut slices, start) = (vec![Vec::new(); entries.len()], Instant::now());
    for number in (0..).take_while(|&number| number < 3 || start.elapsed() < duration) {
        for ((workload, contender), slices) in entries.iter_mut().zip(&mut slices) {
            slices.push(workload.slice(*contender, number));
        }
    }
    slices.into_iter().map(Timing::new).collect()
}

/// Something that renders moving sources.
pub trait Contender {
    /// Takes the next block's distances, if it plays distance.
    fn set_distances(&mut self, _metres: &[f32]) {}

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
    fn set_distances(&mut self, metres: &[f32]) {
        metres.iter().enumerate().for_each(|(source, &metres)| self.set_distance(source, metres));
    }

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
