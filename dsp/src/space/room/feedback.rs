//! The network's long lines, and what sound loses on its way through each of them.
//!
//! Air and walls both take more of a tone the higher it is, roughly by the square of its frequency. The filter
//! for that is a bell curve in time, which widens with the line's length. Its taps are `e⁻ᵗ Iₙ(t)`, with `I` the
//! modified Bessel function, and its gain is `exp(-t (1 - cos ω))`.

use std::array::from_fn;
use std::f32::consts::{LN_10, TAU};

use super::Room;
use super::lines::{Frames, LINES, Lines};
use crate::simd::{LANES, Lanes, Simd, SimdBase, SimdFloat};
use crate::space::air;
use crate::space::distance::METRES_A_SECOND;

/// The most taps on each side of a filter's middle.
const REACH: usize = 12;
/// A filter ends before its first tap that is smaller. A line that passes less is left out.
const SMALLEST_TAP: f32 = 1e-4;
/// The frequency at which the decay is the room's.
const STATED_HZ: f32 = 1000.0;
/// The frequency at which the losses of the air and of the walls are exact.
const TREBLE_HZ: f32 = 8000.0;
/// At full damping, the walls take that treble this many times as fast again as the rest.
const MOST_DAMPING: f32 = 3.6;
/// The longest delay of the diffuser that feeds the long lines.
pub(super) const SLOW_DIFFUSER_SECONDS: f64 = 0.15;
/// The power that a very short line and a very long line take in: straight, and through the slow diffuser. These values
/// come from a least-squares fit of the tail's envelope to a flat one.
const INPUT_POWERS: [[f32; 2]; 2] = [[0.9, 0.28], [0.0, 0.95]];

/// A filter for each line.
#[derive(Clone, Copy)]
pub(super) struct Losses {
    /// Half of each line's loss, in dB, is taken on the way in. Otherwise a longer decay would bring back the last
    /// second of sound at full level. The other half is in the taps, so that a shorter decay holds soon too.
    pub entry_gains: [f32; LINES],
    /// From the middle outwards. Each filter is symmetric.
    pub taps: [[f32; REACH + 1]; LINES],
    /// How many of each filter's taps are other than zero.
    pub counts: [usize; LINES],
}

pub(super) struct Feedback {
    pub lines: Lines,
    /// On sound that has been through no line yet. It makes the tail start at the level that the echoes keep up.
    pub first_pass_gain: f32,
    /// For each line, the gains on new sound: straight, and through the slow diffuser.
    pub input_gains: [[f32; 2]; LINES],
    /// To the middle of each line's filter.
    seconds: [f32; LINES],
    /// The samples between taps. High sample rates need no more taps than 48 kHz does.
    stride: usize,
    sample_rate: f32,
}

impl Feedback {
    /// The shortest line comes first.
    pub fn new(seconds: [f64; LINES], sample_rate: f64) -> Self {
        let stride = (sample_rate / 48_000.0).round().max(1.0) as usize;
        // Each filter's middle is at the nearest sample to its line's length, so the modes are alike at every rate.
        let added_seconds = ((LANES + REACH * stride) as f64 - 0.5) / sample_rate;
        let lines = Lines::new(
            seconds.map(|seconds| seconds - added_seconds),
            sample_rate,
            2 * REACH * stride,
        );
        let sample_rate = sample_rate as f32;
        let seconds =
            lines.delays.map(|delay| (delay as usize + REACH * stride) as f32 / sample_rate);
        let mean_seconds = seconds.iter().sum::<f32>() / LINES as f32;
        let first_pass_gain = (seconds[0] / mean_seconds).sqrt();
        let input_gains = seconds.map(|seconds| {
            let (shortness, [short, long]) =
                ((-seconds / SLOW_DIFFUSER_SECONDS as f32).exp(), INPUT_POWERS);
            from_fn(|way| (long[way] + shortness * (short[way] - long[way])).sqrt())
        });
        Self { lines, first_pass_gain, input_gains, seconds, stride, sample_rate }
    }

    /// The filters for a `room`, and the energy that the network then makes of an impulse at [`STATED_HZ`]. The slow
    /// diffuser passes the share `slow_power`.
    pub fn losses(&self, room: Room, slow_power: f32) -> (Losses, f32) {
        let shape = |hz: f32| 1.0 - (TAU * hz * self.stride as f32 / self.sample_rate).cos();
        // These rates are in nepers a second.
        let stated_rate = 3.0 * LN_10 / room.decay;
        let treble_hz = TREBLE_HZ.min(self.sample_rate / 4.0);
        let walls = MOST_DAMPING * (room.damping * treble_hz / TREBLE_HZ).powi(2) * stated_rate;
        let widening =
            (walls + METRES_A_SECOND * air::nepers_per_metre(treble_hz)) / shape(treble_hz);
        let bass_rate = stated_rate - widening * shape(STATED_HZ);

        let entry_gains = self.seconds.map(|seconds| {
            let gain = (-0.5 * bass_rate * seconds).exp();
            if gain * gain < SMALLEST_TAP { 0.0 } else { gain }
        });
        let taps: [_; LINES] = from_fn(|line| {
            let gain = entry_gains[line];
            bell(widening * self.seconds[line], gain * gain).map(|tap| tap * gain)
        });
        let counts = taps.map(|taps| taps.iter().take_while(|&&tap| tap > 0.0).count());
        let (mut kept, mut returned) = (0.0, 0.0);
        for (seconds, [straight, slow]) in self.seconds.iter().zip(self.input_gains) {
            let power = (-2.0 * stated_rate * seconds).exp() / LINES as f32;
            (kept, returned) =
                (kept + power, returned + (straight * straight + slow * slow * slow_power) * power);
        }
        (
            Losses { entry_gains, taps, counts },
            self.first_pass_gain.powi(2) + returned / (1.0 - kept),
        )
    }

    /// What comes out of each line next, after its `losses`.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, losses: &Losses) -> Frames<S> {
        let (mut frames, middle) = ([Lanes::splat(simd, 0.0); LINES], REACH * self.stride);
        for (line, (frame, samples)) in frames.iter_mut().zip(self.lines.upcoming()).enumerate() {
            let Some((first, others)) = losses.taps[line][..losses.counts[line]].split_first()
            else {
                continue;
            };
            let mut sum = Lanes::from_slice(simd, &samples[middle..][..LANES]) * *first;
            let mut offset = 0;
            for &tap in others {
                offset += self.stride;
                let earlier = Lanes::from_slice(simd, &samples[middle - offset..][..LANES]);
                let later = Lanes::from_slice(simd, &samples[middle + offset..][..LANES]);
                sum = (earlier + later).mul_add(tap, sum);
            }
            *frame = sum;
        }
        frames
    }
}

/// Half of a bell curve with this `variance`, in taps squared, whose whole has a sum of 1. It is as long as it
/// needs to be in a line with this `gain`.
fn bell(variance: f32, gain: f32) -> [f32; REACH + 1] {
    // The ratio of each tap to the one before is a continued fraction, which is worked out from its far end.
    let mut ratios = [0.0; 2 * REACH];
    for n in (1..ratios.len() - 1).rev() {
        ratios[n] = variance / (2.0 * n as f32 + variance * ratios[n + 1]);
    }
    let mut tap = 1.0;
    let taps: [f32; REACH + 1] = from_fn(|n| {
        tap *= if n > 0 { ratios[n] } else { 1.0 };
        tap = if tap * gain < SMALLEST_TAP { 0.0 } else { tap };
        tap
    });
    let sum = (2.0 * taps.iter().sum::<f32>() - 1.0).max(1.0);
    taps.map(|tap| tap / sum)
}
