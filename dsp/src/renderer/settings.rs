//! What is fixed for the life of a renderer.

use crate::{EngineKind, Head, InstructionSet};

/// How to build a [`Renderer`](crate::Renderer). Start from [`Settings::new`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The number of sources.
    pub sources: usize,
    /// The block length, in samples, to be fastest at. Blocks of any length work.
    pub block: usize,
    /// The method that renders the sound.
    pub engine: EngineKind,
    /// The vector instructions to use, or `None` for the best that the processor has.
    pub instruction_set: Option<InstructionSet>,
}

impl Settings {
    /// The defaults, for this many `sources` in blocks of about `block` samples.
    pub fn new(sources: usize, block: usize) -> Self {
        Self { sources, block, engine: EngineKind::Auto, instruction_set: None }
    }

    pub(super) fn engine_for(&self, head: &Head) -> EngineKind {
        match self.engine {
            EngineKind::Auto if head.convolvable().is_ok() => EngineKind::Convolution,
            EngineKind::Auto => EngineKind::Parametric,
            named => named,
        }
    }

    /// The most samples between two updates of a moving source's filters.
    ///
    /// Motion noise falls by 12 dB as this halves; 256 samples at 44.1 kHz put it below that of
    /// the measurement itself. Raw mode follows the papers, whose blocks are up to 1024 samples.
    pub(super) fn longest_step(&self, head: &Head) -> usize {
        let at_48_khz = if head.is_raw() { 1024.0 } else { 256.0 };
        let octaves = (head.sample_rate() / 48_000.0).log2().round();
        self.block.clamp(16, (at_48_khz * octaves.exp2()) as usize)
    }
}
