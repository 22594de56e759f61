//! Engines turn voices into two ears.
//!
//! The renderer does everything that engines would otherwise each repeat: it cleans and scales
//! the input, keeps its recent past, glides positions, notices silence and divides long blocks.
//! An engine sees short *steps*, in each of which a voice goes from one [`Pose`] to the next.

pub(crate) mod convolution;
pub(crate) mod delay;
mod devices;
#[cfg(feature = "opencl")]
pub(crate) mod gpu;
pub(crate) mod loudspeakers;
mod monitor;
pub(crate) mod parametric;
pub(crate) mod partitioned;
mod pose;
mod pose_tracker;
pub(crate) mod tone;

use std::ops::Range;

pub use self::devices::Device;
pub use self::monitor::{DeviceMonitor, DeviceState};
use self::parametric::State;
pub(crate) use self::pose::{EarBlend, Pose};
use self::pose_tracker::{PoseTracker, VoiceUpdate};
use crate::Direction;
use crate::names::named_choices;
use crate::simd::Aligned;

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
    /// Overlap-save convolution on one or more OpenCL devices.
    ConvolutionGpu,
    /// A model's sections on an OpenCL device. A chain plays as its partial fractions.
    ParametricGpu,
}

named_choices!(
    EngineKind,
    "engine",
    Auto = "auto",
    Convolution = "convolution",
    Parametric = "parametric",
    ConvolutionGpu = "convolution-gpu",
    ParametricGpu = "parametric-gpu"
);

impl EngineKind {
    /// Whether it plays a [`Model`](crate::Model), which the [`Head`](crate::Head) must then have.
    pub fn needs_model(self) -> bool {
        matches!(self, Self::Parametric | Self::ParametricGpu)
    }

    /// The engine that makes the same sound on the processor: itself, unless it is a GPU engine.
    pub fn on_processor(self) -> Self {
        match self {
            Self::ConvolutionGpu => Self::Convolution,
            Self::ParametricGpu => Self::Parametric,
            other => other,
        }
    }

    pub(crate) fn is_gpu(self) -> bool {
        self != self.on_processor()
    }
}

/// What a voice is, where that lets an engine save work.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Role {
    /// Its filters follow its poses exactly, and owe nothing to any other voice or any earlier step.
    #[default]
    Exact,
    Source,
    /// The near field's copy of the voice before it. Their poses differ only in gains.
    LowPassed,
}

/// One source during one step.
pub(crate) struct Voice {
    /// The latest input, ending with this step's. Every sample is zero or a normal number of
    /// moderate size.
    pub window: Aligned,
    /// The pose just before the step's first sample.
    pub from: Pose,
    /// The pose at its last sample.
    pub to: Pose,
    /// False once the input has been silent for the engine's whole tail.
    pub is_sounding: bool,
    pub role: Role,
}

impl Voice {
    pub fn silent(shape: Shape) -> Self {
        let pose = Pose::far(Direction::default(), 1.0);
        let window = Aligned::zeroed(shape.window);
        Self { window, from: pose, to: pose, is_sounding: false, role: Role::Exact }
    }

    /// The end of the window, where a step of `len` goes.
    #[inline(always)]
    pub fn newest(&mut self, len: usize) -> &mut [f32] {
        let start = self.window.len() - len;
        &mut self.window[start..]
    }

    pub fn silence(&mut self) {
        if self.is_sounding {
            self.window.fill(0.0);
            self.is_sounding = false;
        }
    }
}

/// What an engine needs from the renderer. It does not change.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub longest_step: usize,
    /// The least length of each [`Voice::window`].
    pub window: usize,
    /// For how many samples after its last input a voice can be heard.
    pub tail: usize,
    /// For how many more the engine itself can ring on.
    pub ring: usize,
    /// By how many samples everything is heard late.
    pub latency: usize,
}

/// Implementations never allocate, free, lock, wait or panic in any of these methods.
pub(crate) trait Engine: Send {
    fn shape(&self) -> Shape;

    /// Writes the sum of the sounding `voices` to `ears`, whose length is that of the step: from
    /// one sample to [`Shape::longest_step`].
    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]);

    /// Whether it still sounds of voices that have ended.
    fn is_ringing(&self) -> bool {
        false
    }

    /// Forgets whatever it keeps of past input besides the voices' windows.
    fn reset(&mut self) {}

    /// Carries on from a device that has played the last step, leaving these voices in these states.
    fn resume(&mut self, _states: &[(usize, [State; 2])]) {}
}

/// `whole` in as few parts of at most `longest` as can be, all about as long.
pub(crate) fn even_parts(
    whole: Range<usize>,
    longest: usize,
) -> impl Iterator<Item = Range<usize>> {
    let parts = whole.len().div_ceil(longest);
    let edge = move |part: usize| whole.start + whole.len() * part / parts;
    (0..parts).map(move |part| edge(part)..edge(part + 1))
}
