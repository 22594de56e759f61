//! Makes a smooth course of the distances that arrive once a block.
//!
//! Pitch follows the slope of the distance, so every stair or jump in the updates would be heard. Each update is
//! compared with what the three before it predict, and one that misses is a *surprise*:
//!
//! | Updates | Sender | Course |
//! |---|---|---|
//! | No surprises | A path, a lane, a game's own audio thread | Goes through the updates, with no lag |
//! | One surprise, then a new smooth run | A corner, a jump, a seek | Coasts until the new run is clear. Catches up if that is soon done, or else jumps, which the caller crossfades |
//! | One surprise after another | A mouse, a network, a lane with jitter | Follows through a low-pass, and so lags |

use super::curve::{Knot, Span, Update, ease};
use super::low_pass::LowPass;

/// A miss of this size may be the rounding of a distance in single precision.
const ROUNDING_METRES: f64 = 5e-5;
/// Smooth motion misses the prediction by its jerk times the cube of the interval. This jerk, in m/s³, is that of
/// 20 m/s round a circle of 1.6 m.
const HIGHEST_JERK: f64 = 3000.0;
/// The range of the error in speed that is no surprise, in metres a second: 0.1 to 2.5 cents.
const SPEED_TOLERANCES: (f64, f64) = (0.02, 0.5);
/// In metres a second. Anything faster is taken for a jump.
pub(crate) const HIGHEST_SPEED: f64 = 120.0;

/// A jump spoils three predictions, and a host may spread a jump over two updates.
const SURPRISES_OF_A_JUMP: u8 = 4;
/// A sender that pauses for longer has stopped.
const LONGEST_PAUSE_SECONDS: f64 = 0.07;
/// How long smoothed motion must be free of surprises before it is trusted again. A sender whose rate is near a
/// multiple of the blocks' has long runs without any.
const CALM_SECONDS: f64 = 1.0;

/// A surprising step is a leap, and is never smoothed, if it is longer than the first of these plus three times the
/// recent steps, or longer than the second.
const LEAP_METRES: (f64, f64) = (0.25, 3.0);
/// Steps count as recent for about this long.
const STEP_MEMORY_SECONDS: f64 = 0.1;

/// Catching up may add this speed, in metres a second (4 cents), or this share of a change in speed.
const CATCH_UP_SPEED: f64 = 0.8;
const CATCH_UP_SHARE: f64 = 0.3;
const LONGEST_CATCH_UP_SECONDS: f64 = 0.2;

/// The low-pass has arrived when it is this close.
const SETTLED_METRES: f64 = 1e-3;

/// The course up to the newest update.
pub(super) enum Leg {
    Travel(Span),
    /// The source is now at this knot, as if it had always been on its way there.
    Jump(Knot),
}

#[derive(Clone, Copy)]
enum Mode {
    /// The course is the updates plus `offset_metres`, which eases to zero over `duration` from `start`, in seconds.
    Following {
        offset_metres: f64,
        start: f64,
        duration: f64,
    },
    Coasting {
        surprises: u8,
        has_leapt: bool,
    },
    Smoothing(LowPass),
}

const EXACT: Mode = Mode::Following { offset_metres: 0.0, start: 0.0, duration: 1.0 };

pub(super) struct Course {
    /// The last three, the newest last.
    updates: [Update; 3],
    /// Where the course has got to.
    end: Knot,
    mode: Mode,
    /// In seconds.
    last_surprise: f64,
    /// The longest of the recent steps that were surprises, dying away.
    recent_step_metres: f64,
}

/// What one update says of its sender.
struct Signs {
    is_surprise: bool,
    is_leap: bool,
    /// The seconds since the update before this one, and since the surprise before it.
    interval: f64,
    calm_seconds: f64,
    is_moving: bool,
}

impl Signs {
    /// The seconds between the sender's updates, at least. A sender that has left this block out may take any time.
    fn pause(&self) -> f64 {
        if self.is_moving { self.interval } else { f64::INFINITY }
    }
}

impl Course {
    /// The course of a source that has stood still until its `first` update.
    pub fn new(first: Update) -> Self {
        Self {
            updates: [2.0, 1.0, 0.0].map(|ago| Update { seconds: first.seconds - ago, ..first }),
            end: Knot::still(first),
            mode: EXACT,
            last_surprise: f64::NEG_INFINITY,
            recent_step_metres: 0.0,
        }
    }

    pub fn newest(&self) -> Update {
        self.updates[2]
    }

    /// Takes an `update` that is later than the last. Unless it `may_jump`, the course coasts in place of a jump.
    /// While it `is_silent` it jumps at once, so a note that comes with a jump keeps its attack.
    pub fn advance(&mut self, update: Update, may_jump: bool, is_silent: bool) -> Leg {
        let signs = self.take(update);
        if is_silent && signs.is_surprise {
            return self.jump(
                Knot::still(update),
                Mode::Coasting { surprises: 1, has_leapt: false },
                true,
            );
        }
        let Some(mode) = self.next_mode(&signs) else {
            return self.rejoin(may_jump);
        };
        if let (Mode::Coasting { has_leapt: true, .. }, Mode::Smoothing(_)) = (self.mode, mode) {
            let still = Knot::still(update);
            return self.jump(still, Mode::Smoothing(LowPass::new(still, signs.pause())), may_jump);
        }
        self.mode = mode;
        if let Mode::Smoothing(low_pass) = &mut self.mode {
            low_pass.allow_for(signs.pause());
        }
        self.travel()
    }

    fn take(&mut self, update: Update) -> Signs {
        let interval = update.seconds - self.newest().seconds;
        let step = (update.metres - self.newest().metres).abs();
        let miss = (update.metres - Knot::on_parabola(self.updates, update.seconds).metres).abs();
        let speed_tolerance =
            (SPEED_TOLERANCES.0 + HIGHEST_JERK * interval.powi(2)).min(SPEED_TOLERANCES.1);
        let is_surprise = miss > ROUNDING_METRES + speed_tolerance * interval;
        let leap_metres = (LEAP_METRES.0 + 3.0 * self.recent_step_metres).min(LEAP_METRES.1);
        let signs = Signs {
            is_surprise,
            is_leap: is_surprise && step > leap_metres,
            calm_seconds: update.seconds - self.last_surprise,
            interval,
            is_moving: step > 0.0,
        };

        self.updates = [self.updates[1], self.updates[2], update];
        self.recent_step_metres /= 1.0 + interval / STEP_MEMORY_SECONDS;
        if is_surprise {
            self.last_surprise = update.seconds;
            self.recent_step_metres = self.recent_step_metres.max(step.min(LEAP_METRES.1));
        }
        signs
    }

    /// `None` if the updates can be trusted again.
    fn next_mode(&self, signs: &Signs) -> Option<Mode> {
        let smoothing = Mode::Smoothing(LowPass::new(self.end, signs.pause()));
        let two_intervals = self.newest().seconds - self.updates[0].seconds;
        match self.mode {
            _ if signs.is_leap => Some(Mode::Coasting { surprises: 1, has_leapt: true }),
            Mode::Following { .. } if !signs.is_surprise => Some(self.mode),
            Mode::Following { .. }
                if signs.calm_seconds < LONGEST_PAUSE_SECONDS + two_intervals =>
            {
                Some(smoothing)
            }
            Mode::Following { .. } => Some(Mode::Coasting { surprises: 1, has_leapt: false }),
            Mode::Coasting { .. } if !signs.is_surprise => None,
            Mode::Coasting { surprises: SURPRISES_OF_A_JUMP, .. } => Some(smoothing),
            Mode::Coasting { surprises, has_leapt } => {
                Some(Mode::Coasting { surprises: surprises + 1, has_leapt })
            }
            Mode::Smoothing(_) => {
                let lag_metres = (self.end.metres - self.newest().metres).abs();
                let is_over = match signs.is_moving {
                    true => signs.calm_seconds > CALM_SECONDS,
                    false => {
                        signs.calm_seconds > LONGEST_PAUSE_SECONDS && lag_metres < SETTLED_METRES
                    }
                };
                (signs.is_surprise || !is_over).then_some(self.mode)
            }
        }
    }

    /// Returns to the updates, after coasting or smoothing.
    fn rejoin(&mut self, may_jump: bool) -> Leg {
        let wanted = Knot::on_parabola(self.updates, self.end.seconds);
        let offset_metres = self.end.metres - wanted.metres;
        let speed = CATCH_UP_SPEED.max(CATCH_UP_SHARE * (wanted.speed - self.end.speed).abs());
        let duration = ease(0.5).1 * offset_metres.abs() / speed;
        if duration > LONGEST_CATCH_UP_SECONDS || wanted.speed.abs() > HIGHEST_SPEED {
            let newest = Knot::on_parabola(self.updates, self.newest().seconds);
            return self.jump(newest, EXACT, may_jump && newest.speed.abs() <= HIGHEST_SPEED);
        }
        let (start, duration) = (self.end.seconds, duration.max(f64::EPSILON));
        self.mode = Mode::Following { offset_metres, start, duration };
        self.travel()
    }

    fn jump(&mut self, to: Knot, mode: Mode, may_jump: bool) -> Leg {
        if !may_jump {
            return self.travel();
        }
        (self.end, self.mode) = (to, mode);
        Leg::Jump(to)
    }

    /// Extends the course to the time of the newest update.
    fn travel(&mut self) -> Leg {
        let (from, Update { seconds, metres }) = (self.end, self.newest());
        self.end = match &mut self.mode {
            &mut Mode::Following { offset_metres, start, duration } => {
                let exact = Knot::on_parabola(self.updates, seconds);
                let (done, slope) = ease((seconds - start) / duration);
                Knot {
                    seconds,
                    metres: (metres + offset_metres * (1.0 - done)).max(0.0),
                    speed: exact.speed - offset_metres * slope / duration,
                }
            }
            Mode::Coasting { .. } => from.coasting(seconds),
            Mode::Smoothing(low_pass) => low_pass.advance(seconds - from.seconds, self.updates[2]),
        };
        if self.end.speed.abs() > HIGHEST_SPEED {
            self.mode = Mode::Coasting { surprises: 1, has_leapt: true };
            self.end = from.coasting(seconds);
        }
        Leg::Travel(Span::new(from, self.end))
    }
}
