//! Measures of two ears together.

use std::f64::consts::TAU;
use std::ops::Range;

use realfft::num_complex::Complex64;

use crate::spectrum::spectrum;
use crate::{db, difference_db, energy};

/// What two ears hear.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ears {
    /// The left ear's samples.
    pub left: Vec<f32>,
    /// The right ear's samples, as many as the left's.
    pub right: Vec<f32>,
}

impl Ears {
    /// `len` samples of nothing.
    pub fn silence(len: usize) -> Self {
        Self { left: vec![0.0; len], right: vec![0.0; len] }
    }

    /// The left ear, then the right.
    pub fn both(&self) -> [&[f32]; 2] {
        [&self.left, &self.right]
    }

    /// A copy of some of the samples.
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { left: self.left[range.clone()].to_vec(), right: self.right[range].to_vec() }
    }

    /// Adds `later` at the end.
    pub fn append(&mut self, later: &Self) {
        self.left.extend(&later.left);
        self.right.extend(&later.right);
    }

    /// The energy of both ears.
    pub fn energy(&self) -> f64 {
        energy(&self.left) + energy(&self.right)
    }

    /// The largest size of a sample, or NaN if there is one.
    pub fn peak(&self) -> f32 {
        self.left.iter().chain(&self.right).map(|x| x.abs()).max_by(f32::total_cmp).unwrap_or(0.0)
    }

    /// The energy of the difference over that of `reference`, in dB.
    pub fn difference_db(&self, reference: &Self) -> f64 {
        difference_db(&self.both().concat(), &reference.both().concat())
    }

    /// [`Self::difference_db`] once one gain has been taken out.
    pub fn difference_apart_from_gain_db(&self, reference: &Self) -> f64 {
        let gain = (reference.energy() / self.energy()).sqrt() as f32;
        let scaled: Vec<f32> = self.both().concat().iter().map(|sample| gain * sample).collect();
        difference_db(&scaled, &reference.both().concat())
    }

    /// `signal` through these responses, for as long as it lasts.
    pub fn convolved(&self, signal: &[f32]) -> Self {
        let [left, right] = self.both().map(|ear| crate::convolved(signal, ear));
        Self { left, right }.part(0..signal.len())
    }

    /// The worse ear's [`click_db`](crate::click_db).
    pub fn click_db(&self, sample_rate: f64) -> f64 {
        crate::click_db(&self.left, sample_rate).max(crate::click_db(&self.right, sample_rate))
    }

    /// The mean of the two ears' [`spectral_error_db`](crate::spectral_error_db) from `other`.
    pub fn spectral_error_db(&self, other: &Self, sample_rates: [f64; 2]) -> f64 {
        let ears = self.both().into_iter().zip(other.both());
        crate::mean(
            ears.map(|(a, b)| crate::spectral_error_db((a, sample_rates[0]), (b, sample_rates[1]))),
        )
    }

    /// The two ears' mean power in dB, in the bands of [`third_octave_powers`](crate::third_octave_powers).
    pub fn thirds_db(&self, sample_rate: f64) -> Vec<f64> {
        let [left, right] = self.both().map(|ear| crate::third_octave_powers(ear, sample_rate));
        left.iter().zip(right).map(|(left, right)| db((left + right) / 2.0)).collect()
    }

    /// The change in dB from `reference`, in the third of an octave that has changed most.
    pub fn worst_third_db(&self, reference: &Self, sample_rate: f64) -> f64 {
        let pairs = self.thirds_db(sample_rate).into_iter().zip(reference.thirds_db(sample_rate));
        pairs.map(|(own, reference)| (own - reference).abs()).fold(0.0, f64::max)
    }

    /// By how many dB the left ear is louder.
    pub fn ild_db(&self) -> f64 {
        db(energy(&self.left) / energy(&self.right))
    }

    /// The correlation of the two ears in the octave around `hz`, from -1 to 1.
    pub fn coherence(&self, hz: f64, sample_rate: f64) -> f64 {
        let [left, right] = self
            .both()
            .map(|ear| crate::band(ear, hz / 2.0_f64.sqrt(), hz * 2.0_f64.sqrt(), sample_rate));
        let product: f64 =
            left.iter().zip(&right).map(|(&left, &right)| f64::from(left) * f64::from(right)).sum();
        product / (energy(&left) * energy(&right)).sqrt()
    }

    /// The largest size of the ears' correlation between two frequencies, at any lag within a millisecond.
    pub fn greatest_correlation(&self, low_hz: f64, high_hz: f64, sample_rate: f64) -> f64 {
        let [left, right] = self.both().map(|ear| crate::band(ear, low_hz, high_hz, sample_rate));
        let product = |first: &[f32], second: &[f32]| -> f64 {
            first.iter().zip(second).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
        };
        let lags = 0..=(sample_rate / 1000.0) as usize;
        let products =
            lags.flat_map(|lag| [product(&left[lag..], &right), product(&left, &right[lag..])]);
        products.map(f64::abs).fold(0.0, f64::max) / (energy(&left) * energy(&right)).sqrt()
    }

    /// By how many microseconds the left ear is earlier: the lag of the peak of the
    /// cross-correlation below 1.5 kHz, to one microsecond.
    pub fn itd_us(&self, sample_rate: f64) -> f64 {
        let len = ((sample_rate / 24.0) as usize).max(2 * self.left.len()).next_power_of_two();
        let [left, right] = self.both().map(|ear| spectrum(ear.iter().map(|&x| f64::from(x)), len));
        let bin_hz = sample_rate / len as f64;
        let bins = left.iter().zip(&right).take((1500.0 / bin_hz) as usize + 1);
        let cross: Vec<Complex64> = bins.map(|(left, right)| left.conj() * right).collect();
        let correlation = |lag_us: &i32| {
            let turn = Complex64::cis(TAU * bin_hz * f64::from(*lag_us) * 1e-6);
            cross.iter().rev().fold(Complex64::ZERO, |sum, bin| sum * turn + bin).re
        };
        let by_correlation = |a: &i32, b: &i32| correlation(a).total_cmp(&correlation(b));
        let coarse = (-1400..=1400).step_by(20).max_by(by_correlation).unwrap_or(0);
        (coarse - 20..=coarse + 20).max_by(by_correlation).unwrap_or(0).into()
    }
}
