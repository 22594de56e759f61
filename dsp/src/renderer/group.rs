//! Some of a renderer's sources with an engine of their own: all that one thread does.

use std::ops::Range;

use super::source::{Paces, Source, Step};
use crate::engine::{Engine, Voice};
use crate::scene::Glide;
use crate::simd::{Level, dispatch};

/// Gives the input of any source, from the start of the block.
pub(super) type Inputs<'a> = dyn Fn(usize) -> &'a [f32] + Sync + 'a;

/// A stretch of a block, and what holds for all sources in it.
pub(super) struct Stretch<'a, 'input> {
    pub inputs: &'a Inputs<'input>,
    /// Samples of the block.
    pub range: Range<usize>,
    pub block: usize,
    pub paces: &'a Paces,
    pub level: Level,
}

pub(super) struct Group {
    /// The renderer's number for the first of `sources`.
    first_source: usize,
    pub sources: Vec<Source>,
    /// What the engine sees of each source.
    voices: Vec<Voice>,
    engine: Box<dyn Engine>,
    pub head_size: Glide<f32>,
    /// The last stretch, and room for the longest.
    pub ears: [Vec<f32>; 2],
    /// Whether any voice sounded in the last stretch.
    pub is_sounding: bool,
}

impl Group {
    pub fn new(sources: Range<usize>, engine: Box<dyn Engine>, longest_stretch: usize) -> Self {
        Self {
            first_source: sources.start,
            voices: sources.clone().map(|_| Voice::silent(engine.shape())).collect(),
            sources: vec![Source::default(); sources.len()],
            engine,
            head_size: Glide::new(1.0),
            ears: [0, 1].map(|_| vec![0.0; longest_stretch]),
            is_sounding: false,
        }
    }

    pub fn finish_glides(&mut self) {
        self.sources.iter_mut().for_each(Source::finish_glides);
        self.head_size.finish();
    }

    pub fn reset(&mut self) {
        self.voices.iter_mut().for_each(Voice::silence);
        self.engine.reset();
    }

    /// Renders `stretch` into [`Self::ears`].
    pub fn render(&mut self, stretch: &Stretch) {
        let shape = self.engine.shape();
        self.is_sounding = false;
        for range in even_parts(stretch.range.clone(), shape.longest_step) {
            let (len, to_block_end) = (range.len(), stretch.block - range.start);
            let step = Step {
                len,
                to_block_end,
                head_size: self.head_size.advance(len, to_block_end, stretch.paces.head_size),
                tail: shape.tail,
                paces: stretch.paces,
            };
            dispatch!(stretch.level, simd => {
                for (index, (source, voice)) in self.sources.iter_mut().zip(&mut self.voices).enumerate() {
                    let input = (stretch.inputs)(self.first_source + index).get(range.start..);
                    source.advance(simd, &step, input.unwrap_or_default(), voice);
                    self.is_sounding |= voice.is_sounding;
                }
            });
            let offset = range.start - stretch.range.start;
            self.engine
                .render(&self.voices, self.ears.each_mut().map(|ear| &mut ear[offset..][..len]));
        }
    }
}

/// `whole` in as few parts of at most `longest` as can be, all about as long.
pub(super) fn even_parts(
    whole: Range<usize>,
    longest: usize,
) -> impl Iterator<Item = Range<usize>> {
    let parts = whole.len().div_ceil(longest);
    let edge = move |part: usize| whole.start + whole.len() * part / parts;
    (0..parts).map(move |part| edge(part)..edge(part + 1))
}
