//! A path depends on the song position alone.

use std::f64::consts::TAU;

use earfield_host::Instance;
use earfield_measure::{ExpectedTone, noise, sine};

use super::*;

const SONG_LEN: usize = 6 * 4096;
/// By then the glides from a start or a jump have ended.
const SETTLED: usize = 4 * 4096;

fn circle() -> Value {
    json!({ "path": "circle", "path_length": 1 })
}

fn on_circle(bars: f64) -> [f64; 3] {
    [1.0 + 2.0 * (TAU * bars).cos(), 2.0 * (TAU * bars).sin(), 0.0]
}

#[track_caller]
fn assert_agree(what: &str, actual: &Ears, reference: &Ears) {
    let difference = actual.difference_db(reference);
    println!("{what}: {difference:.1} dB");
    assert!(difference < -80.0, "{what}: they differ by {difference:.1} dB");
}

#[test]
fn playing_and_bouncing_agree_at_any_block_length() {
    let input = noise(1, SONG_LEN);
    let fly_by = json!({ "path": "fly-by", "path_size": 20, "path_length": 1, "path_phase": 130 });
    let on_line = |bars: f64| [1.0, 20.0 - 40.0 * (bars + 130.0 / 360.0), 0.0];
    let stories = [
        (circle(), along(&input, |seconds| on_circle(seconds / 2.0))),
        (fly_by, along(&input, |seconds| on_line(seconds / 2.0))),
    ];
    alone_with_each(cases(), |case| {
        for (values, reference) in &stories {
            for (block, is_offline) in [(64, false), (512, false), (8192, true)] {
                let mut plugin = started(case, block, values);
                plugin.set_offline(is_offline);
                assert_agree(
                    &format!("{values} in blocks of {block}"),
                    &plugin.hear(&input),
                    reference,
                );
            }
        }
    });
}

#[test]
fn starting_at_any_bar_and_looping_agree_with_playing_through() {
    let (input, bars_long) = (noise(1, SONG_LEN), SONG_LEN as f64 / RATE / 2.0);
    alone_with_each(cases(), |case| {
        for path in ["wander", "drawn"] {
            let values = json!({ "path": path, "path_length": 1.5, "spin": 0.3 });
            let from = |plugin: &mut Plugin, bars| {
                plugin.song = Some(song_at(bars, 120.0));
                plugin.hear(&input).part(SETTLED..SONG_LEN)
            };
            let mut plugin = started(case, 1024, &values);
            from(&mut plugin, 37.0 - bars_long);
            let through = from(&mut plugin, 37.0);
            let (looped, fresh) =
                (from(&mut plugin, 37.0), from(&mut started(case, 1024, &values), 37.0));
            // Convolution blends its filters every few steps and interpolates between the blends. A jump shifts those
            // moments, so the place is the same and the samples are not quite.
            let differences = [looped, fresh].map(|ears| ears.difference_db(&through));
            println!("{path}, after a loop and a start: {differences:.1?} dB");
            assert!(differences.iter().all(|&difference| difference < -60.0));
        }
    });
}

#[test]
fn a_path_is_smooth_in_any_metre_though_the_host_rounds_the_position_and_misplaces_the_bars() {
    let input = noise(1, SONG_LEN);
    alone_with_each(with_both_plugins([Profile::ardour(Format::Vst3)]), |case| {
        for (signature, quarters_a_bar) in [((4, 4), 4.0), ((3, 4), 3.0), ((5, 4), 5.0)] {
            let mut plugin = started(case, 256, &circle());
            let quarters = 2.0 * quarters_a_bar - 0.5;
            plugin.song = Some(Song { quarters, tempo: 120.0, signature });
            let reference =
                along(&input, |seconds| on_circle((quarters + 2.0 * seconds) / quarters_a_bar));
            assert_agree(&format!("{signature:?}"), &plugin.hear(&input), &reference);
        }
    });
}

/// The tempo drops from 180 to 70 BPM at this sample.
const CHANGE: usize = 4096 + 33 * 64;

fn bars_with_a_step(sample: f64) -> f64 {
    (180.0 * sample.min(CHANGE as f64) + 70.0 * (sample - CHANGE as f64).max(0.0)) / 240.0 / RATE
}

#[test]
fn a_path_follows_a_change_of_tempo_between_blocks() {
    let input = noise(1, SONG_LEN);
    let reference = along(&input, |seconds| on_circle(bars_with_a_step(seconds * RATE)));
    alone_with_each(cases(), |case| {
        let mut plugin = started(case, 4096, &circle());
        plugin.song = Some(song_at(0.0, 180.0));
        let mut ears = plugin.hear(&input[..CHANGE]);
        plugin.song.as_mut().unwrap().tempo = 70.0;
        ears.append(&plugin.hear(&input[CHANGE..]));
        assert_agree("a step", &ears, &reference);
    });
}

#[test]
fn in_clap_a_path_follows_a_change_of_tempo_inside_a_block_and_a_ramp() {
    let input = noise(1, SONG_LEN);
    let bounce = |stamp: &dyn Fn(&mut Instance, usize)| {
        let mut playback = start_with_block(4096, &[]);
        let state = with_values(&playback.save().unwrap(), Product::Earfield, &circle());
        playback.load(&state).unwrap();
        automate(&mut playback, &[input.clone(), input.clone()], stamp)
    };
    let stepped = bounce(&|plugin, start| {
        let song = |sample: usize| {
            song_at(bars_with_a_step(sample as f64), if sample < CHANGE { 180.0 } else { 70.0 })
        };
        plugin.stamp_song(0, song(start), 0.0);
        if (start..start + 4096).contains(&CHANGE) {
            plugin.stamp_song(CHANGE - start, song(CHANGE), 0.0);
        }
    });
    assert_agree(
        "a step",
        &stepped,
        &along(&input, |seconds| on_circle(bars_with_a_step(seconds * RATE))),
    );

    // From 60 BPM, the tempo rises by 200 BPM a second.
    let bars = |seconds: f64| (60.0 * seconds + 100.0 * seconds * seconds) / 240.0;
    let ramped = bounce(&|plugin, start| {
        let seconds = start as f64 / RATE;
        plugin.stamp_song(0, song_at(bars(seconds), 60.0 + 200.0 * seconds), 200.0 / RATE);
    });
    assert_agree("a ramp", &ramped, &along(&input, |seconds| on_circle(bars(seconds))));
}

#[test]
fn a_path_with_doppler_is_clean_and_has_the_pitch_of_the_physics() {
    type MetresAt = fn(f64) -> f64;
    const LEN: usize = 44_100;
    // Both go at 20 m/s.
    let stories: [(Value, MetresAt); 2] = [
        (
            json!({ "path": "fly-by", "distance": 5, "path_size": 20, "path_length": 1, "path_phase": 54 }),
            |seconds| (14.0 - 20.0 * seconds).hypot(5.0),
        ),
        (
            json!({ "path": "circle", "distance": 20, "path_size": 40.0 / TAU, "path_length": 1 }),
            |seconds| {
                let (sin, cos) = (TAU * seconds / 2.0).sin_cos();
                (20.0 + 40.0 / TAU * cos).hypot(40.0 / TAU * sin)
            },
        ),
    ];
    alone_with_each(cases(), |case| {
        for (values, metres_at) in &stories {
            let expected = ExpectedTone::new(1000.0, RATE, LEN, metres_at);
            let [ear, reference] = [(100, sine(1000.0, RATE, LEN)), (0, expected.samples())].map(
                |(percent, input)| {
                    let mut plugin = started(case, 441, values);
                    plugin.set("Doppler", percent);
                    plugin.hear(&input).left
                },
            );
            let cents = expected
                .cents_above(&ear, &reference, 0.4)
                .into_iter()
                .map(f64::abs)
                .fold(0.0, f64::max);
            let noise_db = expected.noise_db(&ear, 0.4);
            println!("{}: {cents:.2} cents, with noise at {noise_db:.1} dB", values["path"]);
            assert!(cents < 1.0 && noise_db < -70.0);
        }
    });
}
