//! From a caller's input and settings to the clean, gliding [`Voice`] that an engine takes.

use crate::engine::{Pose, Voice};
use crate::scene::{Glide, Pace};
use crate::simd::{LANES, Lanes, Select, Simd, SimdBase, load_padded, ramp, store_partial};
use crate::{Direction, Head};

/// -300 dB. Quieter samples become zero, which keeps every product in an engine clear of the
/// denormal numbers that processors are slow at, without touching the host's floating-point mode.
const QUIETEST: f32 = 1e-15;
/// Louder samples are taken for garbage, like those that are not finite.
const LOUDEST: f32 = 1e12;

/// How fast things may change without a click.
pub(super) struct Paces {
    pub direction: Pace,
    pub gain: Pace,
    pub head_size: Pace,
    /// Whether a silent source takes its new direction at once, so that a note which starts with a
    /// jump starts where it was sent. Raw mode always fades, as the papers do.
    pub silence_skips_glide: bool,
}

impl Paces {
    pub fn new(head: &Head) -> Self {
        let pace = |shortest_seconds: f64, seconds_per_unit: f64| Pace {
            shortest_samples: (shortest_seconds * head.sample_rate()) as usize,
            samples_per_unit: (seconds_per_unit * head.sample_rate()) as f32,
        };
        let is_raw = head.is_raw();
        Self {
            direction: if is_raw { pace(0.0, 0.0) } else { pace(0.005, 0.060 / 180.0) },
            gain: pace(0.020, 0.0),
            head_size: pace(0.020, 0.0),
            silence_skips_glide: !is_raw,
        }
    }
}

/// What all sources share in one step.
pub(super) struct Step<'a> {
    pub len: usize,
    /// Samples from the start of the step to the end of the block.
    pub to_block_end: usize,
    /// Before and after the step.
    pub head_size: (f32, f32),
    pub tail: usize,
    pub paces: &'a Paces,
}

#[derive(Clone)]
pub(super) struct Source {
    pub direction: Glide<Direction>,
    pub gain: Glide<f32>,
    /// Samples since the last step that had any sound.
    quiet_samples: usize,
}

impl Default for Source {
    fn default() -> Self {
        Self {
            direction: Glide::new(Direction::default()),
            gain: Glide::new(1.0),
            quiet_samples: 0,
        }
    }
}

impl Source {
    pub fn finish_glides(&mut self) {
        self.direction.finish();
        self.gain.finish();
    }

    /// Brings `voice` up to the end of `step`, which starts with the first sample of `input`.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, step: &Step, input: &[f32], voice: &mut Voice) {
        if voice.is_sounding {
            voice.window.copy_within(step.len.., 0);
        } else if step.paces.silence_skips_glide {
            self.direction.finish();
            // A source that is silent only because it is muted must still fade in.
            if self.gain.value() != 0.0 {
                self.gain.finish();
            }
        }

        let gains = self.gain.advance(step.len, step.to_block_end, step.paces.gain);
        let input = &input[..input.len().min(step.len)];
        let newest = voice.window.len() - step.len;
        let is_worth_reading = voice.is_sounding || (gains != (0.0, 0.0) && any_sound(input));
        if is_worth_reading && admit(simd, input, gains, &mut voice.window[newest..]) {
            voice.is_sounding = true;
            self.quiet_samples = 0;
        } else if self.quiet_samples < step.tail {
            self.quiet_samples += step.len;
        } else {
            voice.silence();
        }

        let (from, to) = self.direction.advance(step.len, step.to_block_end, step.paces.direction);
        voice.from = Pose::far(from, step.head_size.0);
        voice.to = Pose::far(to, step.head_size.1);
    }
}

/// Whether any sample is other than zero: all that a silent source costs.
#[inline(always)]
fn any_sound(input: &[f32]) -> bool {
    input.iter().fold(0, |bits, sample| bits | sample.to_bits()) << 1 != 0
}

/// Fills `output` with the usable samples of `input`, under a gain that goes from one of `gains` to
/// the other. Returns whether any of them is other than zero.
#[inline(always)]
fn admit<S: Simd>(simd: S, input: &[f32], gains: (f32, f32), output: &mut [f32]) -> bool {
    let slope = (gains.1 - gains.0) / output.len() as f32;
    let zero = Lanes::splat(simd, 0.0);
    let mut peak = zero;
    for start in (0..output.len()).step_by(LANES) {
        let samples = usable(load_padded(simd, input.get(start..).unwrap_or_default()));
        let scaled = usable(samples * ramp(simd, gains.0, slope, start));
        peak = peak.max(scaled.abs());
        store_partial(scaled, &mut output[start..]);
    }
    peak.reduce_max() > 0.0
}

#[inline(always)]
fn usable<S: Simd>(samples: Lanes<S>) -> Lanes<S> {
    let size = samples.abs();
    (size.simd_gt(QUIETEST) & size.simd_lt(LOUDEST))
        .select(samples, Lanes::splat(samples.simd, 0.0))
}
