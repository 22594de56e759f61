//! Curves through a source's distances.
//!
//! They are polynomials in the *square* of the distance, which is a parabola for any source that goes straight at an
//! even speed. So a fly-by is followed exactly, however close it comes and however long the blocks are.

/// Below this distance the direction of travel, and so the speed towards the listener, means nothing.
const NEAREST_METRES: f64 = 1e-4;

/// A distance at a time.
#[derive(Clone, Copy)]
pub(super) struct Update {
    pub seconds: f64,
    pub metres: f64,
}

/// A point of a curve.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub seconds: f64,
    pub metres: f64,
    /// Away from the listener, in metres a second.
    pub speed: f64,
}

impl Knot {
    pub fn still(Update { seconds, metres }: Update) -> Self {
        Self { seconds, metres, speed: 0.0 }
    }

    /// The point at `seconds` on the parabola through three `updates`, which are in order of time.
    pub fn on_parabola([a, b, c]: [Update; 3], seconds: f64) -> Self {
        let slope_between = |from: Update, to: Update| {
            (to.metres.powi(2) - from.metres.powi(2)) / (to.seconds - from.seconds)
        };
        let slope = slope_between(b, c);
        let bend = (slope - slope_between(a, b)) / (c.seconds - a.seconds);
        let (since_b, since_c) = (seconds - b.seconds, seconds - c.seconds);
        let metres = (c.metres.powi(2) + since_c * (slope + bend * since_b)).max(0.0).sqrt();
        let speed = (slope + bend * (since_b + since_c)) / (2.0 * metres);
        Self { seconds, metres, speed: if metres > NEAREST_METRES { speed } else { 0.0 } }
    }

    /// The point at `seconds`, if the speed holds. A source that reaches the listener stops there.
    pub fn coasting(self, seconds: f64) -> Self {
        match self.metres + self.speed * (seconds - self.seconds) {
            metres if metres > 0.0 => Self { seconds, metres, ..self },
            _ => Self { seconds, metres: 0.0, speed: 0.0 },
        }
    }
}

/// The Hermite cubic from one knot to the next. Spans that share a knot meet without a corner.
#[derive(Clone, Copy)]
pub(super) struct Span {
    start_seconds: f64,
    /// Of the squared distance, in powers of the time since the start.
    coefficients: [f64; 4],
}

impl Span {
    pub fn new(from: Knot, to: Knot) -> Self {
        let duration = to.seconds - from.seconds;
        let [first_slope, last_slope] = [from, to].map(|knot| 2.0 * knot.metres * knot.speed);
        let mean_slope = (to.metres.powi(2) - from.metres.powi(2)) / duration;
        let coefficients = [
            from.metres.powi(2),
            first_slope,
            (3.0 * mean_slope - 2.0 * first_slope - last_slope) / duration,
            (first_slope + last_slope - 2.0 * mean_slope) / duration.powi(2),
        ];
        Self { start_seconds: from.seconds, coefficients }
    }

    /// The span at an even speed through `knot`.
    pub fn tangent(Knot { seconds, metres, speed }: Knot) -> Self {
        let coefficients = [metres * metres, 2.0 * metres * speed, speed * speed, 0.0];
        Self { start_seconds: seconds, coefficients }
    }

    #[inline(always)]
    pub fn metres_at(&self, seconds: f64) -> f64 {
        let (time, [a, b, c, d]) = (seconds - self.start_seconds, self.coefficients);
        (a + time * (b + time * (c + time * d))).max(0.0).sqrt()
    }
}

/// Goes from 0 to 1 as `progress` does, with no corner at either end. Returns the value and its slope.
#[inline(always)]
pub(super) fn ease(progress: f64) -> (f64, f64) {
    let x = progress.clamp(0.0, 1.0);
    (x * x * (3.0 - 2.0 * x), 6.0 * x * (1.0 - x))
}
