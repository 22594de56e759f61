//! Which voices sound in a step, and which of them need new filters.
//!
//! A lookup is one long wait for loads that depend on each other. Made for all voices in a loop of
//! their own, lookups overlap.

use super::{EarBlend, Pose, Voice};
use crate::geometry::Grid;
use crate::simd::filled;

pub(crate) struct PoseTracker {
    last_steps: Vec<LastStep>,
    updates: Vec<VoiceUpdate>,
}

/// Where a voice's last step ended.
#[derive(Clone, Default)]
struct LastStep {
    pose: Option<Pose>,
    was_sounding: bool,
}

/// One sounding voice's step.
#[derive(Clone, Copy, Default)]
pub(crate) struct VoiceUpdate {
    pub voice: usize,
    pub follows_silence: bool,
    /// The start of the step, if that is not what the filters are for.
    pub from: Option<[EarBlend; 2]>,
    /// Its end, if the voice moves.
    pub to: Option<[EarBlend; 2]>,
}

impl PoseTracker {
    pub fn new(voices: usize) -> Self {
        Self {
            last_steps: filled(LastStep::default(), voices),
            updates: filled(VoiceUpdate::default(), voices),
        }
    }

    /// Takes it that only the `sounding` voices did so in the last step.
    pub fn resume(&mut self, sounding: impl Iterator<Item = usize>) {
        self.last_steps.iter_mut().for_each(|last| last.was_sounding = false);
        sounding.for_each(|voice| self.last_steps[voice].was_sounding = true);
    }

    /// `grid` and `delays` are those of [`Pose::look_up`].
    #[inline(always)]
    pub fn advance(
        &mut self,
        voices: &[Voice],
        grid: &Grid,
        delays: Option<&[[f32; 2]]>,
    ) -> &[VoiceUpdate] {
        let mut count = 0;
        for (number, (voice, last)) in voices.iter().zip(&mut self.last_steps).enumerate() {
            let follows_silence = !std::mem::replace(&mut last.was_sounding, voice.is_sounding);
            if voice.is_sounding {
                let update = &mut self.updates[count];
                (update.voice, update.follows_silence, update.from, update.to) =
                    (number, follows_silence, None, None);
                if last.pose.replace(voice.to) != Some(voice.from) {
                    update.from = Some(voice.from.look_up(grid, delays));
                }
                if voice.to != voice.from {
                    update.to = Some(voice.to.look_up(grid, delays));
                }
                count += 1;
            }
        }
        &self.updates[..count]
    }
}
