//! Loops and loud music, through the real renderer.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use assert_no_alloc::{assert_no_alloc, violation_count};
use earfield_dsp::{Direction, Head, Hrtf, Renderer, Settings};
use earfield_measure::{Ears, difference_db, noise, sine};

use super::feedback::FeedbackDetector;
use super::{Safety, SafetyFlags};

const BLOCK: usize = 64;

fn seeded(sample_rate: u32) -> (Safety, Arc<SafetyFlags>) {
    let flags = Arc::<SafetyFlags>::default();
    let detector = FeedbackDetector::new(sample_rate, fastrand::Rng::with_seed(7));
    (Safety { detector, ..Safety::new(sample_rate, Arc::clone(&flags)) }, flags)
}

/// Plays `sound` at 30°, with what `returned` makes of the ears so far added to each of its samples.
fn play(rate: u32, sound: &[f32], returned: impl Fn(&Ears, usize) -> f32) -> (Ears, bool) {
    let head = Head::new(&Hrtf::built_in("kemar").unwrap(), rate.into()).unwrap();
    let mut renderer = Renderer::new(&head, &Settings::new(1, BLOCK)).unwrap();
    renderer.set_direction(0, Direction::new(30.0, 0.0));
    let ((mut safety, flags), mut ears) = (seeded(rate), Ears::silence(sound.len()));
    for start in (0..sound.len() - BLOCK).step_by(BLOCK) {
        let input: Vec<f32> =
            (start..start + BLOCK).map(|now| sound[now] + returned(&ears, now)).collect();
        let (left, right) = (&mut ears.left[start..][..BLOCK], &mut ears.right[start..][..BLOCK]);
        renderer.process(&[&input], left, right);
        assert_no_alloc(|| safety.process(&[&input], [left, right]));
    }
    assert!(violation_count() == 0 && ears.peak() <= 1.0 && flags.was_limited.load(SeqCst));
    (ears, flags.has_feedback.load(SeqCst))
}

pub(super) fn scaled(signal: &[f32], gain: f32) -> Vec<f32> {
    signal.iter().map(|sample| sample * gain).collect()
}

fn delayed(ear: &[f32], now: usize, delay: usize) -> f32 {
    now.checked_sub(delay).map_or(0.0, |then| ear[then])
}

/// From the first sample near full scale to the last sound of all.
fn loud_ms(ears: &Ears, rate: u32) -> f64 {
    let first = ears.left.iter().position(|sample| sample.abs() > 0.99).unwrap();
    let last = ears.left.iter().rposition(|&sample| sample != 0.0).unwrap();
    (last - first) as f64 * 1e3 / f64::from(rate)
}

#[test]
fn a_loop_is_muted_soon_after_it_reaches_full_scale() {
    for (rate, delay_ms, gain, sound_gain, most_ms) in [
        (48_000, 1.4, 1.0, 0.01, 100.0),
        (48_000, 5.3, 1.0, 0.01, 100.0),
        (48_000, 5.3, -30.0, 0.01, 150.0),
        (48_000, 21.3, 1.0, 0.01, 150.0),
        (48_000, 21.3, 1.0, 0.5, 400.0),
        (48_000, 21.3, 0.5, 0.5, 1000.0),
        (48_000, 100.0, 4.0, 0.01, 300.0),
        (48_000, 300.0, 16.0, 0.01, 600.0),
        (44_100, 11.6, 1.0, 0.01, 150.0),
        (96_000, 10.7, 1.0, 0.01, 150.0),
    ] {
        let delay = (delay_ms * 1e-3 * f64::from(rate)) as usize;
        let sound = scaled(&noise(1, 2 * rate as usize), sound_gain);
        let (ears, is_muted) =
            play(rate, &sound, |ears, now| gain * delayed(&ears.left, now, delay));
        let ms = loud_ms(&ears, rate);
        println!(
            "{rate} Hz, {delay_ms} ms, gain {gain}, noise at {sound_gain}: muted after {ms:.0} ms"
        );
        assert!(is_muted && ms < most_ms);
    }
}

#[test]
fn a_loop_through_a_filter_a_clipper_or_the_ears_difference_is_muted_too() {
    let low_pass = |ears: &Ears, now| (700..708).map(|it| delayed(&ears.left, now, it)).sum();
    let clipper = |ears: &Ears, now| (2.0 * delayed(&ears.left, now, 700)).tanh();
    let difference =
        |ears: &Ears, now| delayed(&ears.left, now, 700) - delayed(&ears.right, now, 700);
    type Loop<'a> = &'a dyn Fn(&Ears, usize) -> f32;
    let loops: [Loop; 3] = [&low_pass, &clipper, &difference];
    for returned in loops {
        let (ears, is_muted) = play(48_000, &scaled(&noise(1, 72_000), 0.01), returned);
        println!("muted after {:.0} ms", loud_ms(&ears, 48_000));
        assert!(is_muted && loud_ms(&ears, 48_000) < 150.0);
    }
}

#[test]
fn loud_sound_that_is_like_a_loop_is_not_muted() {
    const LEN: usize = 144_000;
    let shaped = |signal: Vec<f32>, gain: fn(usize) -> f32| -> Vec<f32> {
        signal.iter().enumerate().map(|(index, sample)| sample * gain(index)).collect()
    };
    let mut echoes = noise(3, LEN);
    (1024..LEN).for_each(|index| echoes[index] += 0.95 * echoes[index - 1024]);
    // The ears of a real loop, with the marker of their time.
    let recorded_howl =
        play(48_000, &scaled(&noise(1, 24_000), 0.01), |ears, now| delayed(&ears.left, now, 256)).0;
    for (name, sound) in [
        ("a tone", sine(3000.0, 48e3, LEN)),
        ("a square wave", sine(93.75, 48e3, LEN).iter().map(|it| it.signum()).collect()),
        (
            "a swelling tone",
            shaped(sine(2500.0, 48e3, LEN), |it| (it as f32 / 4e3 - 9.0).exp().min(1.0)),
        ),
        ("drums", shaped(noise(1, LEN), |it| (-((it % 6000) as f32) / 1500.0).exp())),
        ("noise", noise(2, LEN)),
        ("a repeated sample", noise(2, 2048).repeat(LEN / 2048)),
        ("echoes", echoes),
        ("a recorded howl", [vec![1.0; 64], vec![0.0; 64_000], recorded_howl.left].concat()),
    ] {
        assert!(!play(48_000, &scaled(&sound, 8.0), |_, _| 0.0).1, "{name}");
    }
}

#[test]
fn the_marker_is_faint_and_only_on_sound_from_the_ports_that_stays_over_full_scale() {
    let tone = sine(1000.0, 48e3, 24_000);
    let error_db = |gain: f32, has_inputs: bool| {
        let [input, mut left, mut right] = [0; 3].map(|_| scaled(&tone, gain));
        seeded(48_000).0.process(&[&input[..]][..has_inputs.into()], [&mut left, &mut right]);
        difference_db(&left[4800..], &scaled(&tone[4800..], 2.0))
    };
    assert!(error_db(2.0, true) < -200.0 && error_db(8.0, false) < -120.0);
    // The marker's own level, with 3 dB for a tone's RMS and 2 dB for the room that is made for the marker.
    let errors = [2.02, 8.0, 80.0].map(|gain| error_db(gain, true));
    println!("the marker: {errors:.1?} dB");
    assert!(errors.iter().zip([-35.2, -23.2, -23.2]).all(|(it, due)| (it - due).abs() < 0.5));

    let [mut left, mut right] = [0; 2].map(|_| [vec![2.0; 64], vec![0.0; 24_000]].concat());
    seeded(48_000).0.process(&[&tone], [&mut left, &mut right]);
    assert!(left[64..].iter().all(|&sample| sample == 0.0));
}
