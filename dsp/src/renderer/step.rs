//! What a source is given for one step, and where it sends its sound.

use super::centres::Centres;
use super::paces::Paces;
use crate::Orientation;
use crate::engine::tone::Tones;
use crate::simd::{Aligned, Simd, add_faded};
use crate::space::room::{Reflections, Walls};
use crate::space::{Air, AirFilter, Block, Crossover, HeadBass};

pub(super) const LFE_BUS: u8 = 2;

/// One step of the engine, and what holds for all sources in it.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub len: usize,
    /// Samples from the start of the stretch.
    pub offset: usize,
    pub starts_block: bool,
    /// Samples from the start of the step to the end of the block.
    pub to_block_end: usize,
    pub tail: usize,
    pub paces: &'a Paces,
    pub air: &'a Air,
    pub crossover: &'a Crossover,
    pub head_bass: Option<&'a HeadBass>,
    pub tones: Option<&'a Tones>,
    pub centres: Option<&'a Centres>,
    pub clock: &'a Block,
    /// The share of the block that has passed when the step ends.
    pub progress: f32,
    /// The head at the end of the step.
    pub orientation: Orientation,
    /// Where the head glides to: the same if it is being smoothed, or else what was given for the block.
    pub head_target: Orientation,
    pub is_head_smoothed: bool,
    pub walls: Walls,
    pub head_size: (f32, f32),
    pub room_gain: (f32, f32),
    /// Whether there is a room, or still its echo.
    pub has_reflections: bool,
}

impl Step<'_> {
    /// What a `source` must add to its input for its pair's centre. It is empty if there is nothing.
    #[inline(always)]
    pub fn correction(&self, source: usize) -> &[f32] {
        let whole = self.centres.map_or(&[][..], |centres| centres.correction(source));
        whole.get(self.offset..self.offset + self.len).unwrap_or_default()
    }
}

/// The sum of what sources send somewhere, over a stretch.
pub(super) struct Bus {
    samples: Aligned,
    /// The rest of `samples` is zero.
    used: usize,
}

impl Bus {
    pub fn new(longest_stretch: usize) -> Self {
        Self { samples: Aligned::zeroed(longest_stretch), used: 0 }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, offset: usize, samples: &[f32], gains: (f32, f32)) {
        add_faded(simd, &mut self.samples[offset..], samples, gains);
        self.used = self.used.max(offset + samples.len());
    }

    pub fn add_bus(&mut self, other: &Self) {
        self.samples
            .iter_mut()
            .zip(&other.samples[..other.used])
            .for_each(|(sum, sample)| *sum += sample);
        self.used = self.used.max(other.used);
    }

    /// `None` if nothing was sent.
    pub fn samples(&self) -> Option<&[f32]> {
        (self.used > 0).then_some(&self.samples)
    }

    pub fn clear(&mut self) {
        self.samples[..std::mem::take(&mut self.used)].fill(0.0);
    }
}

/// What a group's sources share.
pub(super) struct Workspace {
    pub air: AirFilter,
    pub reflections: Reflections,
    /// What goes to the late reverberation: its middle and its side.
    pub late: [Bus; 2],
    pub bass: Bus,
    /// What else goes past the engine: to the left ear, to the right, and to the LFE.
    pub direct: [Bus; 3],
    /// For the source in hand: the correction of its centre, under its gain.
    pub correction: Vec<f32>,
    pub scratch: Vec<f32>,
}

impl Workspace {
    pub fn buses(&mut self) -> impl Iterator<Item = &mut Bus> {
        self.late.iter_mut().chain([&mut self.bass]).chain(&mut self.direct)
    }
}
