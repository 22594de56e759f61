//! Turns the staircase from a mouse, a tracker or a game back into motion.
//!
//! While the [`Cadence`] shows a slow sender, each change is let in gradually: as a step that is
//! averaged over one update interval, which takes out the stairs, and again over some 20 ms, which takes
//! out the jitter. With `S` that curve from 0 to 1, and `Δ` the change that arrived at `t₀`:
//!
//! `value(t) = latest - Σ Δ (1 - S(t - t₀))`
//!
//! The sum is kept as a table over the coming milliseconds. `S` rises to 1 in finite time, so the
//! value never overshoots the latest update, and arrives exactly. Everything else goes straight to the
//! [`Glide`](super::Glide) that follows: values for every block, lone jumps, and long jumps.

use std::array::from_fn;

use super::cadence::{Block, Cadence};
use super::distance::DISTANCES;
use crate::geometry::Vector;
use crate::simd::Aligned;
use crate::{Direction, Orientation};

/// The shortest glide of a value that is being smoothed.
pub(crate) const GLIDE_MS: f32 = 5.0;
/// The lag that smoothing adds to half an update interval.
const LAG_MS: f32 = 7.5;
/// A block's own ramp counts towards the curve up to this length.
const LONGEST_RAMP_MS: f32 = 8.0;
const LONGEST_INTERVAL_MS: f32 = 50.0;
/// The table's rows, which hold the longest curve, and the time between them.
const ROWS: usize = 32;
const ROW_MS: f32 = 2.5;

type Point = [f32; 4];

/// A value that can be smoothed, as a point in a space where means make sense.
pub(crate) trait Smoothable: Copy + PartialEq {
    /// A change longer than this distance between points is a jump, and is not smoothed.
    const JUMP: f32;

    fn to_point(self) -> Point;

    fn from_point(point: Point) -> Self;

    /// The numbers that a sender may deliver one by one.
    fn parts(self) -> [f32; 3];
}

/// A value from the caller, and the part of the value's changes that is still held back.
pub(crate) struct Smoothed<T> {
    /// The value for the next block, as the setters wrote it.
    pub sent: T,
    latest: T,
    /// The cached [`Smoothable::parts`] of `latest`. An orientation's parts are slow to compute.
    latest_parts: Option<[f32; 3]>,
    /// The value at the start of this block, if the block's change is not in the table. Otherwise `latest`.
    ramp_start: T,
    /// Until when the table holds anything. `None` if the table is all zero.
    busy_until_ms: Option<f64>,
    cadences: [Cadence; 3],
    /// What is held back, every [`ROW_MS`] from `first_row_ms`.
    table: Aligned<Point>,
    first_row_ms: f64,
}

impl<T: Smoothable> Smoothed<T> {
    pub fn new(value: T) -> Self {
        Self {
            sent: value,
            latest: value,
            latest_parts: None,
            ramp_start: value,
            busy_until_ms: None,
            cadences: Default::default(),
            table: Aligned::zeroed(ROWS),
            first_row_ms: 0.0,
        }
    }

    /// Whether the value differs from step to step of this block, and must be read with [`Self::at`].
    pub fn is_smoothing(&self) -> bool {
        self.busy_until_ms.is_some()
    }

    /// Jumps to the value that was last sent.
    pub fn finish(&mut self) {
        (self.latest, self.latest_parts, self.ramp_start) = (self.sent, None, self.sent);
        if self.busy_until_ms.take().is_some() {
            self.table.fill([0.0; 4]);
        }
    }

    /// Forgets the timing of past updates.
    pub fn forget(&mut self) {
        self.cadences = Default::default();
    }

    /// Starts `block` with the value that was last sent.
    #[inline(always)]
    pub fn start(&mut self, block: &Block) {
        if self.is_smoothing() {
            self.drop_past_rows(block);
        }
        self.ramp_start = self.latest;
        if self.sent != self.latest {
            self.update(block);
        }
    }

    /// The glide's target for the step that ends a `fraction` of the way through `block`.
    pub fn at(&self, block: &Block, fraction: f32) -> T {
        let is_ramping = fraction < 1.0 && self.ramp_start != self.latest;
        if !is_ramping && !self.is_smoothing() {
            return self.latest;
        }
        let ms = (block.start_ms - self.first_row_ms) as f32 + fraction * block.len_ms;
        let (before, now) = (self.held_back(ms - block.step_ms), self.held_back(ms));
        // A step that is shorter than a glide goes only part of the way, so the step must aim further.
        let steps_ahead = (GLIDE_MS / block.step_ms - 1.0).max(0.0);
        let mut held: Point = from_fn(|i| now[i] + steps_ahead * (now[i] - before[i]));
        if is_ramping && let Some(change) = self.change_unless_jump() {
            held = from_fn(|i| held[i] + (1.0 - fraction) * change[i]);
        }
        if held == [0.0; 4] {
            return self.latest;
        }
        let latest = self.latest.to_point();
        T::from_point(from_fn(|i| latest[i] - held[i]))
    }

    /// Reads the table, `ms` after its first row.
    fn held_back(&self, ms: f32) -> Point {
        let place = ms.max(0.0) / ROW_MS;
        match self.table.get(place as usize..) {
            Some([row, next, ..]) => from_fn(|i| row[i] + place.fract() * (next[i] - row[i])),
            _ => [0.0; 4],
        }
    }

    #[inline(always)]
    fn update(&mut self, block: &Block) {
        let new = self.sent.parts();
        let old = self.latest_parts.replace(new).unwrap_or_else(|| self.latest.parts());
        self.latest = self.sent;
        for (part, cadence) in self.cadences.iter_mut().enumerate() {
            if new[part] != old[part] {
                cadence.update(new[part] - old[part], block);
            }
        }
        let intervals = self.cadences.iter().filter_map(|cadence| cadence.slow_interval_ms(block));
        let interval_ms = intervals
            .reduce(f32::min)
            .filter(|_| !self.cadences.iter().any(|cadence| cadence.is_steady(block)));
        if interval_ms.is_some() || self.is_smoothing() {
            match (self.change_unless_jump(), interval_ms) {
                (None, _) => self.finish(),
                (Some(change), Some(interval_ms)) => self.hold_back(change, interval_ms, block),
                (Some(_), None) => {}
            }
        }
    }

    fn change_unless_jump(&self) -> Option<Point> {
        let (from, to) = (self.ramp_start.to_point(), self.latest.to_point());
        let change: Point = from_fn(|i| to[i] - from[i]);
        (change.iter().map(|x| x * x).sum::<f32>() <= T::JUMP * T::JUMP).then_some(change)
    }

    fn hold_back(&mut self, change: Point, interval_ms: f32, block: &Block) {
        if !self.is_smoothing() {
            self.first_row_ms = block.start_ms;
        }
        // The curve takes the place of the block's own ramp, and so may have the ramp's lag too.
        let ramp_ms = block.mean_len_ms.clamp(GLIDE_MS, LONGEST_RAMP_MS);
        let interval_ms = interval_ms.min(LONGEST_INTERVAL_MS);
        let len_ms = interval_ms + ramp_ms + 2.0 * LAG_MS;
        // At short intervals, two moving means of similar length let less jitter through.
        let first_ms = interval_ms.max(0.58 * len_ms);

        let age_ms = (self.first_row_ms - block.start_ms) as f32;
        for (number, row) in self.table.iter_mut().enumerate() {
            let ms = age_ms + number as f32 * ROW_MS;
            let share = 1.0 - twice_averaged_step(ms, first_ms, len_ms - first_ms);
            *row = from_fn(|i| row[i] + share * change[i]);
        }
        let end_ms = block.start_ms + f64::from(len_ms + ROW_MS);
        self.busy_until_ms = Some(self.busy_until_ms.map_or(end_ms, |ms| ms.max(end_ms)));
        self.ramp_start = self.latest;
    }

    fn drop_past_rows(&mut self, block: &Block) {
        self.busy_until_ms.take_if(|end_ms| *end_ms <= block.start_ms);
        let past = ((block.start_ms - self.first_row_ms) / f64::from(ROW_MS)) as usize;
        let past = if self.is_smoothing() { past.min(ROWS) } else { ROWS };
        self.table.copy_within(past.., 0);
        self.table[ROWS - past..].fill([0.0; 4]);
        self.first_row_ms += past as f64 * f64::from(ROW_MS);
    }
}

/// A unit step at time zero, after a moving mean over `first` and another over `second`.
fn twice_averaged_step(time: f32, first: f32, second: f32) -> f32 {
    let squared = |start: f32| (time - start).max(0.0).powi(2);
    match time < first + second {
        true => (squared(0.0) - squared(first) - squared(second)) / (2.0 * first * second),
        false => 1.0,
    }
}

/// Octaves of distance.
impl Smoothable for f32 {
    const JUMP: f32 = 1.0;

    fn to_point(self) -> Point {
        [self, 0.0, 0.0, 0.0]
    }

    fn from_point(point: Point) -> Self {
        point[0].clamp(DISTANCES.start().log2(), DISTANCES.end().log2())
    }

    fn parts(self) -> [f32; 3] {
        [self, 0.0, 0.0]
    }
}

impl Smoothable for Direction {
    /// The chord of 30°.
    const JUMP: f32 = 0.518;

    fn to_point(self) -> Point {
        let Vector { x, y, z } = self.to_vector();
        [x as f32, y as f32, z as f32, 0.0]
    }

    fn from_point([x, y, z, _]: Point) -> Self {
        Self::from_vector(Vector::new(x.into(), y.into(), z.into()))
    }

    fn parts(self) -> [f32; 3] {
        [self.azimuth(), self.elevation(), 0.0]
    }
}

/// Each orientation must be sent as the quaternion [nearest to](Orientation::nearest_to) the previous one.
impl Smoothable for Orientation {
    /// A turn by 30°.
    const JUMP: f32 = 0.261;

    fn to_point(self) -> Point {
        self.quaternion()
    }

    fn from_point([w, x, y, z]: Point) -> Self {
        Some(Self::from_quaternion(w, x, y, z)).filter(|mean| mean.is_finite()).unwrap_or_default()
    }

    fn parts(self) -> [f32; 3] {
        self.angles()
    }
}
