//! Signals that are like music, and the same every time.

use std::f64::consts::TAU;

use crate::noise;

/// Tones that neither rise nor fall, each with a peak of 0.05.
pub fn held_chord(notes_hz: &[f64], sample_rate: f64, len: usize) -> Vec<f32> {
    let sample = |index: usize| -> f64 {
        notes_hz.iter().map(|hz| 0.05 * (TAU * hz * index as f64 / sample_rate).sin()).sum()
    };
    (0..len).map(|index| sample(index) as f32).collect()
}

/// A singer: harmonics that fall by 6 dB an octave, on a pitch that glides over an octave with vibrato, and breath.
pub fn voice(sample_rate: f64, len: usize) -> Vec<f32> {
    let mut turns = 0.0;
    let sample = |(index, breath): (usize, f32)| {
        let seconds = index as f64 / sample_rate;
        let octaves = 0.5 * (TAU * 0.7 * seconds).sin() + 0.02 * (TAU * 5.5 * seconds).sin();
        turns += 140.0 * octaves.exp2() / sample_rate;
        0.1 * sawtooth(turns, 40) as f32 + 0.02 * breath
    };
    noise(77, len).into_iter().enumerate().map(sample).collect()
}

/// A synthesiser's wide chord. Each side has its own detuned oscillators, so the sides share nothing.
pub fn wide_pad(sample_rate: f64, len: usize) -> [Vec<f32>; 2] {
    [1, 2].map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let notes = [110.0, 164.8, 220.0, 277.2, 329.6].repeat(3);
        let oscillators: Vec<(f64, f64)> =
            notes.iter().map(|hz| (hz * (0.99 + 0.02 * random.f64()), random.f64())).collect();
        let sample = |index: usize| -> f64 {
            let seconds = index as f64 / sample_rate;
            oscillators.iter().map(|(hz, start)| 0.025 * sawtooth(start + hz * seconds, 40)).sum()
        };
        (0..len).map(|index| sample(index) as f32).collect()
    })
}

/// A kick and a snare in turn, four hits a second, with silence between them.
pub fn drums(sample_rate: f64, len: usize) -> Vec<f32> {
    let beat = (sample_rate / 4.0) as usize;
    let sample = |(index, hiss): (usize, f32)| {
        let seconds = (index % beat) as f64 / sample_rate;
        let fall = |time: f64| (-seconds / time).exp();
        let hit = match index / beat % 2 {
            0 => (TAU * (50.0 * seconds + 2.0 * (1.0 - fall(0.02)))).sin() * fall(0.04),
            _ => (f64::from(hiss) + 0.3 * (TAU * 190.0 * seconds).sin()) * fall(0.02),
        };
        (0.7 * hit * (1.0 - seconds / 0.15).max(0.0)) as f32
    };
    noise(78, len).into_iter().enumerate().map(sample).collect()
}

/// The first `harmonics` of a sawtooth, after so many `turns`.
fn sawtooth(turns: f64, harmonics: u8) -> f64 {
    let (sine, cosine) = (TAU * turns).sin_cos();
    let (mut before, mut now, mut sum) = (0.0, sine, 0.0);
    for harmonic in 1..=harmonics {
        sum += now / f64::from(harmonic);
        (before, now) = (now, 2.0 * cosine * now - before);
    }
    sum
}
