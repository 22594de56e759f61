//! The look-ahead limiter.

use std::f64::consts::TAU;

use assert_no_alloc::{assert_no_alloc, violation_count};
use earfield_dsp::Limiter;
use earfield_measure::{
    Ears, convolved, db, difference_db, drums, energy, held_chord, noise, sine,
};

const RATE: f64 = 48_000.0;

fn scaled(signal: &[f32], gain: f32) -> Vec<f32> {
    signal.iter().map(|sample| sample * gain).collect()
}

/// With the stated latency taken out.
fn limited_by(mut limiter: Limiter, left: &[f32], right: &[f32], block: usize) -> Ears {
    let latency = limiter.latency_samples();
    let mut ears = Ears { left: left.into(), right: right.into() };
    ears.append(&Ears::silence(latency));
    assert_no_alloc(|| {
        for (left, right) in ears.left.chunks_mut(block).zip(ears.right.chunks_mut(block)) {
            limiter.process(left, right);
        }
    });
    assert_eq!(violation_count(), 0);
    ears.part(latency..ears.left.len())
}

fn limited(left: &[f32], right: &[f32]) -> Ears {
    limited_by(Limiter::new(RATE), left, right, 256)
}

/// At 16 times the rate, through a Hann-windowed sinc of 48 samples.
fn true_peak_db(signal: &[f32]) -> f64 {
    let between = |sixteenths: u8| {
        let weight = |tap: i32| {
            let offset = f64::from(tap) + f64::from(sixteenths) / 16.0;
            let sinc = (TAU * offset / 2.0).sin() / (TAU * offset / 2.0);
            (sinc * (TAU * offset / 96.0).cos().powi(2)) as f32
        };
        convolved(signal, &(-24..24).map(weight).collect::<Vec<_>>())
    };
    let points = (1..16).flat_map(between).chain(signal.iter().copied());
    db(f64::from(points.fold(0.0, |peak, point| point.abs().max(peak))).powi(2))
}

/// Noise with the falling spectrum of music, clipped flat as a loud master is.
fn master(len: usize) -> Vec<f32> {
    let clip = |state: &mut f32, sample: f32| {
        *state = 0.9 * *state + sample;
        Some((2.0 * *state).tanh())
    };
    noise(1, len).into_iter().scan(0.0, clip).collect()
}

#[test]
fn sound_under_the_ceiling_is_unchanged_to_the_bit_and_on_time() {
    let bits = |signal: &[f32]| signal.iter().map(|it| it.to_bits()).collect::<Vec<_>>();
    let [left, right] = [master(20_000), drums(RATE, 20_000)]
        .map(|signal| scaled(&signal, 10.0_f64.powf((-1.2 - true_peak_db(&signal)) / 20.0) as f32));
    for (rate, latency) in [(8000.0, 46), (44_100.0, 156), (48_000.0, 166), (384_000.0, 1174)] {
        let limiter = Limiter::new(rate);
        assert_eq!(limiter.latency_samples(), latency);
        assert!(
            limited_by(limiter, &left, &right, 100).both().map(bits) == [bits(&left), bits(&right)]
        );
    }
}

#[test]
fn the_true_peak_ends_just_under_the_ceiling() {
    // Its samples are 3 dB under its peaks.
    let between_samples = (0..20_000).map(|index| if index % 4 < 2 { 0.8 } else { -0.8 }).collect();
    let mut click = vec![0.0; 2000];
    click[..2].fill(1.0);
    for (name, signal) in [
        ("a master", master(48_000)),
        ("drums", scaled(&drums(RATE, 48_000), 2.0)),
        ("white noise", scaled(&noise(3, 48_000), 2.0)),
        ("a quarter of the rate", between_samples),
        ("a click at the start", click),
    ] {
        for gain in [1.0, 2.5, 30.0, 1e6] {
            let peak_db =
                true_peak_db(&limited(&vec![0.0; signal.len()], &scaled(&signal, gain)).right);
            println!("{name} times {gain}: {peak_db:.2} dB");
            assert!((-1.25..=-1.0).contains(&peak_db), "{name}");
        }
    }
}

#[test]
fn a_held_bass_note_12_db_over_stays_clean_and_in_its_direction() {
    for hz in [20.0, 31.0, 41.2, 55.0, 110.0, 997.0] {
        let note = sine(hz, RATE, 60_000);
        let ears = limited(&scaled(&note, 7.0), &scaled(&note, 0.7)).part(10_000..58_000);
        let expected = Ears { left: note.clone(), right: scaled(&note, 0.1) };
        let distortion_db = ears.difference_apart_from_gain_db(&expected.part(10_000..58_000));
        println!("{hz} Hz: {distortion_db:.0} dB");
        assert!(distortion_db < -90.0);
    }
}

#[test]
fn a_held_chord_12_db_over_is_not_made_rough() {
    let chord = scaled(&held_chord(&[55.0, 82.41, 110.0, 138.59, 164.81], RATE, 110_000), 15.0);
    let click_db = limited(&chord, &chord).part(10_000..100_000).click_db(RATE);
    println!("above 2 kHz: {click_db:.0} dB");
    assert!(click_db < -80.0);
}

#[test]
fn a_peak_is_met_without_a_click_and_then_the_sound_is_unchanged_again() {
    let (note, mut peak) = (sine(220.0, RATE, 48_000), vec![0.0; 48_000]);
    peak[5030] = 4.0;
    let ear = limited(&note, &peak).left;
    let click_db = earfield_measure::click_db(&ear, RATE);
    println!("a fall of 13 dB: {click_db:.0} dB");
    assert!(click_db < -60.0 && db(energy(&ear[5030..6900]) / energy(&note[5030..6900])) < -13.0);
    assert!(ear[..4860] == note[..4860] && ear[31_000..] == note[31_000..]);
}

#[test]
fn with_an_infinite_release_the_gain_never_rises() {
    let sound = [scaled(&sine(100.0, RATE, 2400), 4.0), sine(100.0, RATE, 48_000)].concat();
    let ears = limited_by(Limiter::with(RATE, 0.1, f64::INFINITY), &sound, &sound, 256);
    assert!(difference_db(&ears.left[1000..], &scaled(&sound[1000..], 0.5)) < -50.0);
}

#[test]
fn wild_samples_stay_under_the_ceiling_and_leave_no_trace() {
    let (mut sound, quiet) = (noise(1, 48_000), noise(2, 48_000));
    sound[10..16].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::MAX, f32::MIN, f32::MAX, 1e30]);
    let ears = limited(&scaled(&sound, 0.9), &scaled(&quiet, 0.5));
    assert!(ears.left.iter().all(|sample| sample.abs() < 0.9));
    assert!(ears.right[30_000..] == scaled(&quiet[30_000..], 0.5));
}

#[test]
fn the_block_length_does_not_matter() {
    let (left, right) = (scaled(&drums(RATE, 20_000), 3.0), master(20_000));
    let [one, long] = [1, 4096].map(|block| limited_by(Limiter::new(RATE), &left, &right, block));
    assert!(one == long);
}

#[test]
fn a_limiter_that_is_reset_in_mid_peak_sounds_as_a_new_one() {
    let (mut used, loud) = (Limiter::new(RATE), scaled(&noise(1, 1000), 20.0));
    used.process(&mut loud.clone(), &mut loud.clone());
    assert_no_alloc(|| used.reset());
    let swell = [noise(2, 3000), scaled(&noise(3, 3000), 3.0)].concat();
    assert_eq!(limited_by(used, &swell, &swell, 256), limited(&swell, &swell));
}
