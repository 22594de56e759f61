//! The Doppler effect: delays a channel by its time of flight.
//!
//! A [`Course`] makes a smooth curve of the distances, and a [`Line`] delays the sound by that curve. Where the delay
//! cannot glide, as at a jump or when the effect is switched, the old delay is crossfaded to the new.

mod course;
mod curve;
mod line;
mod low_pass;

pub(crate) use self::course::HIGHEST_SPEED;
use self::course::{Course, Leg};
use self::curve::{Knot, Span, Update, ease};
use self::line::{Line, Mover, SHORTEST_DELAY_SAMPLES};
use crate::simd::Simd;

const FADE_SECONDS: f64 = 0.04;
/// A source that has stood for this long has no sound of its motion left in flight, even after smoothing.
const STANDING_SECONDS: f64 = 0.5;

/// Where a channel's sound comes from at the end of a block.
#[derive(Clone, Copy)]
pub(crate) struct SoundOrigin {
    /// How far the sound has to fly.
    pub metres: f64,
    /// The source's point in the world, unless it is placed from the listener.
    pub point: Option<[f32; 3]>,
}

/// What is fading out.
#[derive(Clone, Copy)]
enum Outgoing {
    Undelayed,
    /// The delay in samples at the start of the fade, and its growth with each sample.
    Delayed(f64, f64),
}

/// What a channel keeps only while it has the effect.
struct Flight {
    course: Course,
    span: Span,
    mover: Mover,
    /// The source's point in the world, and the time in seconds since which it has been there.
    standing: Option<([f32; 3], f64)>,
    /// Whether the line is heard, or is fading in. Otherwise the input is.
    is_delayed: bool,
    /// Whether the input was silent before the line was cleared. If not, what the line lacks must not be read.
    knows_past: bool,
    /// What is fading out, and for how many samples it has been.
    fade: Option<(Outgoing, usize)>,
}

impl Flight {
    /// The listener counts as the mover only while the source stands at a `point` in the world.
    fn choose_mover(&mut self, point: Option<[f32; 3]>, line: &Line) {
        let now = line.seconds_after(0);
        let stays = self.standing.filter(|standing| Some(standing.0) == point);
        self.standing = stays.or(point.map(|point| (point, now)));
        let is_standing = stays.is_some_and(|(_, since)| now - since > STANDING_SECONDS);
        let mover = if is_standing { Mover::Listener } else { Mover::Source };
        if mover != self.mover && self.fade.is_none() {
            // The two delays differ only if the distance has been changing.
            let (delay, growth) = line.delay(std::mem::replace(&mut self.mover, mover));
            let would_click = self.is_delayed && (line.delay(mover).0 - delay).abs() > 1e-3;
            self.fade = would_click.then_some((Outgoing::Delayed(delay, growth), 0));
        }
    }
}

pub(crate) struct Doppler {
    line: Line,
    flight: Option<Flight>,
    /// For how many more samples the line holds any sound.
    remaining_samples: usize,
    longest_samples: usize,
    fade_samples: usize,
}

impl Doppler {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            line: Line::new(sample_rate),
            flight: None,
            remaining_samples: 0,
            longest_samples: Line::longest_samples(sample_rate),
            fade_samples: (FADE_SECONDS * sample_rate) as usize,
        }
    }

    /// While this is false, the channel passes as it is and needs no call of [`Self::process`].
    pub fn is_on(&self) -> bool {
        self.flight.is_some()
    }

    /// For how long sound can go on after the input has stopped, wherever the source is.
    pub fn tail(&self) -> usize {
        if self.is_on() { self.longest_samples } else { 0 }
    }

    pub fn is_sounding(&self) -> bool {
        self.is_on() && self.remaining_samples > 0
    }

    pub fn reset(&mut self) {
        self.flight = None;
    }

    /// Begins a block of `len` samples. No `origin` switches the effect off.
    /// `was_silent` says that there has been no input to speak of.
    pub fn begin_block(&mut self, origin: Option<SoundOrigin>, len: usize, was_silent: bool) {
        let Some(flight) = &mut self.flight else {
            return origin.into_iter().for_each(|origin| self.switch_on(origin, len, was_silent));
        };
        origin.inspect(|origin| flight.choose_mover(origin.point, &self.line));
        let (line, newest) = (&mut self.line, flight.course.newest());
        let update = Update {
            seconds: line.seconds_after(len),
            metres: origin.map_or(newest.metres, |origin| origin.metres),
        };
        // The interpolation reads a little beyond a delay.
        let covers = |samples: i64, delay: f64| {
            samples as f64 >= delay + SHORTEST_DELAY_SAMPLES as f64 - 1.0
        };
        let known_samples = if flight.knows_past { i64::MAX } else { line.now() };
        let (delay, growth) = line.delay(flight.mover);
        let outgoing = Outgoing::Delayed(delay, growth);

        // Updates that are closer together would magnify their rounding. The span goes on for so short a time.
        if line.samples_in(update.seconds - newest.seconds) >= SHORTEST_DELAY_SAMPLES {
            let new_delay = line.delay_from(update.metres);
            let silent_samples = self.longest_samples - self.remaining_samples;
            let is_silent = covers(known_samples.min(silent_samples as i64), delay.max(new_delay));
            let may_jump =
                !flight.is_delayed || (flight.fade.is_none() && covers(known_samples, new_delay));
            match flight.course.advance(update, may_jump, is_silent) {
                Leg::Travel(span) => flight.span = span,
                Leg::Jump(knot) => {
                    flight.span = Span::tangent(knot);
                    line.set_past(|seconds| knot.coasting(seconds).metres);
                    flight.fade =
                        flight.fade.or((flight.is_delayed && !is_silent).then_some((outgoing, 0)));
                }
            }
        }
        match (origin.is_some(), flight.is_delayed) {
            _ if flight.fade.is_some() => {}
            (true, false) if covers(known_samples, line.delay(flight.mover).0) => {
                (flight.is_delayed, flight.fade) = (true, Some((Outgoing::Undelayed, 0)));
            }
            (false, true) => (flight.is_delayed, flight.fade) = (false, Some((outgoing, 0))),
            (false, false) => self.flight = None,
            (true, _) => {}
        }
    }

    fn switch_on(
        &mut self,
        SoundOrigin { metres, point }: SoundOrigin,
        len: usize,
        was_silent: bool,
    ) {
        self.line.clear();
        self.line.set_past(|_| metres);
        let first = Update { seconds: self.line.seconds_after(len), metres };
        self.remaining_samples = 0;
        self.flight = Some(Flight {
            course: Course::new(first),
            span: Span::tangent(Knot::still(first)),
            mover: Mover::Source,
            standing: point.map(|point| (point, f64::NEG_INFINITY)),
            is_delayed: was_silent,
            knows_past: was_silent,
            fade: None,
        });
    }

    /// Delays the next `samples` of the block in place. They are finite, and are all zero unless there `has_sound`.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, samples: &mut [f32], has_sound: bool) {
        let Some(Flight { span, mover, is_delayed, fade, .. }) = &mut self.flight else { return };
        if has_sound {
            self.remaining_samples = samples.len() + self.longest_samples;
        }
        let (line, is_sounding) = (&mut self.line, self.remaining_samples > 0);
        self.remaining_samples = self.remaining_samples.saturating_sub(samples.len());
        for sample in samples {
            let input = *sample;
            line.push(input, span);
            if *is_delayed && is_sounding {
                *sample = line.read(simd, line.delay(*mover).0);
            }
            if let Some((outgoing, elapsed)) = fade {
                *elapsed += 1;
                let old = match *outgoing {
                    Outgoing::Undelayed => input,
                    Outgoing::Delayed(delay, growth) => {
                        line.read(simd, delay + growth * *elapsed as f64)
                    }
                };
                *sample = old
                    + (*sample - old) * ease(*elapsed as f64 / self.fade_samples as f64).0 as f32;
                fade.take_if(|fade| fade.1 >= self.fade_samples);
            }
        }
    }
}
