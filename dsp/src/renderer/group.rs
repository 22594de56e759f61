//! Some of a renderer's sources with an engine of their own: all that one thread does.

use std::ops::Range;

use super::centres::Centres;
use super::feed::Inputs;
use super::paces::Paces;
use super::source::Source;
use super::speakers::Speakers;
use super::step::{Bus, Step, Workspace};
use crate::engine::tone::Tones;
use crate::engine::{Engine, Role, Voice, even_parts};
use crate::simd::{Level, Simd, dispatch, filled, prefetch};
use crate::space::room::{Reflections, SPEAKERS, Walls};
use crate::space::{Air, AirFilter, Block, Crossover, HeadBass, Smoothed};
use crate::{Head, Orientation};

/// A stretch of a block, and what holds for all sources in it.
pub(super) struct Stretch<'a, 'input> {
    pub inputs: &'a Inputs<'input>,
    /// Samples of the block.
    pub range: Range<usize>,
    pub block: usize,
    pub paces: &'a Paces,
    pub level: Level,
    pub air: &'a Air,
    pub crossover: &'a Crossover,
    pub head_bass: Option<&'a HeadBass>,
    pub tones: Option<&'a Tones>,
    pub centres: Option<&'a Centres>,
    pub clock: Block,
    pub orientation: &'a Smoothed<Orientation>,
    pub walls: Walls,
    /// These two go in a straight line over the stretch.
    pub head_size: (f32, f32),
    pub room_gain: (f32, f32),
}

impl Stretch<'_, '_> {
    /// Where a line that goes over the stretch is at the two ends of a `step`.
    #[inline(always)]
    pub fn part(&self, (from, to): (f32, f32), step: &Range<usize>) -> (f32, f32) {
        let at = |sample: usize| {
            to + (from - to) * (self.range.end - sample) as f32 / self.range.len() as f32
        };
        (if step.start == self.range.start { from } else { at(step.start) }, at(step.end))
    }
}

pub(super) struct Group {
    /// The renderer's number for the first of `sources`.
    first_source: usize,
    pub sources: Vec<Source>,
    speakers: Speakers,
    /// What the engine sees: those of the speakers, then two for each source.
    voices: Vec<Voice>,
    engine: Box<dyn Engine>,
    pub workspace: Workspace,
    has_reflections: bool,
    /// The last stretch, and room for the longest.
    pub ears: [Vec<f32>; 2],
    /// Whether anything sounded in the last stretch.
    pub is_sounding: bool,
}

impl Group {
    /// How many voices an engine needs for this many `sources`.
    pub fn voices(sources: usize) -> usize {
        SPEAKERS + 2 * sources
    }

    pub fn new(
        sources: Range<usize>,
        engine: Box<dyn Engine>,
        head: &Head,
        longest_stretch: usize,
    ) -> Self {
        let shape = engine.shape();
        let bus = || Bus::new(longest_stretch);
        // The speakers start with the first source. Any shortcut would make their sound depend on which that was.
        let roles = [Role::Exact; SPEAKERS].into_iter();
        let roles = roles.chain(sources.clone().flat_map(|_| [Role::Source, Role::LowPassed]));
        Self {
            first_source: sources.start,
            sources: sources.clone().map(|_| Source::new(head.air.taps())).collect(),
            speakers: Speakers::new(),
            voices: roles.map(|role| Voice { role, ..Voice::silent(shape) }).collect(),
            engine,
            workspace: Workspace {
                air: AirFilter::new(&head.air, shape.longest_step),
                reflections: Reflections::new(
                    sources.len(),
                    head.sample_rate(),
                    shape.longest_step,
                ),
                late: [bus(), bus()],
                bass: bus(),
                direct: [bus(), bus(), bus()],
                correction: filled(0.0, shape.longest_step),
                scratch: filled(0.0, shape.longest_step),
            },
            has_reflections: false,
            ears: [0, 1].map(|_| filled(0.0, longest_stretch)),
            is_sounding: false,
        }
    }

    pub fn finish_glides(&mut self, orientation: Orientation) {
        for source in &mut self.sources {
            source.end_jump();
            source.arrive(orientation);
            source.gain.finish();
            source.motion.given_direction.forget();
            source.motion.given_octaves.forget();
        }
    }

    pub fn reset(&mut self) {
        self.voices.iter_mut().for_each(Voice::silence);
        for (number, source) in self.sources.iter_mut().enumerate() {
            self.workspace.reflections.forget(number, &mut source.room_send.trace);
        }
        self.speakers.reset();
        self.engine.reset();
    }

    /// Renders `stretch` into [`Self::ears`] and the buses of [`Self::workspace`].
    pub fn render(&mut self, stretch: &Stretch) {
        let (shape, &Stretch { paces, air, orientation: head, walls, .. }) =
            (self.engine.shape(), stretch);
        self.is_sounding = false;
        self.workspace.buses().for_each(Bus::clear);
        for range in even_parts(stretch.range.clone(), shape.longest_step) {
            let (len, offset) = (range.len(), range.start - stretch.range.start);
            let progress = range.end as f32 / stretch.block as f32;
            let orientation = head.at(&stretch.clock, progress);
            let step = Step {
                len,
                offset,
                starts_block: range.start == 0,
                to_block_end: stretch.block - range.start,
                tail: shape.tail + air.taps(),
                paces,
                air,
                crossover: stretch.crossover,
                head_bass: stretch.head_bass,
                tones: stretch.tones,
                centres: stretch.centres,
                clock: &stretch.clock,
                progress,
                orientation,
                head_target: if head.is_smoothing() { orientation } else { head.sent },
                is_head_smoothed: head.is_smoothing(),
                walls,
                head_size: stretch.part(stretch.head_size, &range),
                room_gain: stretch.part(stretch.room_gain, &range),
                has_reflections: self.has_reflections || stretch.room_gain != (0.0, 0.0),
            };
            let input =
                |source: usize| (stretch.inputs)(source).get(range.start..).unwrap_or_default();
            dispatch!(stretch.level, simd => self.advance(simd, &step, &input));
            self.is_sounding |=
                self.has_reflections || self.voices.iter().any(|voice| voice.is_sounding);
            self.engine
                .render(&self.voices, self.ears.each_mut().map(|ear| &mut ear[offset..][..len]));
            self.is_sounding |= self.engine.is_ringing();
        }
    }

    #[inline(always)]
    fn advance<'a, S: Simd>(&mut self, simd: S, step: &Step, input: &impl Fn(usize) -> &'a [f32]) {
        let (speaker_voices, source_voices) = self.voices.split_at_mut(SPEAKERS);
        let mut sources =
            self.sources.iter_mut().zip(source_voices.as_chunks_mut().0).enumerate().peekable();
        while let Some((number, (source, voices))) = sources.next() {
            if let Some((next, (_, [voice, _]))) = sources.peek()
                && voice.is_sounding
            {
                let input = input(self.first_source + next);
                prefetch(&input[..input.len().min(step.len)]);
                prefetch(&voice.window);
                if step.has_reflections {
                    self.workspace.reflections.prefetch(*next, step.len);
                }
            }
            source.advance(
                simd,
                number,
                step,
                (input(self.first_source + number), step.correction(self.first_source + number)),
                voices,
                &mut self.workspace,
            );
        }

        let reflections = &mut self.workspace.reflections;
        self.has_reflections = reflections.is_sounding();
        self.speakers.advance(simd, step, reflections, speaker_voices);
        reflections.advance(step.len);
    }
}
