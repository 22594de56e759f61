//! The public face: sources in, two ears out.

mod auto;
mod block;
mod centres;
mod colour;
mod controls;
mod engines;
mod feed;
mod fields;
mod group;
mod paces;
mod pool;
mod room;
mod settings;
mod source;
mod speakers;
mod step;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub use self::auto::EngineChoice;
use self::centres::Centres;
pub(crate) use self::centres::PairControls;
use self::colour::Colour;
pub(crate) use self::feed::{Inputs, sanitise};
pub(crate) use self::fields::FieldControls;
use self::fields::Fields;
use self::group::Group;
use self::paces::Paces;
use self::pool::Pool;
use self::room::RoomGlides;
pub use self::settings::Settings;
use crate::engine::tone::Tones;
use crate::engine::{EngineKind, Shape, delay};
use crate::headphones::Corrector;
use crate::simd::Level;
use crate::space::room::Late;
use crate::space::{Air, Block, BothEars, Crossover, Delay, Glide, HeadBass, Smoothed, distance};
use crate::{Device, DeviceMonitor, Error, Head, InstructionSet, Orientation};

/// Threads meet once for this many steps.
const STEPS_IN_A_STRETCH: usize = 16;

/// Plays any number of moving sources through a [`Head`].
///
/// Only making and dropping a renderer allocate or free. Every other method is safe on an audio
/// thread, and none of them panics: a source number out of range, or a setting that is not finite,
/// is ignored.
///
/// Changes take effect with the next block and glide, so none of them clicks. Those made before
/// the first block, or the first after a [`reset`](Self::reset), hold from its first sample. That
/// block may be empty, to set where a glide starts.
///
/// Directions, distances and the orientation may come less often than blocks, as from a mouse or a
/// tracker. The motion is then smoothed, which adds up to half an update interval and 8 ms of lag.
/// Setting a value again that has not changed has no effect.
pub struct Renderer {
    /// One for each thread. All but the last have `group_size` sources.
    groups: Vec<Group>,
    group_size: usize,
    /// The threads for all groups but the first, which is the caller's.
    pool: Option<Pool>,
    engine_kind: EngineKind,
    devices: Vec<Device>,
    monitor: Option<DeviceMonitor>,
    instruction_set: InstructionSet,
    level: Level,
    shape: Shape,
    paces: Paces,
    air: Arc<Air>,
    crossover: Crossover,
    /// The block in hand, or the last.
    clock: Block,
    sample_ms: f32,
    orientation: Smoothed<Orientation>,
    head_size: Glide<f32>,
    room: RoomGlides,
    late: Late,
    lfe: BothEars,
    direct_bass: BothEars,
    /// Raw mode has none, and no direct bass.
    head_bass: Option<Arc<HeadBass>>,
    tones: Option<Tones>,
    /// Whether any source has ever been one, and so whether the tail must allow for it.
    has_lfe: bool,
    /// Only a player's renderer has these two.
    fields: Option<Box<Fields>>,
    centres: Option<Box<Centres>>,
    colour: Colour,
    binaural: [Delay; 2],
    corrector: Option<Corrector>,
    has_started: bool,
    /// For how long the output can still be other than silent.
    samples_to_rest: usize,
    /// Of the Doppler delays that a player puts before the renderer: the longest in samples, and whether they hold sound.
    pub(crate) in_flight: (usize, bool),
}

impl Renderer {
    /// The distances that a source can have, in metres.
    pub const DISTANCES: RangeInclusive<f32> = distance::DISTANCES;
    /// The factors that [`Self::set_head_size`] takes.
    pub const HEAD_SIZES: RangeInclusive<f32> = delay::HEAD_SIZES;

    /// All sources start ahead, at 1 m and a gain of 1.
    pub fn new(head: &Head, settings: &Settings) -> Result<Self, Error> {
        Self::build(head, Settings { plays_source_tone: false, ..settings.clone() })
    }

    fn build(head: &Head, mut settings: Settings) -> Result<Self, Error> {
        if settings.engine == EngineKind::Auto && head.model().is_err() {
            settings.engine = EngineKind::Convolution;
        }
        let EngineChoice { engine: engine_kind, devices, .. } = settings.choose_engine(head)?;
        settings.devices = devices;

        let threads = if engine_kind.is_gpu() { 1 } else { settings.threads.max(1) };
        let group_size = settings.sources.div_ceil(threads).max(1);
        let sources_from = |first: usize| first..settings.sources.min(first + group_size);
        let build = |first| {
            engines::build(engine_kind, head, &settings, Group::voices(sources_from(first).len()))
        };
        let engines::Built { engine, devices, monitor } = build(0)?;
        let shape = engine.shape();
        let longest_stretch = STEPS_IN_A_STRETCH * shape.longest_step;
        let mut groups = vec![Group::new(sources_from(0), engine, head, longest_stretch)];
        for first in (group_size..settings.sources).step_by(group_size) {
            groups.push(Group::new(
                sources_from(first),
                build(first)?.engine,
                head,
                longest_stretch,
            ));
        }
        let head_bass = head.bass(engine_kind.needs_model());
        let pool = (groups.len() > 1).then(|| Pool::new(groups.len() - 1));
        Ok(Self {
            groups,
            group_size,
            pool: pool.transpose()?,
            engine_kind,
            devices,
            monitor,
            instruction_set: settings.instructions(),
            level: settings.instructions().level()?,
            shape,
            paces: Paces::new(head),
            air: Arc::clone(&head.air),
            crossover: Crossover::new(head.sample_rate()),
            clock: Block::default(),
            sample_ms: (1000.0 / head.sample_rate()) as f32,
            orientation: Smoothed::new(Orientation::default()),
            head_size: Glide::new(1.0),
            room: RoomGlides::new(),
            late: Late::new(head.sample_rate(), shape.latency),
            lfe: BothEars::lfe(head.sample_rate(), shape.latency),
            direct_bass: BothEars::plain(
                shape.latency + head_bass.as_ref().map_or(0, |bass| bass.delay_samples),
            ),
            head_bass,
            tones: head.tones(engine_kind.needs_model(), settings.plays_source_tone),
            has_lfe: false,
            fields: None,
            centres: None,
            colour: Colour::new(head.diffuse_colour(), longest_stretch),
            binaural: [0, 1].map(|_| Delay::new(shape.latency)),
            corrector: head
                .correction
                .as_ref()
                .map(|correction| Corrector::new(correction, longest_stretch)),
            has_started: false,
            samples_to_rest: 0,
            in_flight: (0, false),
        })
    }

    /// One that also plays sound fields, and the controls that only a scene's sources have.
    pub(crate) fn for_player(head: &Head, settings: &Settings) -> Result<Self, Error> {
        let renderer = Self::build(head, settings.clone())?;
        let fields =
            Fields::new(head, settings.highest_field_order, settings.sources, renderer.shape);
        let loss = (settings.plays_centre && settings.sources > 1).then(|| {
            head.pair_loss(renderer.engine_kind.needs_model(), settings.plays_source_tone)
        });
        let longest_stretch = STEPS_IN_A_STRETCH * renderer.shape.longest_step;
        let centres = loss
            .flatten()
            .map(|loss| Centres::new(loss, head.tone_share(), settings.sources, longest_stretch));
        Ok(Self { fields: fields.map(Box::new), centres: centres.map(Box::new), ..renderer })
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
    /// It depends on the settings, and most on the room.
    pub fn tail_samples(&self) -> usize {
        let has_room = self.room.gain.target() != 0.0 || self.late.is_sounding();
        let room =
            self.late.tail(self.room.target()).max(self.groups[0].workspace.reflections.tail());
        let is_far = |source: &source::Source| {
            source.motion.given_octaves.sent != 0.0 || source.motion.given_octaves.is_smoothing()
        };
        let sources = self.groups.iter().flat_map(|group| &group.sources);
        let (any_far, filters) = sources.fold((false, 0), |(any_far, filters), source| {
            let own = source.bass_split.tail() + source.tone_tail(self.tones.as_ref());
            (any_far || is_far(source), own.max(filters))
        });
        let parts =
            [(has_room, room), (self.has_lfe, self.lfe.tail), (any_far, 2 * self.air.taps())];
        let longest = parts.into_iter().map(|(is_used, tail)| if is_used { tail } else { 0 }).max();
        let is_heard =
            |corrector: &&Corrector| corrector.amount.target() != 0.0 || corrector.is_sounding();
        let correction =
            self.corrector.as_ref().filter(is_heard).map_or(0, |corrector| corrector.tail);
        let fields = self.fields.as_ref().map_or(0, |fields| fields.tail());
        (self.shape.tail + self.shape.ring).max(fields)
            + filters
            + self.centres.as_ref().map_or(0, |centres| centres.tail())
            + longest.unwrap_or(0)
            + self.colour.tail()
            + correction
            + self.in_flight.0
    }

    /// Whether all past input has been heard to its end.
    pub fn is_at_rest(&self) -> bool {
        self.samples_to_rest == 0
            && !self.in_flight.1
            && !self.corrector.as_ref().is_some_and(Corrector::is_sounding)
    }

    /// Forgets all past input. Positions and other settings stay.
    pub fn reset(&mut self) {
        self.groups.iter_mut().for_each(Group::reset);
        self.late.reset();
        self.lfe.reset();
        self.direct_bass.reset();
        self.fields.iter_mut().for_each(|fields| fields.reset());
        self.colour.reset();
        self.corrector.iter_mut().for_each(Corrector::reset);
        self.binaural.iter_mut().for_each(Delay::reset);
        self.has_started = false;
        self.samples_to_rest = 0;
        self.in_flight.1 = false;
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
