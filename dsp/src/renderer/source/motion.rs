//! Where a source is, on its way to where the caller has sent it.

use crate::renderer::step::Step;
use crate::space::{Glide, Smoothed};
use crate::{Direction, Orientation};

pub(in crate::renderer) struct Motion {
    /// From the caller, for the three glides that follow.
    pub given_direction: Smoothed<Direction>,
    pub given_octaves: Smoothed<f32>,
    /// The direction in the room.
    pub direction: Glide<Direction>,
    /// The direction relative to the turned head.
    pub heard_from: Glide<Direction>,
    /// As a power of two of metres, so that a glide is even in level.
    octaves_away: Glide<f32>,
    pub is_head_locked: bool,
}

impl Motion {
    pub fn new() -> Self {
        Self {
            given_direction: Smoothed::new(Direction::default()),
            given_octaves: Smoothed::new(0.0),
            direction: Glide::new(Direction::default()),
            heard_from: Glide::new(Direction::default()),
            octaves_away: Glide::new(0.0),
            is_head_locked: false,
        }
    }

    /// Sets the targets of the direction glides, and returns the glides' length in samples: one
    /// step while the source or the head is being smoothed, and otherwise the rest of the block.
    #[inline(always)]
    pub fn aim(&mut self, step: &Step) -> usize {
        if self.given_direction.is_smoothing() || step.is_head_smoothed {
            self.direction.set_target(self.given_direction.at(step.clock, step.progress));
            self.heard_from.set_target(self.heard_by(step.orientation));
            return step.len;
        }
        if step.starts_block {
            self.direction.set_target(self.given_direction.sent);
            self.heard_from.set_target(self.heard_by(step.head_target));
        }
        step.to_block_end
    }

    /// The target direction of the source, relative to the `head`.
    #[inline(always)]
    fn heard_by(&self, head: Orientation) -> Direction {
        if self.is_head_locked {
            self.direction.target()
        } else {
            head.hears(self.direction.target())
        }
    }

    /// The octaves of distance before and after `step`.
    #[inline(always)]
    pub fn advance_distance(&mut self, step: &Step) -> (f32, f32) {
        let (target, span, pace) = match &self.given_octaves {
            given if given.is_smoothing() => {
                (given.at(step.clock, step.progress), step.len, step.paces.smoothed_distance)
            }
            given => (given.sent, step.to_block_end, step.paces.distance),
        };
        self.octaves_away.set_target(target);
        self.octaves_away.advance(step.len, span, pace)
    }

    /// Ends every glide of position at once, at the place that the caller last set.
    pub fn arrive(&mut self, orientation: Orientation) {
        self.given_direction.finish();
        self.given_octaves.finish();
        self.direction = Glide::new(self.given_direction.sent);
        self.heard_from = Glide::new(self.heard_by(orientation));
        self.octaves_away = Glide::new(self.given_octaves.sent);
    }
}
