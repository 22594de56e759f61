//! Sound fields: cleaned, turned against the head, and decoded beside the engine.

use std::ops::Range;

use super::feed::sanitise;
use super::group::Stretch;
use super::step::Bus;
use crate::engine::{Shape, even_parts};
use crate::simd::{Aligned, Simd, dispatch};
use crate::space::field::{Decoder, Rotation, channels_of};
use crate::space::{Delay, Glide, Smoothed};
use crate::{Ambisonics, Direction, Head, Orientation};

/// What a caller asks of a field.
#[derive(Clone, Copy)]
pub(crate) struct FieldControls {
    pub format: Ambisonics,
    /// Where its front is.
    pub direction: Direction,
    pub gain: f32,
    pub room_send: f32,
    pub is_head_locked: bool,
    /// For input that starts from silence.
    pub skips_fade_in: bool,
}

/// The field, if any, whose first channel is one of the renderer's sources.
struct Field {
    wanted: Option<FieldControls>,
    /// What plays. It changes only at a gain of zero.
    format: Option<Ambisonics>,
    direction: Smoothed<Direction>,
    is_head_locked: bool,
    /// From the field's axes to the head's.
    turn: Glide<Orientation>,
    gain: Glide<f32>,
    room_send: Glide<f32>,
}

pub(super) struct Fields {
    all: Vec<Field>,
    /// One more than the number of the last that has ever been wanted.
    in_use: usize,
    decoder: Decoder,
    /// At the start and at the end of a step.
    rotations: [Rotation; 2],
    clean: Aligned,
    ears: [Aligned; 2],
    delays: [Delay; 2],
    /// For how many more samples those can hold sound.
    remaining_samples: usize,
    shape: Shape,
}

impl Fields {
    /// For fields up to `order` among this many `sources`, unless they are too few for any.
    pub fn new(head: &Head, order: usize, sources: usize, shape: Shape) -> Option<Self> {
        let order = (1..=order)
            .rfind(|&order| Ambisonics::ambix(order).is_some() && channels_of(order) <= sources)?;
        let field = |_| Field {
            wanted: None,
            format: None,
            direction: Smoothed::new(Direction::default()),
            is_head_locked: false,
            turn: Glide::new(Orientation::default()),
            gain: Glide::new(0.0),
            room_send: Glide::new(1.0),
        };
        let rotation = Rotation::new();
        Some(Self {
            all: (0..sources).map(field).collect(),
            in_use: 0,
            decoder: head.field_decoder(order, shape.longest_step),
            rotations: [rotation.clone(), rotation],
            clean: Aligned::zeroed(shape.longest_step),
            ears: [0, 1].map(|_| Aligned::zeroed(shape.longest_step)),
            delays: [0, 1].map(|_| Delay::new(shape.latency)),
            remaining_samples: 0,
            shape,
        })
    }

    pub fn set(&mut self, source: usize, wanted: Option<FieldControls>) {
        if let Some(field) =
            self.all.get_mut(source).filter(|_| wanted.is_some() || source < self.in_use)
        {
            field.wanted = wanted;
            self.in_use = self.in_use.max(source + 1);
        }
    }

    pub fn tail(&self) -> usize {
        if self.in_use > 0 { self.decoder.tail() } else { 0 }
    }

    pub fn is_sounding(&self) -> bool {
        self.remaining_samples > 0
    }

    pub fn reset(&mut self) {
        self.decoder.reset();
        self.delays.iter_mut().for_each(Delay::reset);
        self.remaining_samples = 0;
    }

    pub fn finish_glides(&mut self, head: Orientation) {
        for field in &mut self.all[..self.in_use] {
            field.gain = Glide::new(0.0);
            field.format = None;
            field.follow_controls(head);
            field.gain.finish();
        }
    }

    /// Adds `stretch` to the `ears`, and each field's pressure to the `room`.
    pub fn process(&mut self, stretch: &Stretch, room: &mut Bus, ears: &mut [&mut [f32]; 2]) {
        if self.in_use == 0 {
            return;
        }
        for range in even_parts(stretch.range.clone(), self.shape.longest_step) {
            let (len, offset) = (range.len(), range.start - stretch.range.start);
            dispatch!(stretch.level, simd => self.step(simd, stretch, range, room));
            for ((ear, own), delay) in ears.iter_mut().zip(&self.ears).zip(&mut self.delays) {
                delay.add(own, &mut ear[offset..][..len.min(self.remaining_samples)]);
            }
            self.remaining_samples = self.remaining_samples.saturating_sub(len);
        }
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, stretch: &Stretch, range: Range<usize>, room: &mut Bus) {
        let (len, to_block_end) = (range.len(), stretch.block - range.start);
        let room_gain = stretch.part(stretch.room_gain, &range);
        self.decoder.start_step(len);
        for (first, field) in self.all[..self.in_use].iter_mut().enumerate() {
            if range.start == 0 {
                field.follow_controls(stretch.orientation.sent);
            }
            let Some(format) = field.format else { continue };
            let order = format.order().min(self.decoder.highest_order());
            let turns = field.advance_turn(stretch, &range);
            let gains = field.gain.advance(len, to_block_end, stretch.paces.gain);
            let send = field.room_send.advance(len, to_block_end, stretch.paces.gain);
            let channels = (first..).zip(format.to_ambix()).take(channels_of(order));
            for (channel, (acn, factor)) in channels {
                let input = (stretch.inputs)(channel).get(range.start..).unwrap_or_default();
                let (input, clean) = (&input[..input.len().min(len)], &mut self.clean[..len]);
                if !sanitise(simd, input, (factor * gains.0, factor * gains.1), clean) {
                    continue;
                }
                if acn == 0 && room_gain != (0.0, 0.0) {
                    let gains = (send.0 * room_gain.0, send.1 * room_gain.1);
                    room.add(simd, range.start - stretch.range.start, clean, gains);
                }
                let [from, to] = &mut self.rotations;
                if !from.is_for(turns.0, order) && to.is_for(turns.0, order) {
                    std::mem::swap(from, to);
                }
                from.set(turns.0, order);
                to.set(turns.1, order);
                let gains = from.gains(acn).iter().copied().zip(to.gains(acn).iter().copied());
                for (acn, gains) in (acn.isqrt().pow(2)..).zip(gains) {
                    if gains != (0.0, 0.0) {
                        self.decoder.add(simd, (order, acn), clean, gains);
                    }
                }
            }
        }
        let mut ears = self.ears.each_mut().map(|ear| &mut ear[..len]);
        if self.remaining_samples > 0 || self.decoder.is_sounding() {
            ears.iter_mut().for_each(|ear| ear.fill(0.0));
        }
        if self.decoder.is_sounding() {
            self.decoder.finish_step(simd, stretch.part(stretch.head_size, &range), ears);
            self.remaining_samples = len + self.shape.latency + 1;
        }
    }
}

impl Field {
    /// Starts the glides to what is wanted. Another format waits until the old one has faded out.
    fn follow_controls(&mut self, head: Orientation) {
        if self.format != self.wanted.map(|wanted| wanted.format) && self.gain.value() == 0.0 {
            self.format = self.wanted.map(|wanted| wanted.format);
            let Some(wanted) = self.wanted else { return };
            (self.direction.sent, self.is_head_locked) = (wanted.direction, wanted.is_head_locked);
            self.direction.finish();
            self.direction.forget();
            self.turn = Glide::new(self.heard_by(head, wanted.direction));
            self.room_send = Glide::new(wanted.room_send);
            self.gain = Glide::new(if wanted.skips_fade_in { wanted.gain } else { 0.0 });
        }
        match self.wanted.filter(|wanted| Some(wanted.format) == self.format) {
            Some(wanted) => {
                (self.direction.sent, self.is_head_locked) =
                    (wanted.direction, wanted.is_head_locked);
                self.gain.set_target(wanted.gain);
                self.room_send.set_target(wanted.room_send);
            }
            None => self.gain.set_target(0.0),
        }
    }

    /// The turn before and after the step that has this `range` of the block.
    fn advance_turn(
        &mut self,
        stretch: &Stretch,
        range: &Range<usize>,
    ) -> (Orientation, Orientation) {
        let (head, clock) = (stretch.orientation, &stretch.clock);
        if range.start == 0 && stretch.paces.smooths {
            self.direction.start(clock);
        }
        let (target, span) = if self.direction.is_smoothing() || head.is_smoothing() {
            let progress = range.end as f32 / stretch.block as f32;
            (
                self.heard_by(head.at(clock, progress), self.direction.at(clock, progress)),
                range.len(),
            )
        } else {
            (self.heard_by(head.sent, self.direction.sent), stretch.block - range.start)
        };
        self.turn.set_target(target);
        self.turn.advance(range.len(), span, stretch.paces.direction)
    }

    fn heard_by(&self, head: Orientation, front: Direction) -> Orientation {
        let in_the_room = Orientation::new(front.azimuth(), front.elevation(), 0.0);
        if self.is_head_locked { in_the_room } else { head.inverse().then(in_the_room) }
    }
}
