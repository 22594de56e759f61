//! Which voices sound in a step, and which of those voices need new filters.
//!
//! A lookup is a chain of dependent memory loads. All lookups run in one separate loop, so that the
//! CPU can overlap the loads of different voices.

use super::{EarBlend, FilterSpec, Voice};
use crate::geometry::Grid;
use crate::simd::filled;

pub(crate) struct FilterTracker {
    last_steps: Vec<LastStep>,
    updates: Vec<VoiceUpdate>,
}

/// Where a voice's last step ended.
#[derive(Clone, Default)]
struct LastStep {
    spec: Option<FilterSpec>,
    was_sounding: bool,
}

/// One sounding voice's step.
#[derive(Clone, Copy, Default)]
pub(crate) struct VoiceUpdate {
    pub voice: usize,
    pub follows_silence: bool,
    /// The blends for the start of the step, or `None` if the voice's current filters still apply.
    pub from: Option<[EarBlend; 2]>,
    /// The blends for the end of the step, or `None` if the voice stands still.
    pub to: Option<[EarBlend; 2]>,
}

impl FilterTracker {
    pub fn new(voices: usize) -> Self {
        Self {
            last_steps: filled(LastStep::default(), voices),
            updates: filled(VoiceUpdate::default(), voices),
        }
    }

    /// Records that the `sounding` voices, and no others, sounded in the last step.
    pub fn resume(&mut self, sounding: impl Iterator<Item = usize>) {
        self.last_steps.iter_mut().for_each(|last| last.was_sounding = false);
        sounding.for_each(|voice| self.last_steps[voice].was_sounding = true);
    }

    /// Returns an update for each sounding voice. `grid` and `delays` are passed to [`FilterSpec::look_up`].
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
                if last.spec.replace(voice.to) != Some(voice.from) {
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
