//! The public face: sources in, two ears out.

mod colour;
mod settings;
mod source;

use std::fmt;

use self::colour::Colour;
pub use self::settings::Settings;
use self::source::{Paces, Source, Step};
use crate::engine::convolution::Convolution;
use crate::engine::delay::HEAD_SIZES;
use crate::engine::parametric::Parametric;
use crate::engine::{Engine, EngineKind, Shape, Voice};
use crate::scene::Glide;
use crate::simd::{Level, dispatch};
use crate::{Direction, Error, Head, InstructionSet};

/// With the input limited too, gains between these neither overflow nor make denormal numbers.
const SMALLEST_GAIN: f32 = 1e-12;
const LARGEST_GAIN: f32 = 1e6;

/// Plays any number of moving sources through a [`Head`].
///
/// Only making and dropping a renderer allocate or free. Every other method is safe on an audio
/// thread, and none of them panics: a source number out of range, or a setting that is not finite,
/// is ignored.
///
/// Changes take effect with the next block and glide, so none of them clicks. Those made before
/// the first block, or the first after a [`reset`](Self::reset), hold from its first sample. That
/// block may be empty, to set where a glide starts.
pub struct Renderer {
    engine: Box<dyn Engine>,
    engine_kind: EngineKind,
    instruction_set: InstructionSet,
    level: Level,
    shape: Shape,
    paces: Paces,
    sources: Vec<Source>,
    /// What the engine sees of each source.
    voices: Vec<Voice>,
    head_size: Glide<f32>,
    colour: Colour,
    has_started: bool,
    /// For how long the output can still be other than silent.
    samples_to_rest: usize,
}

impl Renderer {
    /// All sources start ahead, at a gain of 1.
    pub fn new(head: &Head, settings: &Settings) -> Result<Self, Error> {
        let instruction_set = settings.instruction_set.unwrap_or_else(InstructionSet::best);
        let longest_step = settings.longest_step(head);
        let engine_kind = settings.engine_for(head);
        let engine: Box<dyn Engine> = match engine_kind {
            EngineKind::Parametric => Box::new(Parametric::new(
                head.model()?,
                settings.sources,
                longest_step,
                instruction_set,
            )?),
            _ => Box::new(Convolution::new(
                head.convolvable()?,
                settings.sources,
                longest_step,
                instruction_set,
            )?),
        };
        let shape = engine.shape();
        Ok(Self {
            engine,
            engine_kind,
            instruction_set,
            level: instruction_set.level()?,
            shape,
            paces: Paces::new(head),
            sources: vec![Source::default(); settings.sources],
            voices: (0..settings.sources).map(|_| source::silent_voice(shape)).collect(),
            head_size: Glide::new(1.0),
            colour: Colour::new(head.diffuse_colour(), longest_step),
            has_started: false,
            samples_to_rest: 0,
        })
    }

    /// The engine that plays. It is never [`EngineKind::Auto`].
    pub fn engine(&self) -> EngineKind {
        self.engine_kind
    }

    /// The vector instructions in use.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }

    /// For how many samples sound goes on after the input has stopped, at most.
    pub fn tail_samples(&self) -> usize {
        self.shape.tail + self.colour.tail()
    }

    /// Whether all past input has been heard to its end.
    pub fn is_at_rest(&self) -> bool {
        self.samples_to_rest == 0
    }

    /// Sends a source to `direction` along the shortest arc.
    pub fn set_direction(&mut self, source: usize, direction: Direction) {
        if let Some(source) = self.sources.get_mut(source).filter(|_| direction.is_finite()) {
            source.direction.set_target(direction);
        }
    }

    /// Sets a source's gain as a factor.
    pub fn set_gain(&mut self, source: usize, gain: f32) {
        if let Some(source) = self.sources.get_mut(source).filter(|_| gain.is_finite()) {
            let size = if gain.abs() < SMALLEST_GAIN { 0.0 } else { gain.abs().min(LARGEST_GAIN) };
            source.gain.set_target(size.copysign(gain));
        }
    }

    /// Scales the delay between the ears by a factor from 0.7 to 1.3. The default is 1.
    pub fn set_head_size(&mut self, factor: f32) {
        if factor.is_finite() {
            self.head_size.set_target(factor.clamp(*HEAD_SIZES.start(), *HEAD_SIZES.end()));
        }
    }

    /// With equalisation off, the colour that all directions share is heard as it was measured. It
    /// is on by default.
    pub fn set_diffuse_field_eq(&mut self, is_on: bool) {
        self.colour.set_heard(!is_on);
    }

    /// Forgets all past input. Positions and other settings stay.
    pub fn reset(&mut self) {
        for (source, voice) in self.sources.iter_mut().zip(&mut self.voices) {
            source.silence(voice);
        }
        self.engine.reset();
        self.colour.reset();
        self.has_started = false;
        self.samples_to_rest = 0;
    }

    /// Renders a block of any length, overwriting `left` and `right`. If they differ in length, the
    /// shorter sets the block.
    ///
    /// `inputs` has a channel for each source. Samples and channels that are missing count as
    /// silence, and so do samples that are not finite.
    pub fn process(&mut self, inputs: &[impl AsRef<[f32]>], left: &mut [f32], right: &mut [f32]) {
        self.process_block(&|source| inputs.get(source).map_or(&[], AsRef::as_ref), left, right);
    }

    /// Not generic, so that the kernels are compiled here and not again in every caller.
    fn process_block<'a>(
        &mut self,
        input_of: &dyn Fn(usize) -> &'a [f32],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let block = left.len().min(right.len());
        if !self.has_started {
            self.sources.iter_mut().for_each(Source::finish_glides);
            self.head_size.finish();
            self.colour.finish_glide();
            self.has_started = true;
        }
        let steps = block.div_ceil(self.shape.longest_step);
        let mut start = 0;
        for steps_left in (1..=steps).rev() {
            let to_block_end = block - start;
            let len = to_block_end.div_ceil(steps_left);
            let step = Step {
                len,
                to_block_end,
                head_size: self.head_size.advance(len, to_block_end, self.paces.head_size),
                tail: self.shape.tail,
                paces: &self.paces,
            };
            dispatch!(self.level, simd => {
                let sources = self.sources.iter_mut().zip(&mut self.voices).enumerate();
                for (index, (source, voice)) in sources {
                    source.advance(simd, &step, input_of(index).get(start..).unwrap_or_default(), voice);
                }
            });
            let (left, right) = (&mut left[start..][..len], &mut right[start..][..len]);
            self.engine.render(&self.voices, [left, right]);
            self.colour.process(self.level, [left, right], to_block_end, self.paces.gain);
            self.samples_to_rest = match self.voices.iter().any(|voice| voice.is_sounding) {
                true => 1 + self.tail_samples() - self.shape.tail,
                false => self.samples_to_rest.saturating_sub(len),
            };
            start += len;
        }
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Renderer")
            .field("engine", &self.engine_kind)
            .field("sources", &self.sources.len())
            .finish_non_exhaustive()
    }
}
