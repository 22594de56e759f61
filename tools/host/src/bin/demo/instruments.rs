//! The demo's instruments. Each returns one note. They are bright on purpose: the ear tells front
//! from back, and up from down, by what happens above 4 kHz.

use std::f32::consts::TAU;

use fastrand::Rng;

pub const RATE: f32 = 48_000.0;

fn hz(midi_note: i32) -> f32 {
    440.0 * ((midi_note - 69) as f32 / 12.0).exp2()
}

/// `sound` as a function of time, faded in and out.
fn note(seconds: f32, attack: f32, release: f32, mut sound: impl FnMut(f32) -> f32) -> Vec<f32> {
    let times = (0..(seconds * RATE) as usize).map(|sample| sample as f32 / RATE);
    let fade = |progress: f32| (progress.min(1.0) * TAU / 4.0).sin().powi(2);
    times.map(|time| sound(time) * fade(time / attack) * fade((seconds - time) / release)).collect()
}

fn partial(hz: f32, time: f32) -> f32 {
    (TAU * (f64::from(hz) * f64::from(time)).fract() as f32).sin()
}

/// A string plucked near its end, whose higher partials die sooner.
pub fn harp(midi_note: i32) -> Vec<f32> {
    let pitch = hz(midi_note);
    note(1.8, 0.001, 0.3, |time| {
        let harmonics = (1..=(13_000.0 / pitch) as u16).map(f32::from);
        let level =
            |n: f32| (n * 0.41).sin() / n.powf(1.15) * (-time * (2.2 + n * pitch / 700.0)).exp();
        harmonics.map(|n| level(n) * partial(n * pitch, time)).sum()
    })
}

/// A struck bar, with a bar's uneven overtones.
pub fn bell(midi_note: i32) -> Vec<f32> {
    let modes =
        [(1.0, 1.0, 1.5), (2.0, 0.25, 2.5), (4.01, 0.3, 5.0), (6.8, 0.2, 11.0), (10.2, 0.15, 18.0)];
    note(3.0, 0.001, 0.5, |time| {
        let mode = |&(ratio, level, decay): &(f32, f32, f32)| {
            level * (-time * decay).exp() * partial(ratio * hz(midi_note), time)
        };
        modes.iter().map(mode).sum()
    })
}

/// A soft sawtooth that swells, `cents` out of tune.
pub fn pad(midi_note: i32, cents: f32, seconds: f32) -> Vec<f32> {
    let pitch = hz(midi_note) * (cents / 1200.0).exp2();
    note(seconds, 0.9, 1.0, |time| {
        (1..=12_u8).map(f32::from).map(|n| partial(n * pitch, time + cents) / n.powf(1.6)).sum()
    })
}

pub fn bass(midi_note: i32, seconds: f32) -> Vec<f32> {
    note(seconds, 0.006, 0.08, |time| {
        let level = |n: f32| (-time * n * 1.1).exp() / (n * n);
        (1..=6_u8).map(f32::from).map(|n| level(n) * partial(n * hz(midi_note), time)).sum()
    })
}

pub fn kick() -> Vec<f32> {
    note(0.35, 0.001, 0.1, |time| {
        let turns = 48.0 * time + 2.4 * (1.0 - (-time * 40.0).exp());
        (TAU * turns).sin() * (-time * 11.0).exp()
    })
}

/// Noise without its low end.
fn hiss(random: &mut Rng, brightness: f32) -> impl FnMut() -> f32 {
    let mut low = 0.0;
    move || {
        let white = random.f32() * 2.0 - 1.0;
        low += brightness * (white - low);
        white - low
    }
}

pub fn shaker(random: &mut Rng) -> Vec<f32> {
    let mut hiss = hiss(random, 0.45);
    note(0.11, 0.012, 0.03, |time| hiss() * (-time * 38.0).exp())
}

/// A rush of air with a whistle in it, which makes a change of pitch plain.
pub fn gust(random: &mut Rng, midi_note: i32, seconds: f32) -> Vec<f32> {
    let (mut hiss, pitch) = (hiss(random, 0.05), hz(midi_note));
    note(seconds, 0.3 * seconds, 0.3 * seconds, |time| {
        0.5 * hiss() + 0.4 * partial(pitch, time) + 0.15 * partial(2.0 * pitch, time)
    })
}

/// A finger snap.
pub fn snap(random: &mut Rng) -> Vec<f32> {
    let mut hiss = hiss(random, 0.15);
    note(0.15, 0.0005, 0.05, |time| (hiss() + 0.7 * partial(1900.0, time)) * (-time * 60.0).exp())
}
