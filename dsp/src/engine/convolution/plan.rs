//! Plans each sounding voice's filters for a step, with as few blends of spectra as possible.
//!
//! A blend is expensive, and short steps would need many. So for a voice in steady motion, one blend is made
//! for the position predicted some steps ahead, and the filters are interpolated linearly towards that blend.
//! Prediction adds no lag: a voice that leaves the predicted course gets a blend for its true position at once.

use std::array::from_fn;

use crate::Direction;
use crate::engine::{EarBlend, FilterSpec, Role, Voice};
use crate::hrtf::Filters;
use crate::simd::filled;

const MOST_STEPS: usize = 8;
/// How far a voice may be off its course: in degrees, and as a share of its gain. Both are below -65 dB at 4 kHz.
const TOLERANCE: (f32, f32) = (0.005, 1e-4);
/// The longest course, in the same units. Faster motion is cleaner with a blend for each step.
const LONGEST_COURSE: (f32, f32) = (2.0, 0.05);

/// Each ear's azimuth and elevation, then the gains.
type Point = [f32; 6];

/// What happens to a voice's filters over a step.
#[derive(Clone, Copy, Default)]
pub(super) enum Change {
    #[default]
    None,
    To([EarBlend; 2]),
    /// To the preceding voice's filters, multiplied by these gains.
    Scaled([f32; 2]),
    /// The first of this many equal steps towards these blends.
    Towards([EarBlend; 2], f32),
    /// A further step of the course that `Towards` began.
    Onwards,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    pub voice: usize,
    /// The blends for the start of the step, or `None` if the voice's current filters still apply.
    pub from: Option<[EarBlend; 2]>,
    pub change: Change,
}

pub(super) struct Planner {
    /// The most samples that a course may take.
    longest_fade: usize,
    last_len: usize,
    courses: Vec<Course>,
    plans: Vec<Plan>,
}

/// One voice after its last step.
#[derive(Clone, Default)]
struct Course {
    spec: Option<FilterSpec>,
    /// How far the voice moved in that step, if known.
    motion: Option<Point>,
    /// The point that the filters have reached on a predicted course, if there is a course.
    reached: Option<Point>,
    stride: Point,
    steps_left: usize,
}

impl Planner {
    pub fn new(voices: usize, longest_fade: usize) -> Self {
        let (courses, plans) = (filled(Course::default(), voices), filled(Plan::default(), voices));
        Self { longest_fade, last_len: 0, courses, plans }
    }

    pub fn reset(&mut self) {
        self.courses.iter_mut().for_each(Course::stop);
    }

    /// Plans a step of `len` samples. All lookups run in this one loop, so that their memory loads overlap.
    #[inline(always)]
    pub fn plan(&mut self, voices: &[Voice], len: usize, filters: &Filters) -> &[Plan] {
        let is_even = std::mem::replace(&mut self.last_len, len) == len;
        let steps = if is_even { (self.longest_fade / len).min(MOST_STEPS) } else { 0 };
        let (grid, delays) = (&filters.grid, filters.ear_delays.as_deref());
        let mut count = 0;
        for (number, (voice, course)) in voices.iter().zip(&mut self.courses).enumerate() {
            if !voice.is_sounding {
                course.stop();
                continue;
            }
            let (before, plan) = self.plans.split_at_mut(count);
            let (plan, source) = (&mut plan[0], before.last().filter(|it| it.voice + 1 == number));
            (plan.voice, plan.from, count) = (number, None, count + 1);
            if course.spec.replace(voice.to) != Some(voice.from) {
                (course.motion, course.reached) = (None, None);
                plan.from = Some(voice.from.look_up(grid, delays));
            }
            let moves = voice.to != voice.from;
            plan.change = match (voice.role, source) {
                (Role::LowPassed, Some(source))
                    if moves || !matches!(source.change, Change::None) =>
                {
                    let gains = voices[source.voice].to.gains;
                    Change::Scaled(from_fn(|ear| voice.to.gains[ear] / gains[ear]))
                }
                (Role::Source, _) if moves && steps > 1 && course.holds(voice) => Change::Onwards,
                (Role::Source, _) if moves && steps > 1 => match course.predict(voice, steps) {
                    Some(spec) => Change::Towards(spec.look_up(grid, delays), steps as f32),
                    None => Change::To(voice.to.look_up(grid, delays)),
                },
                _ => {
                    course.motion = None;
                    match course.reached.take().is_some() || moves {
                        true => Change::To(voice.to.look_up(grid, delays)),
                        false => Change::None,
                    }
                }
            };
        }
        &self.plans[..count]
    }
}

impl Course {
    #[inline(always)]
    fn stop(&mut self) {
        self.motion = None;
        if self.reached.take().is_some() {
            self.spec = None;
        }
    }

    /// Takes the next step of the course, and returns true, if the `voice` is still on course.
    #[inline(always)]
    fn holds(&mut self, voice: &Voice) -> bool {
        let Some(reached) = self.reached.as_mut().filter(|_| self.steps_left > 0) else {
            return false;
        };
        let (from, to) = (point(voice.from), point(voice.to));
        let next = from_fn(|i| reached[i] + self.stride[i]);
        let holds = voice.from.head_size == voice.to.head_size
            && is_within(from_fn(|i| next[i] - to[i]), TOLERANCE, to);
        if holds {
            (*reached, self.steps_left) = (next, self.steps_left - 1);
            self.motion = Some(from_fn(|i| to[i] - from[i]));
        }
        holds
    }

    /// Sets a course of `steps` and returns the course's end, if the `voice` moves steadily and slowly enough.
    #[inline(always)]
    fn predict(&mut self, voice: &Voice, steps: usize) -> Option<FilterSpec> {
        let (from, to, count) = (point(voice.from), point(voice.to), steps as f32);
        let (motion, start) = (from_fn(|i| to[i] - from[i]), self.reached.take().unwrap_or(from));
        let before = self.motion.replace(motion)?;
        let end: Point = from_fn(|i| from[i] + count * motion[i]);
        let bend = from_fn(|i| (motion[i] - before[i]) * count * count / 2.0);
        let is_steady = voice.from.head_size == voice.to.head_size
            && is_within(bend, TOLERANCE, to)
            && is_within(from_fn(|i| count * motion[i]), LONGEST_COURSE, to)
            && end[1].abs().max(end[3].abs()) <= 90.0;
        if !is_steady {
            return None;
        }
        self.stride = from_fn(|i| (end[i] - start[i]) / count);
        (self.reached, self.steps_left) = (Some(from_fn(|i| start[i] + self.stride[i])), steps - 1);
        let directions = [Direction::new(end[0], end[1]), Direction::new(end[2], end[3])];
        Some(FilterSpec { directions, gains: [end[4], end[5]], ..voice.to })
    }
}

#[inline(always)]
fn point(FilterSpec { directions: [left, right], gains, .. }: FilterSpec) -> Point {
    [left.azimuth(), left.elevation(), right.azimuth(), right.elevation(), gains[0], gains[1]]
}

/// Whether a `difference` near `place` is at most `degrees` in each angle, and `share` of each gain.
#[inline(always)]
fn is_within(difference: Point, (degrees, share): (f32, f32), place: Point) -> bool {
    let limits = [degrees, degrees, degrees, degrees, share * place[4], share * place[5]];
    difference.iter().zip(limits).fold(true, |all, (part, limit)| all & (part.abs() <= limit))
}
