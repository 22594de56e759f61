//! Values that arrive once a block, and glide there.
//!
//! A glide takes the block in which its target arrived, so that steady automation becomes steady
//! motion. It takes longer where that would be fast enough to click.

use crate::{Direction, Orientation};

/// How slow a glide must be.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub shortest_samples: usize,
    /// The least time for each unit of the way: a degree, for directions.
    pub samples_per_unit: f32,
}

pub(crate) trait Interpolate: Copy + PartialEq {
    fn towards(self, target: Self, fraction: f32) -> Self;

    /// The length of the way to `target`, or anything up to `enough` if it is shorter than that.
    fn distance(self, target: Self, enough: f32) -> f32;
}

impl Interpolate for f32 {
    fn towards(self, target: Self, fraction: f32) -> Self {
        self + fraction * (target - self)
    }

    fn distance(self, target: Self, _enough: f32) -> f32 {
        (target - self).abs()
    }
}

impl Interpolate for Direction {
    #[inline]
    fn towards(self, target: Self, fraction: f32) -> Self {
        self.towards(target, fraction)
    }

    fn distance(self, target: Self, enough: f32) -> f32 {
        let rough = self.degrees_to_at_most(target);
        if rough <= enough { rough } else { self.degrees_to(target) }
    }
}

impl Interpolate for Orientation {
    fn towards(self, target: Self, fraction: f32) -> Self {
        self.then(self.inverse().then(target).part(fraction))
    }

    fn distance(self, target: Self, _enough: f32) -> f32 {
        self.inverse().then(target).degrees()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Glide<T> {
    value: T,
    target: T,
    /// `None` from when a target is set until the block that starts the way there.
    remaining_samples: Option<usize>,
}

impl<T: Interpolate> Glide<T> {
    pub fn new(value: T) -> Self {
        Self { value, target: value, remaining_samples: Some(0) }
    }

    pub fn value(&self) -> T {
        self.value
    }

    pub fn target(&self) -> T {
        self.target
    }

    pub fn set_target(&mut self, target: T) {
        if target != self.target {
            self.target = target;
            self.remaining_samples = None;
        }
    }

    /// Arrives at once.
    pub fn finish(&mut self) {
        *self = Self::new(self.target);
    }

    /// Moves on by a step of `samples`, at whose start `samples_to_block_end` are left of the block.
    /// Returns the values before and after.
    #[inline(always)]
    pub fn advance(&mut self, samples: usize, samples_to_block_end: usize, pace: Pace) -> (T, T) {
        if self.remaining_samples == Some(0) {
            return (self.value, self.value);
        }
        let remaining = self.remaining_samples.unwrap_or_else(|| {
            let shortest = samples_to_block_end.max(pace.shortest_samples);
            let distance =
                self.value.distance(self.target, shortest as f32 / pace.samples_per_unit);
            shortest.max((distance * pace.samples_per_unit) as usize)
        });
        let before = self.value;
        self.value = match samples < remaining {
            true => before.towards(self.target, samples as f32 / remaining as f32),
            false => self.target,
        };
        self.remaining_samples = Some(remaining.saturating_sub(samples));
        (before, self.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PACE: Pace = Pace { shortest_samples: 100, samples_per_unit: 10.0 };

    fn samples_to_arrive(target: f32, block: usize) -> usize {
        let mut glide = Glide::new(0.0);
        glide.set_target(target);
        (1..).find(|_| glide.advance(1, block, PACE).1 == target).unwrap()
    }

    #[test]
    fn a_glide_takes_its_block() {
        assert_eq!(samples_to_arrive(1.0, 512), 512);
    }

    #[test]
    fn a_short_block_or_a_long_way_does_not_hurry_it() {
        assert_eq!(samples_to_arrive(1.0, 16), 100);
        assert_eq!(samples_to_arrive(90.0, 512), 900);
    }

    #[test]
    fn setting_the_same_target_again_does_not_slow_it() {
        let mut glide = Glide::new(0.0);
        for _ in 0..10 {
            glide.set_target(1.0);
            glide.advance(10, 10, PACE);
        }
        assert_eq!(glide.value(), 1.0);
    }
}
