//! The public face: sources in, two ears out.

mod auto;
mod colour;
mod group;
mod settings;
mod source;

use std::fmt;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

pub use self::auto::EngineChoice;
use self::colour::Colour;
use self::group::{Group, Inputs, Stretch, even_parts};
pub use self::settings::Settings;
use self::source::{Paces, Source};
use crate::engine::delay::HEAD_SIZES;
use crate::engine::{EngineKind, Shape, build};
use crate::simd::Level;
use crate::{Device, DeviceMonitor, Direction, Error, Head, InstructionSet};

/// Threads meet once for this many steps.
const STEPS_IN_A_STRETCH: usize = 16;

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
    /// One for each thread. All but the last have `group_size` sources.
    groups: Vec<Group>,
    group_size: usize,
    /// The threads for all groups but the first, which is the caller's.
    helpers: Option<ThreadPool>,
    engine_kind: EngineKind,
    devices: Vec<Device>,
    monitor: Option<DeviceMonitor>,
    instruction_set: InstructionSet,
    level: Level,
    shape: Shape,
    paces: Paces,
    colour: Colour,
    has_started: bool,
    /// For how long the output can still be other than silent.
    samples_to_rest: usize,
}

impl Renderer {
    /// All sources start ahead, at a gain of 1.
    pub fn new(head: &Head, settings: &Settings) -> Result<Self, Error> {
        let mut settings = settings.clone();
        if settings.engine == EngineKind::Auto && head.model().is_err() {
            settings.engine = EngineKind::Convolution;
        }
        let EngineChoice { engine: engine_kind, devices, .. } = settings.choose_engine(head)?;
        settings.devices = devices;

        let threads = if engine_kind.is_gpu() { 1 } else { settings.threads.max(1) };
        let group_size = settings.sources.div_ceil(threads).max(1);
        let sources_from = |first: usize| first..settings.sources.min(first + group_size);
        let build = |first| build::engine(engine_kind, head, &settings, sources_from(first).len());
        let build::Built { engine, devices, monitor } = build(0)?;
        let shape = engine.shape();
        let longest_stretch = STEPS_IN_A_STRETCH * shape.longest_step;
        let mut groups = vec![Group::new(sources_from(0), engine, longest_stretch)];
        for first in (group_size..settings.sources).step_by(group_size) {
            groups.push(Group::new(sources_from(first), build(first)?.engine, longest_stretch));
        }
        let helpers = (groups.len() > 1)
            .then(|| ThreadPoolBuilder::new().num_threads(groups.len() - 1).build());
        Ok(Self {
            groups,
            group_size,
            helpers: helpers.transpose().map_err(std::io::Error::other)?,
            engine_kind,
            devices,
            monitor,
            instruction_set: settings.instructions(),
            level: settings.instructions().level()?,
            shape,
            paces: Paces::new(head),
            colour: Colour::new(head.diffuse_colour(), longest_stretch),
            has_started: false,
            samples_to_rest: 0,
        })
    }

    /// The devices that a GPU engine runs on.
    pub fn devices(&self) -> &[Device] {
        &self.devices
    }

    /// How a GPU engine is doing. Clone it to watch from another thread.
    pub fn device_monitor(&self) -> Option<&DeviceMonitor> {
        self.monitor.as_ref()
    }

    /// By how many samples everything is heard late: 0 on the processor, and two blocks on a GPU.
    pub fn latency_samples(&self) -> usize {
        self.shape.latency
    }

    /// The engine that plays. It is never [`EngineKind::Auto`].
    pub fn engine(&self) -> EngineKind {
        self.engine_kind
    }

    /// The vector instructions in use.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }

    /// For how many samples sound goes on after the input has stopped, at most, besides the latency.
    pub fn tail_samples(&self) -> usize {
        self.shape.tail + self.colour.tail()
    }

    /// Whether all past input has been heard to its end.
    pub fn is_at_rest(&self) -> bool {
        self.samples_to_rest == 0
    }

    /// Sends a source to `direction` along the shortest arc.
    pub fn set_direction(&mut self, source: usize, direction: Direction) {
        if let Some(source) = self.source(source).filter(|_| direction.is_finite()) {
            source.direction.set_target(direction);
        }
    }

    /// Sets a source's gain as a factor.
    pub fn set_gain(&mut self, source: usize, gain: f32) {
        if let Some(source) = self.source(source).filter(|_| gain.is_finite()) {
            let size = if gain.abs() < SMALLEST_GAIN { 0.0 } else { gain.abs().min(LARGEST_GAIN) };
            source.gain.set_target(size.copysign(gain));
        }
    }

    /// Scales the delay between the ears by a factor from 0.7 to 1.3. The default is 1.
    pub fn set_head_size(&mut self, factor: f32) {
        if factor.is_finite() {
            let factor = factor.clamp(*HEAD_SIZES.start(), *HEAD_SIZES.end());
            self.groups.iter_mut().for_each(|group| group.head_size.set_target(factor));
        }
    }

    /// With equalisation off, the colour that all directions share is heard as it was measured. It
    /// is on by default.
    pub fn set_diffuse_field_eq(&mut self, is_on: bool) {
        self.colour.set_heard(!is_on);
    }

    /// Forgets all past input. Positions and other settings stay.
    pub fn reset(&mut self) {
        self.groups.iter_mut().for_each(Group::reset);
        self.colour.reset();
        self.has_started = false;
        self.samples_to_rest = 0;
    }

    /// Renders a block of any length, overwriting `left` and `right`. If they differ in length, the
    /// shorter sets the block.
    ///
    /// `inputs` has a channel for each source. Samples and channels that are missing count as
    /// silence, and so do samples that are not finite.
    pub fn process(
        &mut self,
        inputs: &[impl AsRef<[f32]> + Sync],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        self.process_block(&|source| inputs.get(source).map_or(&[], AsRef::as_ref), left, right);
    }

    fn source(&mut self, number: usize) -> Option<&mut Source> {
        self.groups.get_mut(number / self.group_size)?.sources.get_mut(number % self.group_size)
    }

    /// Not generic, so that the kernels are compiled here and not again in every caller.
    fn process_block<'a>(&mut self, inputs: &'a Inputs<'a>, left: &mut [f32], right: &mut [f32]) {
        let block = left.len().min(right.len());
        if !self.has_started {
            self.groups.iter_mut().for_each(Group::finish_glides);
            self.colour.finish_glide();
            self.has_started = true;
        }
        for range in even_parts(0..block, STEPS_IN_A_STRETCH * self.shape.longest_step) {
            let mut ears = [&mut left[range.clone()], &mut right[range.clone()]];
            let (len, to_block_end) = (range.len(), block - range.start);
            let stretch = &Stretch { inputs, range, block, paces: &self.paces, level: self.level };
            let Some((own, others)) = self.groups.split_first_mut() else { return };
            match &self.helpers {
                None => own.render(stretch),
                Some(helpers) => helpers.in_place_scope(|scope| {
                    others.iter_mut().for_each(|group| scope.spawn(|_| group.render(stretch)));
                    own.render(stretch);
                }),
            }
            for (side, ear) in ears.iter_mut().enumerate() {
                ear.copy_from_slice(&own.ears[side][..len]);
                for group in &*others {
                    ear.iter_mut().zip(&group.ears[side]).for_each(|(sum, sample)| *sum += sample);
                }
            }
            self.colour.process(self.level, ears, to_block_end, self.paces.gain);
            self.samples_to_rest = match self.groups.iter().any(|group| group.is_sounding) {
                true => 1 + self.tail_samples() - self.shape.tail + self.shape.latency,
                false => self.samples_to_rest.saturating_sub(len),
            };
        }
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Renderer")
            .field("engine", &self.engine_kind)
            .field("threads", &self.groups.len())
            .finish_non_exhaustive()
    }
}
