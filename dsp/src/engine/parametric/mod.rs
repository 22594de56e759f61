//! Parametric models on the CPU: an ear delay, then second-order sections in SIMD lanes.
//!
//! Each lane keeps its own sum over all sources, so lanes are added up once a sample and not once
//! a source. What all sections share is also applied once, to the mix: in the parallel form, the
//! numerator `1 - z⁻²` of the band-passes and `(1 + z⁻¹)²` of the low-pass.

mod chain;
mod design;
mod ear_delay;
mod mixdown;
mod sections;
mod side_by_side;

use std::sync::Arc;

pub(crate) use self::design::Design;
use self::ear_delay::DelayLine;
#[cfg(feature = "opencl")]
pub(crate) use self::ear_delay::WholeFilters;
use self::mixdown::Mixdown;
pub(crate) use self::sections::State;
use self::side_by_side::Pass;
use super::{Engine, FilterTracker, Role, Shape, Voice, VoiceUpdate, delay};
use crate::model::Tuned;
use crate::simd::{Level, Simd, add_faded, dispatch, filled, prefetch};
use crate::{Error, Form, InstructionSet};

/// Filters are designed in batches, so that their memory loads overlap. A batch of this size fits in the cache.
const BATCH: usize = 8;

pub(crate) struct Parametric {
    level: Level,
    shape: Shape,
    model: Arc<Tuned>,
    /// The model's own form, or partial fractions for a chain that is expanded.
    form: Form,
    tracker: FilterTracker,
    /// One for each voice.
    filters: Vec<Filter>,
    /// For a source, and for its low-passed copy.
    delay_lines: [DelayLine; 2],
    mixdown: Mixdown,
}

#[derive(Clone, Default)]
struct Filter {
    /// The last two designs, so that a step need not copy its starting design.
    designs: [[Design; 2]; 2],
    newest: usize,
    state: [State; 2],
}

impl Filter {
    /// The designs at the start and the end of the step, for each ear.
    #[inline(always)]
    fn ends<'a>(
        designs: &'a [[Design; 2]; 2],
        newest: usize,
        update: &VoiceUpdate,
    ) -> [[&'a Design; 2]; 2] {
        let (from, to) = (&designs[newest ^ usize::from(update.to.is_some())], &designs[newest]);
        [[&from[0], &to[0]], [&from[1], &to[1]]]
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, update: &VoiceUpdate, model: &Tuned, form: Form) {
        if update.follows_silence {
            self.state = Default::default();
        }
        if let Some(from) = &update.from {
            Design::set_pair(simd, &mut self.designs[self.newest], model, form, from);
        }
        if let Some(to) = &update.to {
            self.newest ^= 1;
            Design::set_pair(simd, &mut self.designs[self.newest], model, form, to);
        }
    }
}

impl Parametric {
    pub fn new(
        model: &Arc<Tuned>,
        form: Form,
        voices: usize,
        longest_step: usize,
        instruction_set: InstructionSet,
    ) -> Result<Self, Error> {
        let longest_delay = delay::most_whole_samples(&model.ear_delays) + delay::KERNEL_TAPS;
        let delay_lines = [0, 1].map(|_| DelayLine::new(longest_step, longest_delay));
        Ok(Self {
            level: instruction_set.level()?,
            shape: Shape {
                longest_step,
                window: delay_lines[0].window(),
                tail: longest_delay + model.ring_samples(),
                ring: 0,
                latency: 0,
            },
            model: Arc::clone(model),
            form,
            tracker: FilterTracker::new(voices),
            filters: filled(Filter::default(), voices),
            delay_lines,
            mixdown: Mixdown::new(form, model.sections, longest_step),
        })
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, voices: &[Voice], ears: [&mut [f32]; 2]) {
        let len = ears[0].len();
        let (model, form) = (&*self.model, self.form);
        let updates = self.tracker.advance(voices, &model.grid, Some(&model.ear_delays));
        // A source has the same sections as its low-passed copy, and so one pass serves both.
        let is_copy = |source: &VoiceUpdate, copy: &VoiceUpdate| {
            copy.voice == source.voice + 1 && voices[copy.voice].role == Role::LowPassed
        };
        let (mut place, mut designed) = (0, 0);
        while let Some(update) = updates.get(place) {
            let copy = updates.get(place + 1).filter(|next| is_copy(update, next));
            place += 1 + usize::from(copy.is_some());
            if designed < place {
                for next in updates.iter().skip(designed + BATCH).take(BATCH) {
                    prefetch(std::slice::from_ref(&self.filters[next.voice]));
                }
                for update in updates.iter().skip(designed).take(BATCH) {
                    self.filters[update.voice].follow(simd, update, model, form);
                    prefetch(&voices[update.voice].window);
                }
                designed += BATCH;
            }
            let (own, later) = self.filters[update.voice..].split_at_mut(1);
            let (Filter { designs, newest, state }, [line, other_line]) =
                (&mut own[0], &mut self.delay_lines);
            let designs = Filter::ends(designs, *newest, update);
            let input = line.delay(simd, &voices[update.voice].window, designs, len);
            if let Some(copy) = copy {
                let other = &mut later[0];
                let designs = Filter::ends(&other.designs, other.newest, copy);
                let more = other_line.delay(simd, &voices[copy.voice].window, designs, len);
                for ear in 0..2 {
                    input[ear].iter_mut().zip(&*more[ear]).for_each(|(sum, more)| *sum += more);
                    state[ear].take_over(&mut other.state[ear]);
                }
            }
            let (direct, sums) = self.mixdown.sums(len);
            if form == Form::Chain {
                chain::run(simd, designs, model.sections, state, input, sums);
                continue;
            }
            for (ear, direct) in direct.into_iter().enumerate() {
                add_faded(simd, direct, input[ear], (designs[ear][0].level, designs[ear][1].level));
            }
            let pass = Pass { designs, state, input: [input[0], input[1]], sums };
            match (form, update.to.is_some()) {
                (Form::Parallel, false) => pass.run::<S, true, false>(simd),
                (Form::Parallel, true) => pass.run::<S, true, true>(simd),
                _ => pass.run::<S, false, true>(simd),
            }
        }
        self.mixdown.finish(simd, ears);
    }
}

impl Engine for Parametric {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn render(&mut self, voices: &[Voice], ears: [&mut [f32]; 2]) {
        dispatch!(self.level, simd => self.render_with(simd, voices, ears));
    }

    fn reset(&mut self) {
        self.resume(&[]);
    }

    fn resume(&mut self, states: &[(usize, [State; 2])]) {
        self.tracker.resume(states.iter().map(|&(voice, _)| voice));
        for &(voice, state) in states {
            self.filters[voice].state = state;
        }
        self.mixdown.resume(states.iter().map(|(_, state)| state));
    }
}
