//! Engines turn voices into two ears.
//!
//! The renderer does everything that engines would otherwise each repeat: it cleans and scales
//! the input, keeps recent input samples, glides positions, notices silence and divides long blocks.
//! An engine sees short *steps*, in each of which a voice goes from one [`FilterSpec`] to the next.

pub(crate) mod convolution;
pub(crate) mod delay;
mod devices;
mod filter_spec;
mod filter_tracker;
#[cfg(feature = "opencl")]
pub(crate) mod gpu;
pub(crate) mod loudspeakers;
mod monitor;
pub(crate) mod parametric;
pub(crate) mod partitioned;
pub(crate) mod tone;

use std::ops::Range;

pub use self::devices::Device;
pub(crate) use self::filter_spec::{EarBlend, FilterSpec};
use self::filter_tracker::{FilterTracker, VoiceUpdate};
pub use self::monitor::{DeviceMonitor, DeviceState};
use self::parametric::State;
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
    /// Overlap-save convolution on the CPU.
    Convolution,
    /// A [`Model`](crate::Model)'s second-order sections on the CPU.
    Parametric,
    /// Overlap-save convolution on one or more OpenCL devices.
    ConvolutionGpu,
    /// A model's sections on an OpenCL device. A chain is expanded into partial fractions.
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
    /// Whether the engine plays a [`Model`](crate::Model), which the [`Head`](crate::Head) must then have.
    pub fn needs_model(self) -> bool {
        matches!(self, Self::Parametric | Self::ParametricGpu)
    }

    /// The engine that makes the same sound on the CPU. A CPU engine returns itself.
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

/// Which shortcuts an engine may take with a voice.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Role {
    /// No shortcut: the filters depend only on the voice's own [`FilterSpec`]s in this step.
    #[default]
    Exact,
    /// A source, whose steady motion an engine may predict.
    Source,
    /// The low-passed near-field copy of the preceding voice. The two voices differ only in gains.
    LowPassed,
}

/// One source during one step.
pub(crate) struct Voice {
    /// The latest input, ending with this step's. Every sample is zero or a normal number of
    /// moderate size.
    pub window: Aligned,
    /// The filters just before the step's first sample.
    pub from: FilterSpec,
    /// The filters at the step's last sample.
    pub to: FilterSpec,
    /// The source's tone, at the same two times.
    pub tones: (f32, f32),
    /// False once the input has been silent for the engine's whole tail.
    pub is_sounding: bool,
    pub role: Role,
}

impl Voice {
    pub fn silent(shape: Shape) -> Self {
        let spec = FilterSpec::far(Direction::default(), 1.0);
        let window = Aligned::zeroed(shape.window);
        Self {
            window,
            from: spec,
            to: spec,
            tones: (1.0, 1.0),
            is_sounding: false,
            role: Role::Exact,
        }
    }

    /// The end of the window, where a step of `len` goes.
    #[inline(always)]
    pub fn newest(&mut self, len: usize) -> &mut [f32] {
        let start = self.window.len() - len;
        &mut self.window[start..]
    }

    /// Fills the window with the latest input of `other`, whose window is at least as long.
    pub fn copy_window(&mut self, other: &Self) {
        let start = other.window.len() - self.window.len();
        self.window.copy_from_slice(&other.window[start..]);
    }

    pub fn silence(&mut self) {
        if self.is_sounding {
            self.window.fill(0.0);
            self.is_sounding = false;
        }
    }
}

/// The lengths that an engine needs the renderer to know, fixed for the engine's life.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub longest_step: usize,
    /// The least length of each [`Voice::window`].
    pub window: usize,
    /// For how many samples a voice is audible after the voice's last input.
    pub tail: usize,
    /// For how many samples after `tail` the engine's own state is still audible.
    pub ring: usize,
    /// In samples.
    pub latency: usize,
}

/// Implementations never allocate, free, lock, wait or panic in any of these methods.
pub(crate) trait Engine: Send {
    fn shape(&self) -> Shape;

    /// Writes the sum of the sounding `voices` to `ears`, whose length is that of the step: from
    /// one sample to [`Shape::longest_step`].
    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]);

    /// Whether the engine still plays the tail of voices that have ended.
    fn is_ringing(&self) -> bool {
        false
    }

    /// Clears the engine's own state. The renderer clears the voices' windows.
    fn reset(&mut self) {}

    /// Takes over from a GPU that played the last step, given each sounding voice's filter states.
    fn resume(&mut self, _states: &[(usize, [State; 2])]) {}
}

/// Splits `whole` into the fewest parts of at most `longest`, all of nearly equal length.
pub(crate) fn even_parts(
    whole: Range<usize>,
    longest: usize,
) -> impl Iterator<Item = Range<usize>> {
    let parts = whole.len().div_ceil(longest);
    let edge = move |part: usize| whole.start + whole.len() * part / parts;
    (0..parts).map(move |part| edge(part)..edge(part + 1))
}
