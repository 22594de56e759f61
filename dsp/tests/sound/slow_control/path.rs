//! Where a source under slow control is heard, and when.

use std::f64::consts::TAU;

use earfield_dsp::{Direction, Renderer};
use earfield_measure::{Complex64, Ears, mean, noise, sine};

use super::{HEAD, Motion, SOURCE, TIMINGS, Timing, UPDATE_RATES, blocks, sender};
use crate::rig::{RATE, Variant, guard_db, play};

/// In samples, of the tone by which a source is followed.
const PERIOD: usize = 100;
const LEN: usize = 51_200;

/// A motion, a reading of one period in both ears that only rises along it, and the seconds by which a
/// plain glide trails a step at the least.
type Stroke = (&'static str, Motion, fn([Complex64; 2]) -> f64, f64);

const STROKES: [Stroke; 3] = [
    ("source", |r, time| SOURCE(r, 0.6 * (time - 0.6)), |[l, r]| (l / r).arg(), 0.0025),
    ("head", |r, time| HEAD(r, 0.6 * (time - 0.6)), |[l, r]| (l / r).arg(), 0.0025),
    ("distance", |r, time| r.set_distance(0, time.exp2() as f32), |[l, _]| -l.norm().ln(), 0.010),
];

/// Plays `input` from one source. `control` is told where each block starts.
fn render(input: Vec<f32>, block: usize, control: impl Fn(&mut Renderer, usize)) -> Ears {
    let mut renderer = Variant::convolution().kemar(1, block);
    play(&mut renderer, &[input], block, |renderer, end| control(renderer, end - block))
}

/// For each period, the time along the `stroke` at which the source is heard to be, if each block is
/// given that `time_at` its start. The scale comes from sources that stand still.
fn heard(stroke: Stroke, block: usize, time_at: impl Fn(usize) -> f64) -> Vec<f64> {
    let (_, motion, reading, _) = stroke;
    let readings = |len: usize, time_at: &dyn Fn(usize) -> f64| -> Vec<f64> {
        let tone = sine(RATE / PERIOD as f64, RATE, len);
        let ears = render(tone, block, |renderer, start| motion(renderer, time_at(start)));
        let phasor = |period: &[f32]| -> Complex64 {
            let turn = |n: usize| Complex64::cis(-TAU * n as f64 / PERIOD as f64);
            period.iter().enumerate().map(|(n, &sample)| f64::from(sample) * turn(n)).sum()
        };
        let periods = ears.left.chunks_exact(PERIOD).zip(ears.right.chunks_exact(PERIOD));
        periods.map(|(left, right)| reading([left, right].map(phasor))).collect()
    };
    let scale: Vec<f64> = (0..=60).map(|n| readings(1024, &|_| f64::from(n) / 50.0)[9]).collect();
    assert!(scale.is_sorted());
    let time_of = |value: f64| {
        let above = scale.partition_point(|&mark| mark < value).clamp(1, 60);
        (above as f64 - (scale[above] - value) / (scale[above] - scale[above - 1])) / 50.0
    };
    readings(LEN, &time_at).into_iter().map(time_of).collect()
}

/// By how many milliseconds the source is heard later than a plain glide would bring it.
fn added_lag_ms(stroke: Stroke, block: usize, time_at: impl Fn(usize) -> f64) -> f64 {
    let given = mean((15_000..50_000).map(|sample| time_at(sample / block * block)));
    let heard = mean(heard(stroke, block, time_at)[150..500].iter().copied());
    1000.0 * (given - heard - stroke.3.max(0.5 * block as f64 / RATE))
}

#[test]
fn smoothing_adds_at_most_half_an_interval_and_8_ms_of_lag() {
    for (stroke, hz) in STROKES.into_iter().flat_map(|stroke| UPDATE_RATES.map(|hz| (stroke, hz))) {
        let lags = blocks().flat_map(|block| {
            TIMINGS.map(|timing| added_lag_ms(stroke, block, sender(hz, timing)))
        });
        let worst = lags.fold(f64::MIN, f64::max);
        println!("slow control, {}, {hz} Hz: {worst:.1} ms of lag added", stroke.0);
        assert!(worst <= 500.0 / hz + 8.0);
    }
}

#[test]
fn positions_for_every_block_get_no_lag_even_after_a_pause_or_a_slow_sender() {
    for stroke in &STROKES[..2] {
        for block in [256, 512] {
            let (slow, seconds) = (sender(60.0, Timing::Even), |sample| sample as f64 / RATE);
            let wavering = |start| seconds(start) + 0.02 * (30.0 * seconds(start)).sin();
            let pausing =
                |start: usize| seconds(if start / block == 40 { start - block } else { start });
            let after_slow = |start| if start < 2500 { slow(start) } else { seconds(start) };
            let paths: [&dyn Fn(usize) -> f64; 3] = [&wavering, &pausing, &after_slow];
            for (number, path) in paths.into_iter().enumerate() {
                let given = |period: usize| {
                    let middle = period * PERIOD + PERIOD / 2;
                    let (start, part) = (middle / block * block, middle % block);
                    let before = path(start - block);
                    before + (path(start) - before) * part as f64 / block as f64
                };
                let heard = heard(*stroke, block, path);
                let first = if number == 2 { 330 } else { 20 };
                let errors = (first..500).map(|period| (heard[period] - given(period)).abs());
                let worst_ms = 1000.0 * errors.fold(0.0, f64::max);
                assert!(worst_ms < 1.5, "{}, block {block}, path {number}: {worst_ms}", stroke.0);
            }
        }
    }
}

#[test]
fn updates_that_a_glide_bridges_get_no_lag() {
    assert!(added_lag_ms(STROKES[0], 64, sender(200.0, Timing::Even)).abs() < 0.5);
}

#[test]
fn a_source_stops_where_the_hand_does_without_passing_it() {
    for stroke in STROKES {
        for (block, hz) in [(16, 30.0), (64, 100.0), (256, 30.0), (512, 60.0)] {
            let sent = sender(hz, Timing::UnevenArrival);
            let heard = heard(stroke, block, |start| sent(start).min(0.8));
            let furthest = heard[20..].iter().copied().fold(0.0, f64::max);
            assert!(furthest < 0.8002, "{}, block {block}: {furthest}", stroke.0);
            assert!(heard[400..].iter().all(|time| (time - 0.8).abs() < 1e-5), "{}", stroke.0);
        }
    }
}

#[test]
fn a_lone_jump_takes_only_its_glide_also_after_slow_motion() {
    const JUMP: usize = 20_480;
    let sent = sender(60.0, Timing::Even);
    for (name, motion, _, half_glide) in STROKES {
        for block in [64, 256, 512] {
            let ears = render(noise(1, 25_600), block, |renderer, start| {
                motion(renderer, if start < JUMP { sent(start).min(0.3) } else { 0.5 });
            });
            let still = render(noise(1, 25_600), block, |renderer, _| motion(renderer, 0.5));
            // The air's filter, unlike the engine's, is heard through the head's response.
            let memory = if name == "distance" { 256 } else { 0 };
            let glide = ((2.0 * half_glide * RATE) as usize).next_multiple_of(block);
            let after = JUMP + glide + memory..25_600;
            let error = ears.part(after.clone()).difference_db(&still.part(after));
            assert!(error < -100.0, "{name}, block {block}: {error} dB");
        }
    }
}

#[test]
fn a_jump_in_the_middle_of_slow_motion_does_not_click() {
    let far: Motion = |r, time| r.set_distance(0, (3.0 * time - 2.0).exp2() as f32);
    let mut worst = f64::MIN;
    for (motion, block) in
        [SOURCE, HEAD, far].into_iter().flat_map(|m| blocks().map(move |n| (m, n)))
    {
        for (hz, leap) in [(30.0, 2.0), (60.0, 0.3), (100.0, 0.36), (100.0, 1.0)] {
            let sent = sender(hz, Timing::UnevenArrival);
            let ears = render(sine(440.0, RATE, 20_480), block, |renderer, start| {
                motion(renderer, sent(start) + if sent(start) > 0.25 { leap } else { 0.0 });
            });
            worst = worst.max(ears.part(4096..20_480).click_db(RATE));
        }
    }
    println!("slow control, the worst click from a jump: {worst:.1} dB");
    assert!(worst <= guard_db(-71.0));
}

#[test]
fn a_reset_in_the_middle_of_slow_motion_leaves_no_trace() {
    let (mut renderer, sent) = (Variant::convolution().kemar(1, 512), sender(60.0, Timing::Even));
    let [first, second] = [(); 2].map(|()| {
        renderer.reset();
        play(&mut renderer, &[noise(1, 10_240)], 512, |renderer, end| {
            STROKES.iter().for_each(|stroke| stroke.1(renderer, 0.5 * sent(end)));
            HEAD(renderer, sent(end));
        })
    });
    assert!(second.difference_db(&first) < -100.0);
}

#[test]
fn each_of_a_run_of_notes_starts_where_it_was_sent() {
    let place = |note: usize| Direction::new(10.0 * note as f32, 0.0);
    let clicks = || (0..8192).map(|sample| f32::from(sample % 1024 == 0)).collect();
    let ears = render(clicks(), 256, |r, start| r.set_direction(0, place(start / 1024)));
    let still = render(clicks(), 256, |r, _| r.set_direction(0, place(7)));
    assert!(ears.part(7168..8192).difference_db(&still.part(7168..8192)) < -100.0);
}
