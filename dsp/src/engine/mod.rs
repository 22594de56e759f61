//! Engines turn voices into two ears.
//!
//! The renderer does everything that engines would otherwise each repeat: it cleans and scales
//! the input, keeps its recent past, glides positions, notices silence and divides long blocks.
//! An engine sees short *steps*, in each of which a voice goes from one [`Pose`] to the next.

pub(crate) mod convolution;
pub(crate) mod delay;
pub(crate) mod parametric;

use crate::Direction;
use crate::names::named_choices;

/// The method that renders the sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineKind {
    /// The best engine for this machine and this many sources.
    #[default]
    Auto,
    /// Overlap-save convolution on the processor.
    Convolution,
    /// A [`Model`](crate::Model)'s second-order sections on the processor.
    Parametric,
}

named_choices!(
    EngineKind,
    "engine",
    Auto = "auto",
    Convolution = "convolution",
    Parametric = "parametric"
);

/// Everything that decides a voice's filters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub direction: Direction,
    /// The factor on both ear delays.
    pub head_size: f32,
}

/// One source during one step.
pub(crate) struct Voice {
    /// The latest input, ending with this step's. Every sample is zero or a normal number of
    /// moderate size.
    pub window: Box<[f32]>,
    /// The pose just before the step's first sample.
    pub from: Pose,
    /// The pose at its last sample.
    pub to: Pose,
    /// False once the input has been silent for the engine's whole tail.
    pub is_sounding: bool,
}

/// What an engine needs from the renderer. It does not change.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub longest_step: usize,
    /// The least length of each [`Voice::window`].
    pub window: usize,
    /// For how many samples after its last input a voice can be heard.
    pub tail: usize,
}

/// Implementations never allocate, free, lock, wait or panic in any of these methods.
pub(crate) trait Engine: Send {
    fn shape(&self) -> Shape;

    /// Writes the sum of the sounding `voices` to `ears`, whose length is that of the step: from
    /// one sample to [`Shape::longest_step`].
    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]);

    /// Forgets whatever it keeps of past input besides the voices' windows.
    fn reset(&mut self) {}
}
