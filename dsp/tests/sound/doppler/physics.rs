//! Smooth motion: the delay, the pitch and the noise.

use earfield_dsp::{Layout, Place, Room, Scene, SourceKind};
use earfield_measure::{Ears, ExpectedTone, impulse, noise, sine};

use super::{MovingTone, largest, play_moving, player, samples, scene};
use crate::rig::{RATE, play_changing, play_scene, scene_of};

/// Passes `side` metres ahead of the listener after 0.9 s.
fn fly_by(speed: f64, side: f64) -> impl Fn(f64) -> [f64; 2] + Copy {
    move |seconds| [side, speed * (0.9 - seconds)]
}

#[test]
fn a_still_source_is_late_by_its_share_of_the_time_of_flight_and_otherwise_the_same() {
    let kinds = [
        SourceKind::Point,
        SourceKind::Pair(60.0),
        SourceKind::Bed(Layout::named("5.1").unwrap()),
        SourceKind::Field(earfield_dsp::Ambisonics::ambix(1).unwrap()),
    ];
    let inputs: Vec<_> = (0..6).map(|seed| noise(seed, 8000)).collect();
    for (kind, (doppler, late)) in kinds.into_iter().zip([(1.0, 4410), (0.5, 2205)].repeat(2)) {
        let mut scene = scene_of(kind, 30.0, 34.3);
        let at_once = play_scene(&mut player(6, 256), &scene, &inputs);
        scene.sources[0].doppler = doppler;
        let delayed = play_scene(&mut player(6, 256), &scene, &inputs);
        let error_db = delayed.part(late..8000).difference_db(&at_once.part(0..8000 - late));
        assert!(error_db < -65.0, "{:?}: {error_db:.0} dB", scene.sources[0].kind);
    }
}

#[test]
fn binaural_sound_is_not_delayed() {
    let (mut scene, inputs) =
        (scene_of(SourceKind::Binaural, 0.0, 20.0), [noise(1, 999), noise(2, 999)]);
    scene.sources[0].doppler = 1.0;
    assert_eq!(play_scene(&mut player(2, 256), &scene, &inputs).left, inputs[0]);
}

#[test]
fn the_pitch_is_that_of_the_physics_all_through_a_fly_by() {
    for (speed, side, block) in
        [(50.0, 2.0, 256), (50.0, 0.5, 64), (50.0, 5.0, 1024), (20.0, 1.0, 512), (3.0, 1.0, 17)]
    {
        let tone = MovingTone::new(&scene(1.0, 1.0), (1000.0, 1.6), block, fly_by(speed, side));
        let cents = tone.worst_cents(0.45);
        println!("{speed} m/s at {side} m in blocks of {block}: {cents:.2} cents");
        assert!(cents < 1.0);
    }
}

#[test]
fn the_pitch_follows_a_curved_path_and_a_share_of_the_effect() {
    let circle = |seconds: f64| [12.0 + 10.0 * (5.0 * seconds).cos(), 10.0 * (5.0 * seconds).sin()];
    for (doppler, block) in [(1.0, 64), (1.0, 256), (0.3, 512)] {
        let cents =
            MovingTone::new(&scene(doppler, 1.0), (1000.0, 2.0), block, circle).worst_cents(0.4);
        println!(
            "a circle at 50 m/s, {doppler} of the effect, blocks of {block}: {cents:.2} cents"
        );
        assert!(cents < 5.0);
    }
}

#[test]
fn a_listener_who_passes_a_standing_source_hears_the_pitch_of_a_moving_listener() {
    let (len, ahead_at) = (samples(1.6), |seconds: f64| 50.0 * (seconds - 0.9));
    let expected = ExpectedTone::departing(1000.0, RATE, len, |seconds| {
        seconds - ahead_at(seconds).hypot(3.0) / 343.0
    });
    let [rendered, reference] =
        [(1.0, sine(1000.0, RATE, len)), (0.0, expected.samples())].map(|(doppler, input)| {
            let mut scene = scene(doppler, 1.0);
            scene.sources[0].place = Place::Position([0.0, 3.0, 0.0]);
            let walk = |scene: &mut Scene, end| {
                scene.listener.position[0] = ahead_at(end as f64 / RATE) as f32
            };
            play_changing(&mut player(1, 256), &scene, &[input], 256, walk).left
        });
    let cents = largest(expected.cents_above(&rendered, &reference, 0.4));
    println!("a listener at 50 m/s: {cents:.2} cents");
    assert!(cents < 2.0);
}

#[test]
fn a_source_that_starts_and_stops_beside_a_moving_listener_does_not_click() {
    let ears = play_changing(
        &mut player(1, 256),
        &scene(1.0, 1.0),
        &[sine(300.0, RATE, samples(2.0))],
        256,
        |scene, end| {
            let seconds = (end as f64 / RATE) as f32;
            scene.listener.position[0] = 20.0 * seconds;
            scene.sources[0].place =
                Place::Position([-5.0 - (seconds - 0.6).clamp(0.0, 0.4), 0.0, 0.0]);
        },
    );
    let click_db = ears.part(samples(0.4)..samples(2.0)).click_db(RATE);
    assert!(click_db < -70.0, "{click_db:.0} dB");
}

#[test]
fn the_delay_of_a_passing_tone_has_its_noise_and_aliases_70_db_down() {
    for hz in [1000.0, 10_000.0, 16_000.0] {
        for (side, block) in [(2.0, 64), (2.0, 256), (5.0, 1024)] {
            let tone = MovingTone::new(&scene(1.0, 1.0), (hz, 1.6), block, fly_by(20.0, side));
            let settled = samples(0.4)..samples(1.6);
            let error_db =
                tone.rendered.part(settled.clone()).difference_db(&tone.reference.part(settled));
            println!("{hz} Hz at {side} m in blocks of {block}: {error_db:.0} dB");
            assert!(error_db < -70.0);
        }
    }
}

#[test]
fn the_effect_adds_nothing_to_the_noise_of_a_passing_tone_at_the_ears() {
    // The head's own response changes as the tone passes, and that counts as noise here.
    for (hz, side, most_db) in [(1000.0, 5.0, -78.0), (1000.0, 2.0, -66.0), (4000.0, 5.0, -63.0)] {
        let tone = MovingTone::new(&scene(1.0, 1.0), (hz, 1.6), 256, fly_by(20.0, side));
        let [noise_db, of_head_db] = [&tone.rendered, &tone.reference].map(|ears| {
            let [left, right] = ears.both().map(|ear| tone.expected.noise_db(ear, 0.4));
            left.max(right)
        });
        println!(
            "{hz} Hz at {side} m: {noise_db:.0} dB, and {of_head_db:.0} dB with an ideal delay"
        );
        assert!(noise_db < most_db && noise_db < of_head_db + 0.5);
    }
}

#[test]
fn the_reflections_and_the_reverb_have_the_pitch_of_the_direct_sound() {
    let mut scene = scene(1.0, 1.0);
    scene.room = Some(Room::new(0.0, 12.0, 0.3));
    let tone = MovingTone::new(&scene, (1000.0, 1.6), 256, fly_by(20.0, 3.0));
    let settled = samples(0.9)..samples(1.6);
    let error_db = tone.rendered.part(settled.clone()).difference_db(&tone.reference.part(settled));
    assert!(error_db < -70.0, "{error_db:.0} dB");
}

#[test]
fn blocks_of_every_length_give_the_same_pitch() {
    let (len, point_at) = (samples(1.6), fly_by(30.0, 3.0));
    let expected = ExpectedTone::new(1000.0, RATE, len, |seconds| point_at(seconds)[1].hypot(3.0));
    let [rendered, reference] =
        [(1.0, sine(1000.0, RATE, len)), (0.0, expected.samples())].map(|(doppler, input)| {
            let (mut player, mut scene) = (player(1, 1024), scene(doppler, 1.0));
            let (mut ears, mut random, mut start) =
                (Ears::silence(len), fastrand::Rng::with_seed(1), 0);
            while start < len {
                let end = len.min(start + (random.usize(..1000) >> random.u8(..8)));
                let [x, y] = point_at(end as f64 / RATE);
                scene.sources[0].place = Place::Position([x as f32, y as f32, 0.0]);
                player.set_scene(&scene);
                player.process(
                    &[&input[start..end]],
                    &mut ears.left[start..end],
                    &mut ears.right[start..end],
                );
                start = end;
            }
            ears.left
        });
    let cents = largest(expected.cents_above(&rendered, &reference, 0.45));
    assert!(cents < 1.0, "{cents:.1} cents");
}

#[test]
fn a_block_longer_than_the_player_was_made_for_is_delayed_alike() {
    let (input, mut ears) = (noise(1, 6000), Ears::silence(6000));
    let mut player = player(1, 256);
    player.set_scene(&scene(1.0, 7.7));
    player.process(&[&input], &mut ears.left, &mut ears.right);
    let error_db = ears.difference_db(&play_moving(&scene(1.0, 7.7), input, 256, |_| [7.7, 0.0]));
    assert!(error_db < -100.0, "{error_db:.0} dB");
}

#[test]
fn the_tail_allows_for_the_sound_in_flight() {
    let mut player = player(1, 256);
    play_scene(&mut player, &scene(1.0, 50.0), &[impulse(256)]);
    assert!(!player.renderer().is_at_rest());
    let mut tail = Ears::silence(player.renderer().tail_samples());
    player.process(&[[]; 0], &mut tail.left, &mut tail.right);
    let at_once = play_scene(&mut player, &scene(0.0, 50.0), &[impulse(2000)]);
    assert!((tail.energy() / at_once.energy() - 1.0).abs() < 0.01);
}
