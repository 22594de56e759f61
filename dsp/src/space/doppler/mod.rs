//! The Doppler effect: delays a channel by its time of flight.
//!
//! A [`Course`] makes a smooth curve of the distances, and a [`Line`] delays the sound by that curve. Where the delay
//! cannot glide, as at a jump or when the effect is switched, the old delay is crossfaded to the new.

mod course;
mod curve;
mod line;
mod low_pass;

use self::course::{Course, Leg};
use self::curve::{Knot, Span, Update, ease};
use self::line::{Line, SHORTEST_DELAY_SAMPLES};
use crate::simd::Simd;

const FADE_SECONDS: f64 = 0.04;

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
    /// Whether the line is heard, or is fading in. Otherwise the input is.
    is_delayed: bool,
    /// Whether the input was silent before the line was cleared. If not, what the line lacks must not be read.
    knows_past: bool,
    /// What is fading out, and for how many samples it has been.
    fade: Option<(Outgoing, usize)>,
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

    /// Begins a block of `len` samples. `metres` is how far the sound has to fly at the end of the block, or `None` to
    /// switch the effect off. `was_silent` says that there has been no input to speak of.
    pub fn begin_block(&mut self, metres: Option<f64>, len: usize, was_silent: bool) {
        let Some(flight) = &mut self.flight else {
            return metres.into_iter().for_each(|metres| self.switch_on(metres, len, was_silent));
        };
        let (line, newest) = (&mut self.line, flight.course.newest());
        let update =
            Update { seconds: line.seconds_after(len), metres: metres.unwrap_or(newest.metres) };
        // The interpolation reads a little beyond a delay.
        let covers = |samples: i64, delay: f64| {
            samples as f64 >= delay + SHORTEST_DELAY_SAMPLES as f64 - 1.0
        };
        let known_samples = if flight.knows_past { i64::MAX } else { line.now() };
        let (delay, growth) = line.delay();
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
        match (metres.is_some(), flight.is_delayed) {
            _ if flight.fade.is_some() => {}
            (true, false) if covers(known_samples, line.delay().0) => {
                (flight.is_delayed, flight.fade) = (true, Some((Outgoing::Undelayed, 0)));
            }
            (false, true) => (flight.is_delayed, flight.fade) = (false, Some((outgoing, 0))),
            (false, false) => self.flight = None,
            (true, _) => {}
        }
    }

    fn switch_on(&mut self, metres: f64, len: usize, was_silent: bool) {
        self.line.clear();
        self.line.set_past(|_| metres);
        let first = Update { seconds: self.line.seconds_after(len), metres };
        self.remaining_samples = 0;
        self.flight = Some(Flight {
            course: Course::new(first),
            span: Span::tangent(Knot::still(first)),
            is_delayed: was_silent,
            knows_past: was_silent,
            fade: None,
        });
    }

    /// Delays the next `samples` of the block in place. They are finite, and are all zero unless there `has_sound`.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, samples: &mut [f32], has_sound: bool) {
        let Some(Flight { span, is_delayed, fade, .. }) = &mut self.flight else { return };
        if has_sound {
            self.remaining_samples = samples.len() + self.longest_samples;
        }
        let (line, is_sounding) = (&mut self.line, self.remaining_samples > 0);
        self.remaining_samples = self.remaining_samples.saturating_sub(samples.len());
        for sample in samples {
            let input = *sample;
            line.push(input, span);
            if *is_delayed && is_sounding {
                *sample = line.read(simd, line.delay().0);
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
