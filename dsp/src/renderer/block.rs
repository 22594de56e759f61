//! One block through a renderer: the order in which its parts are heard.

use std::ops::Range;

use super::feed::Inputs;
use super::group::Stretch;
use super::step::Bus;
use super::{Renderer, STEPS_IN_A_STRETCH};
use crate::engine::even_parts;
use crate::space::room::Walls;
use crate::space::{Block, Glide};

impl Renderer {
    /// Not generic, so that the kernels are compiled here and not again in every caller.
    pub(crate) fn process_block<'a>(
        &mut self,
        inputs: &'a Inputs<'a>,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let block = left.len().min(right.len());
        if !std::mem::replace(&mut self.has_started, true) {
            self.clock = Block::default();
            self.orientation.finish();
            self.orientation.forget();
            self.groups.iter_mut().for_each(|group| group.finish_glides(self.orientation.sent));
            self.fields.iter_mut().for_each(|fields| fields.finish_glides(self.orientation.sent));
            self.centres.iter_mut().for_each(|centres| centres.reset());
            let glides = [&mut self.head_size, &mut self.room.gain, &mut self.colour.amount];
            glides.into_iter().for_each(Glide::finish);
            self.room.finish_walls();
        }
        if block > 0 && self.paces.smooths {
            let block_ms = block as f32 * self.sample_ms;
            let steps = block.div_ceil(self.shape.longest_step);
            self.clock = self.clock.next(block_ms, block_ms / steps as f32);
            self.orientation.start(&self.clock);
        }
        for range in even_parts(0..block, STEPS_IN_A_STRETCH * self.shape.longest_step) {
            let ears = [&mut left[range.clone()], &mut right[range.clone()]];
            self.process_stretch(inputs, range, block, ears);
        }
    }

    fn process_stretch<'a>(
        &mut self,
        inputs: &'a Inputs<'a>,
        range: Range<usize>,
        block: usize,
        mut ears: [&mut [f32]; 2],
    ) {
        let (len, to_block_end, paces) = (range.len(), block - range.start, &self.paces);
        let is_room_heard = self.room.gain.value() != 0.0 || self.late.is_sounding();
        if !is_room_heard {
            // Walls that nobody hears need not glide.
            self.room.finish_walls();
        }
        let advance = |glide: &mut Glide<f32>, pace| glide.advance(len, to_block_end, pace);
        let room = self.room.advance_walls(len, to_block_end, paces);
        if let Some(centres) = &mut self.centres {
            centres.process(
                self.level,
                inputs,
                range.clone(),
                (self.orientation.sent, self.head_size.target()),
            );
        }
        let stretch = &Stretch {
            inputs,
            range,
            block,
            paces,
            level: self.level,
            air: &self.air,
            crossover: &self.crossover,
            head_bass: self.head_bass.as_deref(),
            tones: self.tones.as_ref(),
            centres: self.centres.as_deref(),
            clock: self.clock,
            orientation: &self.orientation,
            walls: Walls::new(room.size, room.decay),
            head_size: advance(&mut self.head_size, paces.gain),
            room_gain: advance(&mut self.room.gain, paces.room_level),
        };
        let Some((own, others)) = self.groups.split_first_mut() else { return };
        match &self.pool {
            None => own.render(stretch),
            Some(pool) => pool.share(own, others, |group| group.render(stretch)),
        }

        ears.iter_mut().zip(&own.ears).for_each(|(ear, own)| ear.copy_from_slice(&own[..len]));
        for group in others.iter_mut() {
            for (ear, more) in ears.iter_mut().zip(&group.ears) {
                ear.iter_mut().zip(more).for_each(|(sum, sample)| *sum += sample);
            }
            own.workspace
                .buses()
                .zip(group.workspace.buses())
                .for_each(|(own, bus)| own.add_bus(bus));
        }
        if let Some(fields) = &mut self.fields {
            fields.process(stretch, &mut own.workspace.late[0], &mut ears);
        }
        if is_room_heard || stretch.room_gain.1 != 0.0 {
            let input = own.workspace.late.each_ref().map(Bus::samples);
            self.late.process(self.level, input, room, &mut ears);
        } else {
            self.late.forget_room();
        }
        let [left, right, lfe] = own.workspace.direct.each_ref().map(Bus::samples);
        self.lfe.process(lfe, &mut ears);
        self.direct_bass.process(own.workspace.bass.samples(), &mut ears);
        self.colour.process(self.level, &mut ears, to_block_end, paces.gain);
        for ((ear, delay), bus) in ears.iter_mut().zip(&mut self.binaural).zip([left, right]) {
            delay.add(bus.unwrap_or_default(), ear);
        }

        let is_sounding = self.late.is_sounding()
            || self.lfe.is_sounding()
            || self.direct_bass.is_sounding()
            || self.fields.as_ref().is_some_and(|fields| fields.is_sounding())
            || self.groups.iter().any(|group| group.is_sounding);
        if let Some(corrector) = &mut self.corrector {
            if self.samples_to_rest == 0 {
                corrector.amount.finish();
            }
            corrector.process(
                self.level,
                &mut ears,
                is_sounding || self.samples_to_rest > 0,
                (to_block_end, paces.gain),
            );
        }
        self.samples_to_rest = match is_sounding {
            true => 1 + self.colour.tail() + self.shape.latency,
            false => self.samples_to_rest.saturating_sub(len),
        };
    }
}
