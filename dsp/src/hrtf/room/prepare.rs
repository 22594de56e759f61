//! A measured room at the rate that it plays at, and at the level of any head.

use num_complex::Complex32;

use super::super::Responses;
use super::super::condition::pink_gain;
use super::super::resampler::Resampler;
use super::{MOST_SAMPLES, MeasuredRoom};
use crate::spectrum::Analyser;
use crate::{Direction, Error, parallel};

/// Two loudspeakers are alike only for this long, and then each has its own reverberation.
const EARLY_SECONDS: f64 = 0.06;
/// Smaller taps, over the peak, would only make denormal numbers.
const SMALLEST_TAP: f32 = 1e-10;

pub(crate) struct RoomResponses {
    pub directions: Vec<Direction>,
    pub responses: Responses,
    /// For each two loudspeakers, their correlation for pink noise.
    pub likeness: Vec<Vec<f32>>,
}

impl MeasuredRoom {
    pub(crate) fn at_rate(&self, sample_rate: f64) -> Result<RoomResponses, Error> {
        let resampler = Resampler::new(self.sample_rate / sample_rate);
        let (taps, count) = (resampler.taps(&self.responses, &self.delays), self.directions.len());
        if taps * count > 4 * MOST_SAMPLES {
            return Err(Error::Unsupported(format!(
                "the measured room is too large to play at {sample_rate} Hz"
            )));
        }
        let peak = self.responses.peak();
        let scaled = |x: f32| Some(x / peak).filter(|x| x.abs() > SMALLEST_TAP).unwrap_or(0.0);
        let ears = parallel::both(|ear| {
            let all = self.responses.pairs().zip(&self.delays);
            let all =
                all.map(|(pair, delays)| resampler.delayed(pair[ear], delays[ear]).take(taps));
            all.map(|response| response.map(scaled).collect()).collect::<Vec<Vec<f32>>>()
        });
        let samples = (0..2 * count).flat_map(|place| ears[place % 2][place / 2].iter().copied());
        let mut responses = Responses::new(samples.collect(), taps);

        let analyser = Analyser::new(sample_rate, taps);
        let powers = parallel::map(count, |index| {
            responses.pair(index).map(|ear| pink_gain(ear, &analyser)).iter().sum::<f32>() / 2.0
        });
        let likeness = likeness(&responses, &powers, sample_rate);
        responses.scale((powers.iter().sum::<f32>() / count as f32).max(1e-20).sqrt().recip());
        Ok(RoomResponses { directions: self.directions.clone(), responses, likeness })
    }
}

fn likeness(responses: &Responses, powers: &[f32], sample_rate: f64) -> Vec<Vec<f32>> {
    let onset = responses
        .each()
        .filter_map(|ear| ear.iter().position(|x| x.abs() > 0.01))
        .min()
        .unwrap_or(0);
    let early = onset..responses.taps().min(onset + (EARLY_SECONDS * sample_rate) as usize);
    let analyser = Analyser::new(sample_rate, early.len());
    // Spectra whose sum of squares is the early part's share of the loudspeaker's power.
    let weighted = |(pair, power): ([&[f32]; 2], &f32)| {
        let early_power: f32 =
            pair.map(|ear| pink_gain(&ear[early.clone()], &analyser) / 2.0).iter().sum();
        let pink = |ear: &[f32]| {
            analyser
                .spectrum(&ear[early.clone()])
                .into_iter()
                .zip(0_u32..)
                .skip(1)
                .map(|(value, bin)| value / (bin as f32).sqrt())
        };
        let bins: Vec<Complex32> = pair.into_iter().flat_map(pink).collect();
        let scale = (early_power
            / (power * bins.iter().map(Complex32::norm_sqr).sum::<f32>()).max(1e-30))
        .sqrt();
        bins.into_iter().map(|bin| bin * scale).collect::<Vec<_>>()
    };
    let spectra: Vec<_> = responses.pairs().zip(powers).map(weighted).collect();
    let between = |a: usize, b: usize| match a == b {
        true => 1.0,
        false => spectra[a].iter().zip(&spectra[b]).map(|(a, b)| (a * b.conj()).re).sum::<f32>(),
    };
    parallel::map(powers.len(), |a| (0..powers.len()).map(|b| between(a, b)).collect())
}
