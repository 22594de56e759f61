//! Centre: gives what two channels share the tone of one source between them.
//!
//! Each ear hears both channels, one later than the other, so a centred voice is comb-filtered. No fixed filter can
//! mend that and leave a sound on one side alone, since the voice is the sum of two such sounds. So this one listens.
//!
//! In each band, the share of the mid signal that both channels have is `g = 1 - side power / mid power`. With `F` the
//! power that the pair loses, the mid's power is multiplied by `1 + (F - 1) g`. That gives the shared part its own
//! power back, and the rest none. The side signal, which carries a wide sound where the mid cancels, is never touched.
//!
//! A sound on one side is in the mid too, and would be lifted with the voice. So the filter's input is the mid less
//! `b` times the side, where `b` is the regression of the mid on the side. That leans on the cleaner channel.
//!
//! Nothing looks ahead, so there is no latency.
//!
//! The filter is designed once for each hop. Hops count from the first sample of a sound, so the result depends
//! neither on the length of blocks nor on when the sound starts.

mod bands;
mod loss;
mod sharing;

use num_complex::Complex32;

pub(crate) use self::bands::Bands;
use self::bands::{Curve, at_points};
pub(crate) use self::loss::{EarSpectra, PairLoss, PairPlace, Spectra};
use self::sharing::{Powers, Shares, Sharing};
use crate::simd::{
    Bins, ComplexLanes, LANES, Lanes, Simd, SimdBase, SimdFloat, store_partial, sum_each,
};

const HOP_SECONDS: f32 = 0.005;
/// The controls go through four low-passes with this time constant, since they may come in steps.
const SMOOTHING_SECONDS: f32 = 0.01;
/// If the pair has moved by more degrees than this while the low-passes lag, the boosts for the old place go at once.
const FAST_DEGREES: f32 = 7.0;
/// A smaller amount, or a smaller way to go, is none.
const NEGLIGIBLE: f32 = 1e-4;
/// What the resonators ring out to. Its square is still a normal number.
const FLOOR: f32 = 1e-12;

/// What one pair keeps. The default is at rest.
#[derive(Clone, Default)]
pub(crate) struct Centre {
    /// Each two are for the mid and for the side.
    resonators: [Bins; 2],
    last_samples: [f32; 2],
    /// The weights now, at the end of the hop, and their change in a sample.
    weights: [Bins; 2],
    next_weights: [Bins; 2],
    slopes: [Bins; 2],
    hop_powers: Powers,
    sharing: Sharing,
    /// The last place, with its loss.
    known: Option<(PairPlace, Curve)>,
    /// How far the pair has moved in about the time by which the low-passes lag.
    recent_degrees: f32,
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
                self.recent_degrees = 0.0;
                self.smoothed = [(factors, if fades_in { 0.0 } else { amount }); 4];
                Shares::of_first_sample(left[start], right[start])
            } else {
                self.smooth((factors, amount));
                self.sharing.after_hop(std::mem::take(&mut self.hop_powers))
            };
            self.start_hop(simd, bands, &shares, wakes);
        }
    }

    /// Returns the loss at the new `place`.
    #[inline(always)]
    fn move_to<S: Simd>(&mut self, simd: S, loss: &PairLoss, place: &PairPlace) -> Curve {
        let (old, factors) = match self.known {
            Some(known) if known.0 == *place => known,
            known => (known.map_or(*place, |known| known.0), loss.at(simd, place)),
        };
        self.known = Some((*place, factors));
        let moves = [0, 1]
            .map(|channel| old.directions[channel].degrees_to_at_most(place.directions[channel]));
        let kept = 1.0 - HOP_SECONDS / (4.0 * SMOOTHING_SECONDS);
        self.recent_degrees = (kept * self.recent_degrees + moves[0].max(moves[1])).max(NEGLIGIBLE);
        if self.recent_degrees > FAST_DEGREES {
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
        let (poles, zero) = (bands.poles.load(simd), Lanes::splat(simd, 0.0));
        let (slopes, mut last) = (both(simd, &self.slopes), self.last_samples);
        let (mut resonators, mut weights) =
            (both(simd, &self.resonators), both(simd, &self.weights));
        let mut powers = [zero; 3];
        for (power, sums) in powers.iter_mut().zip(&self.hop_powers) {
            *power = Lanes::load_array_ref(simd, sums);
        }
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
                    weights[part] = weights[part] + slopes[part];
                    *weighted = resonators[part].add_dot(weights[part], *weighted);
                }
                (last, powers[2]) = (samples, resonators[0].add_dot(resonators[1], powers[2]));
            }
            store_partial(sum_each(weighted), correction);
        }
        for part in 0..2 {
            resonators[part].store(&mut self.resonators[part]);
            weights[part].store(&mut self.weights[part]);
        }
        for (power, sums) in powers.into_iter().zip(&mut self.hop_powers) {
            power.store_array(sums);
        }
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

    /// Designs the filter that the next hop ends with. The first hop of a sound also starts with that filter.
    #[inline(always)]
    fn start_hop<S: Simd>(&mut self, simd: S, bands: &Bands, shares: &Shares, is_first: bool) {
        let (mut nepers, amount) = self.smoothed[3];
        for (value, share) in
            nepers.as_flattened_mut().iter_mut().zip(at_points(&shares.shared).as_flattened())
        {
            *value = 1.0 + (*value - 1.0) * share;
        }
        for vector in &mut nepers {
            (half_ln(Lanes::load_array_ref(simd, vector)) * amount).store_array(vector);
        }
        let next = bands.weights_for(simd, &nepers, &at_points(&shares.side_in_mid));
        (self.weights, self.next_weights) = (if is_first { next } else { self.next_weights }, next);
        self.to_hop_end = hop(bands);
        for (part, slopes) in self.slopes.iter_mut().enumerate() {
            let change = next[part].load(simd) - self.weights[part].load(simd);
            change.scaled(1.0 / self.to_hop_end as f32).store(slopes);
        }
    }
}

#[inline(always)]
fn both<S: Simd>(simd: S, [mid, side]: &[Bins; 2]) -> [ComplexLanes<S>; 2] {
    [mid.load(simd), side.load(simd)]
}

fn hop(bands: &Bands) -> usize {
    (HOP_SECONDS * bands.sample_rate as f32) as usize
}

/// Half the natural logarithm, to a hundredth, of numbers from 1/200 to 200.
#[inline(always)]
fn half_ln<S: Simd>(numbers: Lanes<S>) -> Lanes<S> {
    let root = numbers.sqrt().sqrt().sqrt();
    let ratio = (root - 1.0) / (root + 1.0);
    ratio * (ratio * ratio).mul_add(2.8, 8.0)
}
