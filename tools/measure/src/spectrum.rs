//! Measures of one channel in the frequency domain.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::{db, mean};

/// The spectrum of `signal`, padded to `len`.
pub(crate) fn spectrum(signal: impl IntoIterator<Item = f64>, len: usize) -> Vec<Complex64> {
    thread_local! {
        static PLANNER: std::cell::RefCell<RealFftPlanner<f64>> = Default::default();
    }
    let transform = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(len));
    let mut padded: Vec<f64> = signal.into_iter().collect();
    assert!(padded.len() <= len);
    padded.resize(len, 0.0);
    let mut bins = transform.make_output_vec();
    transform.process(&mut padded, &mut bins).expect("the lengths are the plan's");
    bins
}

/// The power of a response in bins at most 6 Hz apart, and that distance.
fn fine_power(response: &[f32], sample_rate: f64) -> (Vec<f64>, f64) {
    let len = ((sample_rate / 6.0) as usize).max(response.len()).next_power_of_two();
    let bins = spectrum(response.iter().map(|&x| f64::from(x)), len);
    (bins.iter().map(Complex64::norm_sqr).collect(), sample_rate / len as f64)
}

/// The power of `signal` under a Blackman-Harris window, as pairs of frequency and power.
fn windowed_power(signal: &[f32], sample_rate: f64) -> impl Iterator<Item = (f64, f64)> {
    let len = signal.len();
    let windowed = signal.iter().enumerate().map(|(index, &sample)| {
        let cos = |harmonic: f64| (harmonic * TAU * index as f64 / len as f64).cos();
        f64::from(sample) * (0.35875 - 0.48829 * cos(1.0) + 0.14128 * cos(2.0) - 0.01168 * cos(3.0))
    });
    let bins = spectrum(windowed, len).into_iter().enumerate();
    bins.map(move |(bin, value)| (bin as f64 * sample_rate / len as f64, value.norm_sqr()))
}

fn share_db(signal: &[f32], sample_rate: f64, counts: impl Fn(f64) -> bool) -> f64 {
    let (part, total) = windowed_power(signal, sample_rate)
        .fold((0.0, 0.0), |(part, total), bin| {
            (part + if counts(bin.0) { bin.1 } else { 0.0 }, total + bin.1)
        });
    assert!(total > 0.0, "the signal is silent");
    db(part / total)
}

/// The energy further than 50 Hz from the tone, over the total, in the 4 s that follow the first
/// half second.
pub fn motion_noise_db(ear: &[f32], tone_hz: f64, sample_rate: f64) -> f64 {
    let heard = &ear[(0.5 * sample_rate) as usize..][..(4.0 * sample_rate) as usize];
    share_db(heard, sample_rate, |hz| (hz - tone_hz).abs() > 50.0)
}

/// How much a tone of a few hundred hertz clicks: the most energy above 2 kHz in any 20 ms, over
/// that of the loudest 20 ms. An abrupt change of the tone gives about -30 dB.
pub fn click_db(ear: &[f32], sample_rate: f64) -> f64 {
    let len = (0.02 * sample_rate) as usize;
    let frames = || ear.windows(len).step_by(len / 8);
    let most_above = |lowest_hz: f64| {
        let energy = |frame| -> f64 {
            windowed_power(frame, sample_rate)
                .filter(|bin| bin.0 >= lowest_hz)
                .map(|bin| bin.1)
                .sum()
        };
        frames().map(energy).fold(0.0, f64::max)
    };
    db(most_above(2000.0) / most_above(0.0))
}

/// The power gain of `response` at one frequency.
pub fn gain_at(response: &[f32], hz: f64, sample_rate: f64) -> f64 {
    let terms = response.iter().enumerate().map(|(index, &sample)| {
        Complex64::from_polar(sample.into(), -TAU * hz * index as f64 / sample_rate)
    });
    terms.sum::<Complex64>().norm_sqr()
}

/// The power gain of `response` for pink noise from 20 Hz to half the sample rate.
pub fn pink_gain(response: &[f32], sample_rate: f64) -> f64 {
    let (power, bin_hz) = fine_power(response, sample_rate);
    let bins = || (20.0 / bin_hz).ceil() as usize..power.len();
    bins().map(|bin| power[bin] / bin as f64).sum::<f64>()
        / bins().map(|bin| 1.0 / bin as f64).sum::<f64>()
}

/// The mean absolute difference in dB of two responses, each with its sample rate, smoothed to 1/12
/// octave, on a 1/48-octave axis from 200 Hz to 16 kHz. Below 44.1 kHz the axis ends at the same
/// share of the lower rate.
pub fn spectral_error_db(a: (&[f32], f64), b: (&[f32], f64)) -> f64 {
    let highest_hz = 16_000.0 * (a.1.min(b.1) / 44_100.0).min(1.0);
    let [a, b] = [a, b].map(|(response, sample_rate)| {
        let (power, bin_hz) = fine_power(response, sample_rate);
        let axis = (0..).map(|step| 200.0 * (f64::from(step) / 48.0).exp2());
        let edge = move |hz: f64, octaves: f64| (hz * octaves.exp2() / bin_hz).round() as usize;
        axis.take_while(|&hz| hz <= highest_hz).map(move |hz| {
            db(mean(power[edge(hz, -1.0 / 24.0)..=edge(hz, 1.0 / 24.0)].iter().copied()))
        })
    });
    mean(a.zip(b).map(|(a, b)| (a - b).abs()))
}

/// The power of `response` in bands of this many `octaves`, a twelfth of an octave apart from 200 Hz to 16 kHz.
pub fn band_powers(response: &[f32], sample_rate: f64, octaves: f64) -> Vec<f64> {
    let (power, bin_hz) = fine_power(response, sample_rate);
    let edge = |step: u8, side: f64| {
        (200.0 * (f64::from(step) / 12.0 + side * octaves).exp2() / bin_hz).round() as usize
    };
    (0..76).map(|step| mean(power[edge(step, -0.5)..=edge(step, 0.5)].iter().copied())).collect()
}

/// The mean power of `signal`'s spectrum in each third of an octave from 100 Hz to 12.5 kHz. A unit impulse has 1.
pub fn third_octave_powers(signal: &[f32], sample_rate: f64) -> Vec<f64> {
    let (power, bin_hz) = fine_power(signal, sample_rate);
    let edge = |third: f64| (1000.0 * (third / 3.0).exp2() / bin_hz).round() as usize;
    let thirds = (-10..=11).map(f64::from);
    thirds.map(|third| mean(power[edge(third - 0.5)..edge(third + 0.5)].iter().copied())).collect()
}
