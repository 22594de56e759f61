//! Centre: gives what two channels share the tone of one source between them.
//!
//! Each ear hears both channels, one later than the other, so a centred voice is comb-filtered. No fixed filter can
//! mend that and leave a sound on one side alone, since the voice is the sum of two such sounds. So this one listens.
//!
//! In each band, the share of the mid signal that both channels have is `g = 1 - side power / mid power`. With `F` the
//! power that the pair loses, the mid's power is multiplied by `1 + (F - 1) g`. That gives the shared part its own
//! power back, and the rest none. The side signal, which carries a wide sound where the mid cancels, is never touched.
//! Nothing looks ahead, so there is no latency.
//!
//! The filter is designed once for each hop. Hops count from the first sample of a sound, so the result depends
//! neither on the length of blocks nor on when the sound starts.

mod bands;
mod loss;

use std::array::from_fn;

use num_complex::Complex32;

pub(crate) use self::bands::Bands;
use self::bands::{Curve, POINTS_A_BAND};
pub(crate) use self::loss::{EarSpectra, PairLoss, PairPlace, Spectra};
use crate::simd::{
    Bins, ComplexLanes, LANES, Lanes, Simd, SimdBase, SimdFloat, store_partial, sum_each,
};

const HOP_SECONDS: f32 = 0.005;
/// A band counts as shared only as far as two means of its powers, over these times, both say so. The short one lets
/// go soon after a voice ends, and the long one is not fooled when unlike sounds agree for a moment.
const MEMORY_SECONDS: [f32; 2] = [0.02, 0.15];
/// The controls go through four low-passes with this time constant, since they may come in steps.
const SMOOTHING_SECONDS: f32 = 0.01;
/// After a move of more degrees in one hop, the boosts for the old place go at once.
const JUMP_DEGREES: f32 = 20.0;
/// A smaller amount, or a smaller way to go, is none.
const NEGLIGIBLE: f32 = 1e-4;
/// What the resonators ring out to. Its square is still a normal number.
const FLOOR: f32 = 1e-12;

/// What one pair keeps. The default is at rest.
#[derive(Clone, Default)]
pub(crate) struct Centre {
    /// These three are for the mid and for the side.
    resonators: [Bins; 2],
    last_samples: [f32; 2],
    hop_powers: [[f32; LANES]; 2],
    /// The same for each of [`MEMORY_SECONDS`].
    mean_powers: [[[f32; LANES]; 2]; 2],
    /// The weights now, at the end of the hop, and their change in a sample.
    weights: Bins,
    next_weights: Bins,
    slopes: Bins,
    /// The last place, with its loss.
    known: Option<(PairPlace, Curve)>,
    /// The loss and the amount, after each of the low-passes.
    smoothed: [(Curve, f32); 4],
    /// Zero at rest.
    to_hop_end: usize,
    /// Since either channel was other than zero.
    quiet_samples: usize,
}

impl Centre {
    pub fn is_at_rest(&self) -> bool {
        self.to_hop_end == 0
    }

    /// For how many samples the correction goes on after its input.
    pub fn tail(bands: &Bands) -> usize {
        bands.ring_samples + hop(bands)
    }

    /// Writes what both `channels` need added, to an `amount` from 0 to 1. The channels are as long as `correction`, and
    /// finite. A pair at rest `fades_in` if its sound was under way before it was a pair.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        (loss, place): (&PairLoss, &PairPlace),
        (amount, fades_in): (f32, bool),
        [left, right]: [&[f32]; 2],
        correction: &mut [f32],
    ) {
        let (bands, mut start) = (&loss.head.bands, 0);
        let is_sound = |index: &usize| left[*index] != 0.0 || right[*index] != 0.0;
        while start < correction.len() {
            let wakes = self.is_at_rest();
            if wakes {
                let onset = (start..correction.len()).find(is_sound).filter(|_| amount > 0.0);
                correction[start..onset.unwrap_or(left.len())].fill(0.0);
                let Some(onset) = onset else { return };
                start = onset;
            } else {
                let end = correction.len().min(start + self.to_hop_end);
                self.filter(
                    simd,
                    bands,
                    [&left[start..end], &right[start..end]],
                    &mut correction[start..end],
                );
                self.quiet_samples = match (start..end).rfind(is_sound) {
                    Some(last) => end - 1 - last,
                    None => self.quiet_samples + end - start,
                };
                (self.to_hop_end, start) = (self.to_hop_end - (end - start), end);
                if self.to_hop_end > 0 {
                    return;
                } else if self.quiet_samples >= bands.ring_samples
                    || amount + self.smoothed[3].1 == 0.0
                {
                    *self = Self { known: self.known, ..Self::default() };
                    continue;
                }
            }

            let factors = self.move_to(simd, loss, place);
            let shares = if wakes {
                self.smoothed = [(factors, if fades_in { 0.0 } else { amount }); 4];
                // The first sample is all that is known. It tells a centred attack from an attack on one side.
                let [mid, side] = [left[start] + right[start], left[start] - right[start]];
                [shared(mid * mid, side * side); LANES]
            } else {
                self.smooth((factors, amount));
                self.shares()
            };
            self.start_hop(simd, bands, &shares, wakes);
        }
    }

    /// Returns the loss at the new `place`.
    #[inline(always)]
    fn move_to<S: Simd>(&mut self, simd: S, loss: &PairLoss, place: &PairPlace) -> Curve {
        if let Some((_, factors)) = self.known.filter(|known| known.0 == *place) {
            return factors;
        }
        let factors = loss.at(simd, place);
        let Some((old, _)) = self.known.replace((*place, factors)) else { return factors };
        if (0..2).any(|channel| {
            old.directions[channel].degrees_to_at_most(place.directions[channel]) > JUMP_DEGREES
        }) {
            // The last low-pass is left to soften the change.
            for (smoothed, _) in &mut self.smoothed[..3] {
                let pairs = smoothed.as_flattened_mut().iter_mut().zip(factors.as_flattened());
                pairs.for_each(|(old, new)| *old = old.min(*new));
            }
        }
        factors
    }

    /// Runs the resonators over part of a hop.
    #[inline(always)]
    fn filter<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        [left, right]: [&[f32]; 2],
        correction: &mut [f32],
    ) {
        let (poles, slopes, zero) =
            (bands.poles.load(simd), self.slopes.load(simd), Lanes::splat(simd, 0.0));
        let (mut weights, mut last) = (self.weights.load(simd), self.last_samples);
        let mut resonators = [self.resonators[0].load(simd), self.resonators[1].load(simd)];
        let mut powers = [
            Lanes::load_array(simd, self.hop_powers[0]),
            Lanes::load_array(simd, self.hop_powers[1]),
        ];
        let runs = left.chunks(LANES).zip(right.chunks(LANES));
        for ((left, right), correction) in runs.zip(correction.chunks_mut(LANES)) {
            let mut weighted = [zero; LANES];
            for ((left, right), weighted) in left.iter().zip(right).zip(&mut weighted) {
                let samples = [0.5 * (left + right), 0.5 * (left - right)];
                for part in 0..2 {
                    let change =
                        Complex32::new(samples[part] - bands.zero * last[part] + FLOOR, FLOOR);
                    resonators[part] =
                        poles.mul_add(resonators[part], ComplexLanes::splat(simd, change));
                    powers[part] = resonators[part].add_power(powers[part]);
                }
                (last, weights) = (samples, weights + slopes);
                *weighted = resonators[0].re.mul_add(weights.re, resonators[0].im * weights.im);
            }
            store_partial(sum_each(weighted), correction);
        }
        for part in 0..2 {
            resonators[part].store(&mut self.resonators[part]);
            powers[part].store_array(&mut self.hop_powers[part]);
        }
        weights.store(&mut self.weights);
        self.last_samples = last;
    }

    /// Moves the loss and the amount a hop further towards their `target`.
    #[inline(always)]
    fn smooth(&mut self, mut target: (Curve, f32)) {
        let follow = |value: &mut f32, target: f32| {
            let way = (*value - target) * (-HOP_SECONDS / SMOOTHING_SECONDS).exp();
            *value = if way.abs() < NEGLIGIBLE { target } else { target + way };
        };
        for stage in &mut self.smoothed {
            for (value, &target) in
                stage.0.as_flattened_mut().iter_mut().zip(target.0.as_flattened())
            {
                follow(value, target);
            }
            follow(&mut stage.1, target.1);
            target = *stage;
        }
    }

    /// Takes in the powers of the hop that has ended. Returns how much of each band the channels share.
    #[inline(always)]
    fn shares(&mut self) -> [f32; LANES] {
        let (hop_powers, mut shares) = (std::mem::take(&mut self.hop_powers), [1.0_f32; LANES]);
        for (means, seconds) in self.mean_powers.iter_mut().zip(MEMORY_SECONDS) {
            let kept = (-HOP_SECONDS / seconds).exp();
            for (mean, power) in means.as_flattened_mut().iter_mut().zip(hop_powers.as_flattened())
            {
                *mean = kept * *mean + power;
            }
            shares = from_fn(|band| shares[band].min(shared(means[0][band], means[1][band])));
        }
        shares
    }

    /// Designs the filter that the next hop ends with. The first hop of a sound also starts with that filter.
    #[inline(always)]
    fn start_hop<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        shares: &[f32; LANES],
        is_first: bool,
    ) {
        let (mut nepers, amount) = self.smoothed[3];
        for (point, value) in nepers.as_flattened_mut().iter_mut().enumerate() {
            let band =
                ((point as f32 + 0.5) / POINTS_A_BAND as f32 - 0.5).clamp(0.0, (LANES - 1) as f32);
            let (below, above) =
                (shares[band as usize], shares[(band as usize + 1).min(LANES - 1)]);
            let share = below + (band - band as usize as f32) * (above - below);
            *value = 1.0 + (*value - 1.0) * share;
        }
        for vector in &mut nepers {
            (half_ln(Lanes::load_array_ref(simd, vector)) * amount).store_array(vector);
        }
        let next = bands.weights_for(simd, &nepers);
        (self.weights, self.next_weights) = (if is_first { next } else { self.next_weights }, next);
        self.to_hop_end = hop(bands);
        let change = next.load(simd) - self.weights.load(simd);
        change.scaled(1.0 / self.to_hop_end as f32).store(&mut self.slopes);
    }
}

fn hop(bands: &Bands) -> usize {
    (HOP_SECONDS * bands.sample_rate as f32) as usize
}

/// The share of the mid's power that is in both channels. Unlike sounds have as much power in the side.
#[inline(always)]
fn shared(mid_power: f32, side_power: f32) -> f32 {
    (mid_power - side_power).max(0.0) / mid_power.max(FLOOR * FLOOR)
}

/// Half the natural logarithm, to a hundredth, of numbers from 1/200 to 200.
#[inline(always)]
fn half_ln<S: Simd>(numbers: Lanes<S>) -> Lanes<S> {
    let root = numbers.sqrt().sqrt().sqrt();
    let ratio = (root - 1.0) / (root + 1.0);
    ratio * (ratio * ratio).mul_add(2.8, 8.0)
}
