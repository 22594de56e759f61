//! Tells a number that is given for every block from one that a slower sender updates.
//!
//! An update is a change of value. A sender with a clock of its own leaves blocks without one. In blocks
//! longer than its interval it leaves none, but now and then two updates land in one block. Either sign
//! counts for the next [`SIGN_WEIGHT`] updates, and motion that began with every block needs two.

/// After this long without an update the sender has stopped, and the next one is a lone jump.
const REST_MS: f32 = 70.0;
/// A glide bridges gaps up to this.
const BRIDGED_MS: f32 = 6.0;
/// Senders are taken to be too slow to update twice in a shorter block.
const DOUBLING_BLOCK_MS: f32 = 8.0;
const SIGN_WEIGHT: i8 = 24;
/// So many updates with no sign prove that there is one for every block.
const STEADY_UPDATES: u8 = 8;
/// About this many intervals make the mean.
const AVERAGED_INTERVALS: u8 = 16;

/// The block in hand, on the renderer's clock.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block {
    number: u64,
    pub start_ms: f64,
    pub len_ms: f32,
    /// Over the last several blocks.
    pub mean_len_ms: f32,
    /// The length of the engine's steps.
    pub step_ms: f32,
    /// How many blocks in a row before it were as long.
    repeats: u8,
}

impl Block {
    /// The block after this one.
    pub fn next(self, len_ms: f32, step_ms: f32) -> Self {
        Self {
            number: self.number + 1,
            start_ms: self.start_ms + f64::from(self.len_ms),
            len_ms,
            mean_len_ms: self.mean_len_ms + (len_ms - self.mean_len_ms) / 16.0,
            step_ms,
            repeats: if len_ms == self.len_ms { self.repeats.saturating_add(1) } else { 0 },
        }
    }
}

/// The timing of one number's updates, since it last rested.
#[derive(Clone, Copy, Default)]
pub(super) struct Cadence {
    /// The number and the start of the last update's block. Both mean nothing without `updates`.
    last: (u64, f64),
    updates: u8,
    /// The last two changes, the newer last, if they came in blocks that follow each other.
    changes: [f32; 2],
    /// Above zero for a slow sender.
    evidence: i8,
    interval_ms: f32,
    intervals: u8,
}

impl Cadence {
    /// Takes note of a `change` that arrived for `block`.
    #[inline]
    pub fn update(&mut self, change: f32, block: &Block) {
        let (last, updates) = ((block.number, block.start_ms), self.updates.saturating_add(1));
        if !self.is_moving(block) {
            *self = Self { last, updates: 1, ..Self::default() };
            return;
        }
        let interval_ms = (block.start_ms - self.last.1) as f32;
        let follows = block.number == self.last.0 + 1;
        let is_sign =
            if follows { self.last_was_double(change, block) } else { interval_ms > BRIDGED_MS };
        self.evidence = match is_sign {
            true => (self.evidence + SIGN_WEIGHT).min(2 * SIGN_WEIGHT),
            false if updates == 2 => -SIGN_WEIGHT,
            false => (self.evidence - 1).max(-SIGN_WEIGHT),
        };
        if self.evidence > 0 {
            self.intervals = (self.intervals + 1).min(AVERAGED_INTERVALS);
            self.interval_ms += (interval_ms - self.interval_ms) / f32::from(self.intervals);
        } else {
            self.intervals = 0;
        }
        self.changes = [if follows { self.changes[1] } else { 0.0 }, change];
        (self.last, self.updates) = (last, updates);
    }

    /// The mean time between the updates of a slow sender.
    pub fn slow_interval_ms(&self, block: &Block) -> Option<f32> {
        (self.evidence > 0 && self.is_moving(block)).then_some(self.interval_ms)
    }

    /// Whether it is known to be given for every block.
    pub fn is_steady(&self, block: &Block) -> bool {
        self.evidence <= 0 && self.updates > STEADY_UPDATES && self.is_moving(block)
    }

    fn is_moving(&self, block: &Block) -> bool {
        self.updates > 0 && block.start_ms - self.last.1 <= f64::from(REST_MS)
    }

    /// Whether the last change was about twice the one before it and the `next`, in equal blocks.
    fn last_was_double(&self, next: f32, block: &Block) -> bool {
        let [before, last] = self.changes;
        let is_half = |other: f32| other != 0.0 && (1.4..3.0).contains(&(last / other));
        block.len_ms > DOUBLING_BLOCK_MS && block.repeats >= 3 && is_half(before) && is_half(next)
    }
}
