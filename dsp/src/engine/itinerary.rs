//! Which voices sound in a step, and which of them need new filters.
//!
//! A lookup is one long wait for loads that depend on each other. Made for all voices in a loop of
//! their own, lookups overlap.

use super::{EarBlend, Pose, Voice};
use crate::geometry::Grid;
use crate::simd::filled;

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
        Self { stops: filled(Stop::default(), voices), legs: filled(Leg::default(), voices) }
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
