//! What is fixed for the life of a renderer.

use crate::space::field::HIGHEST_ORDER;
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
    /// The [`Device`](crate::Device)s for a GPU engine, by index. With none given it takes the GPUs,
    /// or else the first other device. Any that cannot build or run the kernels is
    /// [skipped](crate::DeviceMonitor::skipped).
    pub devices: Vec<usize>,
    /// Whether a GPU engine waits for its device. Otherwise the processor covers when that is late.
    pub is_offline: bool,
    /// Over how many threads an engine on the processor divides the sources. With more than one,
    /// processing waits for other threads and may allocate: that is not for an audio thread.
    pub threads: usize,
    /// The highest order of sound field that a [`Player`](crate::Player) gets ready for, if it has the
    /// channels. The default is 7. A lower one, or 0, saves time with each new head, and plays any
    /// higher field at this order.
    pub highest_field_order: usize,
    /// Whether a player gets ready for [`Source::centre`](crate::Source::centre), as it does by default. False saves
    /// time with each new head.
    pub plays_centre: bool,
    /// The same for [`Source::tone`](crate::Source::tone).
    pub plays_source_tone: bool,
    /// Whether a new player has the delay lines for [`Source::doppler`](crate::Source::doppler), as it does by default.
    /// False saves about 42 kB a channel at 48 kHz.
    pub plays_doppler: bool,
}

impl Settings {
    /// The defaults, for this many `sources` in blocks of about `block` samples.
    pub fn new(sources: usize, block: usize) -> Self {
        Self {
            sources,
            block,
            engine: EngineKind::Auto,
            instruction_set: None,
            devices: Vec::new(),
            is_offline: false,
            threads: 1,
            highest_field_order: HIGHEST_ORDER,
            plays_centre: true,
            plays_source_tone: true,
            plays_doppler: true,
        }
    }

    pub(crate) fn instructions(&self) -> InstructionSet {
        self.instruction_set.unwrap_or_else(InstructionSet::best)
    }

    /// The most samples that an engine is given at once.
    pub(crate) fn longest_step(&self, head: &Head) -> usize {
        self.block.clamp(16, Self::longest_fade(head))
    }

    /// The most samples between two updates of a moving source's filters.
    ///
    /// At 44.1 kHz, 256 samples put motion noise below that of the measurement itself. Raw mode
    /// follows the papers, whose blocks are up to 1024 samples.
    pub(crate) fn longest_fade(head: &Head) -> usize {
        let at_48_khz = if head.is_raw() { 1024.0 } else { 256.0 };
        let octaves = (head.sample_rate() / 48_000.0).log2().round();
        (at_48_khz * octaves.exp2()) as usize
    }
}
