//! Plays a lane's ramp from +180° to -180° the short way, behind the head.
//!
//! A recorded circle has one point just before the back of the head and the next just after it, and hosts join the two
//! by a line through the front. The lane's future is not known, so such a ramp is recognised by how it starts: near one
//! end of the range, and heading for the other faster than anyone would sweep. While it lasts, its progress is mapped
//! onto the short arc:
//!
//! `heard = origin + (origin - lane) / origin × (±180° - origin)`
//!
//! Once the lane slows or stops, its own value holds again. So a wrong guess only delays a move.

/// A ramp starts at least this far from the front.
const NEAR_END_DEGREES: f32 = 155.0;
/// In degrees a second: a ramp crosses the range within about 90 ms.
const SLOWEST_RAMP: f32 = 4000.0;
/// A source that was heading for the end is more likely to wrap around, so its ramp may take 140 ms.
const SLOWEST_RAMP_AFTER_APPROACH: f32 = 2500.0;
/// Hosts record a point about this often, so a fast circle's last point can be this long before the end of the range.
const RECORDING_SECONDS: f32 = 0.04;
const LONGEST_REACH_DEGREES: f32 = 15.0;
/// A step after a longer pause is a move of its own, unless the host gives only one value a block.
const LONGEST_STEP_SECONDS: f64 = 0.025;
/// A ramp's first value can come at any moment, and so may have moved only a little. A source that was heading for the
/// end is on a ramp if it turns back at three times its speed, and at least at this speed.
const SLOWEST_REBOUND: f32 = 300.0;
/// A lane at rest that leaves an end by more degrees than this has jumped.
const LARGEST_FIRST_STEP: f32 = 90.0;
/// A lane that has not changed for longer has stopped.
const LONGEST_PAUSE_SECONDS: f64 = 0.1;

/// Angles are in degrees, and speeds in degrees a second.
#[derive(Default)]
pub struct Seam {
    /// When the lane last changed, over how many seconds, and how fast.
    changed_at: f64,
    change_seconds: f64,
    speed: f32,
    /// The angle at which the lane left an end of the range, and the speed that it must keep to count as a ramp. Set
    /// during a ramp, or if the last change may have begun a ramp.
    origin: Option<(f32, f32)>,
    is_turning: bool,
}

impl Seam {
    /// Whether the source is on the short arc, so that the value heard differs from the lane's.
    pub fn is_turning(&self) -> bool {
        self.is_turning
    }

    /// The lane has gone `from` one normalised value `to` another by the time `now`, along a line if `line_start` is
    /// set. `is_per_block` if this change and the last came at the starts of two blocks in a row. Returns the value to
    /// play.
    pub fn follow(
        &mut self,
        [from, to]: [f32; 2],
        line_start: Option<f64>,
        now: f64,
        is_per_block: bool,
    ) -> f32 {
        let [from_degrees, to_degrees] = [from, to].map(|value| 360.0 * value - 180.0);
        let was_moving = now - self.changed_at <= LONGEST_PAUSE_SECONDS;
        self.change_seconds = (now - self.changed_at.max(line_start.unwrap_or(0.0))).max(1e-6);
        let speed = (to_degrees - from_degrees) / self.change_seconds as f32;
        let speed_before = std::mem::replace(&mut self.speed, speed);
        self.changed_at = now;

        let leaving_speed = |end: f32| -end.signum() * speed;
        self.origin.take_if(|(origin, slowest)| !was_moving || leaving_speed(*origin) < *slowest);
        self.is_turning = self.origin.is_some();
        let has_arrived = to_degrees * from_degrees.signum() < -NEAR_END_DEGREES;
        let leaving = leaving_speed(from_degrees);
        if !self.is_turning && leaving > 0.0 && !has_arrived {
            let is_steady =
                was_moving && (is_per_block || self.change_seconds <= LONGEST_STEP_SECONDS);
            let approaching = if is_steady { from_degrees.signum() * speed_before } else { 0.0 };
            let rebounds = approaching > 0.0 && leaving > SLOWEST_REBOUND.max(3.0 * approaching);
            let reach = if rebounds { approaching * RECORDING_SECONDS } else { 0.0 };
            if from_degrees.abs() + reach.min(LONGEST_REACH_DEGREES) > NEAR_END_DEGREES {
                self.is_turning = rebounds || leaving >= SLOWEST_RAMP;
                // A lone step has no speed, so a small one may yet prove to be the start of a ramp.
                let is_jump =
                    !self.is_turning && (to_degrees - from_degrees).abs() > LARGEST_FIRST_STEP;
                let slowest = if rebounds { SLOWEST_RAMP_AFTER_APPROACH } else { SLOWEST_RAMP };
                self.origin = (!is_jump).then_some((from_degrees, slowest));
            }
        }
        let Some((origin, _)) = self.origin.filter(|_| self.is_turning) else { return to };
        let heard = origin + (origin - to_degrees) / origin * (180.0_f32.copysign(origin) - origin);
        ((heard + 180.0) / 360.0).rem_euclid(1.0)
    }

    /// Whether the lane's last change was at this time.
    pub fn has_changed_at(&self, seconds: f64) -> bool {
        self.changed_at == seconds
    }

    /// Call when the lane has not changed up to `now`. Returns whether the pause ends a turn.
    pub fn ends_turn(&mut self, now: f64) -> bool {
        let has_stopped = self.is_turning && now - self.changed_at > 1.5 * self.change_seconds;
        if has_stopped {
            (self.origin, self.is_turning) = (None, false);
        }
        has_stopped
    }
}
