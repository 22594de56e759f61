//! The room's virtual speakers, as the turned head hears them.
//!
//! The speakers follow the head in silence too. Otherwise their glides would depend on which sources
//! have sounded, and renderers that each play part of a scene would not add up to the whole scene.

use super::feed::Feed;
use super::step::Step;
use crate::engine::{FilterSpec, Voice};
use crate::geometry::Vector;
use crate::simd::Simd;
use crate::space::Glide;
use crate::space::room::{Reflections, SPEAKERS, speaker_directions};
use crate::{Direction, Orientation};

pub(super) struct Speakers {
    /// Towards the first speaker of each opposite pair.
    axes: [Vector; SPEAKERS / 2],
    heard_from: [Glide<Direction>; SPEAKERS],
    feeds: [Feed; SPEAKERS],
    /// The orientation that the glides aim for. `None` while there is no room.
    head: Option<Orientation>,
}

impl Speakers {
    pub fn new() -> Self {
        let directions = speaker_directions();
        Self {
            axes: std::array::from_fn(|axis| directions[2 * axis].to_vector()),
            heard_from: directions.map(Glide::new),
            feeds: Default::default(),
            head: None,
        }
    }

    /// Makes the speakers jump to their next directions, with no glide.
    pub fn reset(&mut self) {
        self.head = None;
    }

    /// Brings the speakers' `voices` up to the end of `step`, once every source is in `reflections`.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        step: &Step,
        reflections: &mut Reflections,
        voices: &mut [Voice],
    ) {
        if !step.has_reflections && !voices.iter().any(|voice| voice.is_sounding) {
            return self.reset();
        }
        if self.head != Some(step.head_target) {
            self.aim(step.head_target);
        }
        let span = if step.is_head_smoothed { step.len } else { step.to_block_end };
        for (index, ((heard_from, feed), voice)) in
            self.heard_from.iter_mut().zip(&mut self.feeds).zip(voices).enumerate()
        {
            let (from, to) = heard_from.advance(step.len, span, step.paces.direction);
            if reflections.is_sounding() || voice.is_sounding {
                let samples = reflections.speaker(simd, index, step.len);
                feed.advance(simd, samples, (1.0, 1.0), (step.len, step.tail), voice);
                (voice.from, voice.to) = (
                    FilterSpec::far(from, step.head_size.0),
                    FilterSpec::far(to, step.head_size.1),
                );
            }
        }
    }

    fn aim(&mut self, head: Orientation) {
        for ([first, opposite], axis) in self.heard_from.as_chunks_mut().0.iter_mut().zip(self.axes)
        {
            let heard = head.hears_vector(axis);
            first.set_target(heard);
            opposite.set_target(heard.opposite());
        }
        if self.head.replace(head).is_none() {
            self.heard_from.iter_mut().for_each(Glide::finish);
        }
    }
}
