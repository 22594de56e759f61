//! Where a voice is, and what that means in a head's tables.

use super::Voice;
use super::delay::EarDelay;
use crate::Direction;
use crate::geometry::{Grid, Neighbours};

/// Everything that decides a voice's filters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    /// For the left and the right ear. They differ only close to the head.
    pub directions: [Direction; 2],
    pub gains: [f32; 2],
    /// The factor on both ear delays.
    pub head_size: f32,
}

/// How to make one ear's filter.
#[derive(Clone, Copy, Default)]
pub(crate) struct EarBlend {
    pub neighbours: Neighbours,
    pub gain: f32,
    pub delay: EarDelay,
}

impl Pose {
    /// The same for both ears, at full gain.
    pub fn far(direction: Direction, head_size: f32) -> Self {
        Self { directions: [direction; 2], gains: [1.0; 2], head_size }
    }

    /// `delays` has the ear delays of each direction of `grid`, unless the mode is raw.
    #[inline(always)]
    pub fn look_up(&self, grid: &Grid, delays: Option<&[[f32; 2]]>) -> [EarBlend; 2] {
        let left = grid.neighbours(self.directions[0]);
        let right = if self.directions[1] == self.directions[0] {
            left
        } else {
            grid.neighbours(self.directions[1])
        };
        [self.for_ear(0, left, delays), self.for_ear(1, right, delays)]
    }

    #[inline(always)]
    fn for_ear(&self, ear: usize, neighbours: Neighbours, delays: Option<&[[f32; 2]]>) -> EarBlend {
        let samples = match delays {
            Some(delays) => neighbours.blend(|index| delays[index][ear]),
            None => 0.0,
        };
        EarBlend {
            neighbours,
            gain: self.gains[ear],
            delay: EarDelay::new(samples * self.head_size),
        }
    }
}

/// Keeps track of the pose that each voice's filters were last made for, and finds what they must
/// become.
///
/// A lookup is one long wait for loads that depend on each other. Made for all voices in a loop of
/// their own, lookups overlap.
pub(crate) struct Itinerary {
    stops: Vec<Stop>,
    legs: Vec<Leg>,
}

/// Where a voice's last step ended.
#[derive(Clone, Default)]
struct Stop {
    pose: Option<Pose>,
    was_sounding: bool,
}

/// One sounding voice's step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leg {
    pub voice: usize,
    pub follows_silence: bool,
    /// The start of the step, if that is not what the filters are for.
    pub from: Option<[EarBlend; 2]>,
    /// Its end, if the voice moves.
    pub to: Option<[EarBlend; 2]>,
}

impl Itinerary {
    pub fn new(voices: usize) -> Self {
        Self { stops: vec![Stop::default(); voices], legs: vec![Leg::default(); voices] }
    }

    /// Takes it that only the `sounding` voices did so in the last step.
    pub fn resume(&mut self, sounding: impl Iterator<Item = usize>) {
        self.stops.iter_mut().for_each(|stop| stop.was_sounding = false);
        sounding.for_each(|voice| self.stops[voice].was_sounding = true);
    }

    /// `grid` and `delays` are those of [`Pose::look_up`].
    #[inline(always)]
    pub fn plan(&mut self, voices: &[Voice], grid: &Grid, delays: Option<&[[f32; 2]]>) -> &[Leg] {
        let mut count = 0;
        for (number, (voice, stop)) in voices.iter().zip(&mut self.stops).enumerate() {
            let follows_silence = !std::mem::replace(&mut stop.was_sounding, voice.is_sounding);
            if voice.is_sounding {
                let leg = &mut self.legs[count];
                (leg.voice, leg.follows_silence, leg.from, leg.to) =
                    (number, follows_silence, None, None);
                if stop.pose.replace(voice.to) != Some(voice.from) {
                    leg.from = Some(voice.from.look_up(grid, delays));
                }
                if voice.to != voice.from {
                    leg.to = Some(voice.to.look_up(grid, delays));
                }
                count += 1;
            }
        }
        &self.legs[..count]
    }
}
