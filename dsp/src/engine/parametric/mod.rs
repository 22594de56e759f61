//! Parametric models on the processor: an ear delay, then second-order sections in SIMD lanes.
//!
//! Each lane keeps its own sum over all sources, so lanes are added up once a sample and not once
//! a source. What all sections share is also applied once, to the mix: in the parallel form, the
//! numerator `1 - z⁻²` of the band-passes and `(1 + z⁻¹)²` of the low-pass.

mod design;
mod ear_delay;
mod mixdown;
#[cfg(test)]
mod reference;
mod sections;

use std::sync::Arc;

pub(crate) use self::design::Design;
use self::ear_delay::DelayLine;
use self::mixdown::Mixdown;
pub(crate) use self::sections::State;
use super::{Engine, Pose, Shape, Voice, delay};
use crate::model::Tuned;
use crate::simd::{Level, Simd, dispatch, prefetch};
use crate::{Error, Form, InstructionSet};

pub(crate) struct Parametric {
    level: Level,
    shape: Shape,
    model: Arc<Tuned>,
    /// The model's own, or the expansion of its chain.
    form: Form,
    /// One for each voice.
    filters: Vec<Filter>,
    delay_line: DelayLine,
    mixdown: Mixdown,
}

#[derive(Clone, Default)]
struct Filter {
    /// What `design` is for.
    pose: Option<Pose>,
    design: [Design; 2],
    /// `None` while the voice is silent.
    state: Option<[State; 2]>,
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
        let delay_line = DelayLine::new(longest_step, longest_delay);
        Ok(Self {
            level: instruction_set.level()?,
            shape: Shape {
                longest_step,
                window: delay_line.window(),
                tail: longest_delay + model.ring_samples(),
                latency: 0,
            },
            model: Arc::clone(model),
            form,
            filters: vec![Filter::default(); voices],
            delay_line,
            mixdown: Mixdown::new(form, model.sections, longest_step),
        })
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, voices: &[Voice], ears: [&mut [f32]; 2]) {
        let len = ears[0].len();
        let sounding = voices.iter().zip(&mut self.filters).filter_map(|(voice, filter)| {
            if !voice.is_sounding {
                filter.state = None;
            }
            voice.is_sounding.then_some((voice, filter))
        });
        let mut sounding = sounding.peekable();
        while let Some((voice, filter)) = sounding.next() {
            if let Some((voice, filter)) = sounding.peek() {
                prefetch(&voice.window);
                prefetch(std::slice::from_ref::<Filter>(filter));
            }
            if filter.pose != Some(voice.from) {
                filter.design = Design::pair(simd, &self.model, self.form, voice.from);
            }
            let from = filter.design;
            if voice.to != voice.from {
                filter.design = Design::pair(simd, &self.model, self.form, voice.to);
            }
            filter.pose = Some(voice.to);

            let (designs, state) = ([&from, &filter.design], filter.state.get_or_insert_default());
            let input = self.delay_line.delay(simd, &voice.window, designs, len);
            let (direct, lanes) = self.mixdown.sums(len);
            if self.form == Form::Chain {
                sections::chain(simd, designs, self.model.sections, state, input, lanes);
                continue;
            }
            sections::direct(designs, &input, direct);
            match (self.form == Form::Parallel, voice.to == voice.from) {
                (true, true) => {
                    sections::side_by_side::<S, true, false>(simd, designs, state, &input, lanes)
                }
                (true, false) => {
                    sections::side_by_side::<S, true, true>(simd, designs, state, &input, lanes)
                }
                (false, _) => {
                    sections::side_by_side::<S, false, true>(simd, designs, state, &input, lanes)
                }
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
        self.filters.iter_mut().for_each(|filter| filter.state = None);
        for &(voice, state) in states {
            self.filters[voice].state = Some(state);
        }
        self.mixdown.resume(states.iter().map(|(_, state)| state));
    }
}
