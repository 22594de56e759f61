//! Motion that is not smooth: jumps, corners, a mouse, and the effect's own knob.

use earfield_dsp::{Head, Hrtf, Place, Player, Source, SourceKind};
use earfield_measure::{Ears, ExpectedTone, impulse, noise, sine};

use super::{MovingTone, largest, play_moving, player, samples, scene};
use crate::rig::{RATE, Variant, kemar_at, play_changing, play_scene};

/// The pitch in cents, in each 5 ms from 0.3 s on, of a 1 kHz tone ahead whose distance is `metres_at` each block's end.
fn pitches(block: usize, seconds: f64, mut metres_at: impl FnMut(f64) -> f64) -> Vec<f64> {
    let input = sine(1000.0, RATE, samples(seconds));
    let ears = play_moving(&scene(1.0, 1.0), input.clone(), block, |now| [metres_at(now), 0.0]);
    ExpectedTone::new(1000.0, RATE, input.len(), |_| 0.0).cents_above(&ears.left, &input, 0.3)
}

#[test]
fn a_jump_is_a_crossfade_between_the_two_delays() {
    // Whole wavelengths apart, the two delays are in phase. So a crossfade leaves the pitch, and a glide would not.
    for (block, wavelengths) in [(64, 1.0), (256, -4.0), (256, 100.0), (1024, 7.0), (32, -20.0)] {
        let jump = |now| 10.0 + if now > 0.5 { 0.343 * wavelengths } else { 0.0 };
        let cents = largest(pitches(block, 1.0, jump));
        assert!(cents < 2.0, "{wavelengths} wavelengths in blocks of {block}: {cents:.1} cents");
    }
}

#[test]
fn a_jump_of_any_size_neither_clicks_nor_changes_the_pitch_for_long() {
    for metres in [0.002, 0.02, 0.09, 0.2, 0.7, 30.0] {
        let jump = |now| 3.0 + if now > 0.5 { metres } else { 0.0 };
        let tone = sine(300.0, RATE, samples(1.0));
        let ears = play_moving(&scene(1.0, 1.0), tone, 256, |now| [jump(now), 0.0]);
        let click_db = ears.part(samples(0.3)..samples(1.0)).click_db(RATE);
        let off_pitch = pitches(256, 1.0, jump).iter().filter(|cents| cents.abs() > 5.0).count();
        assert!(
            click_db < -75.0 && off_pitch <= 8,
            "{metres} m: {click_db:.0} dB, {off_pitch} times 5 ms"
        );
    }
}

#[test]
fn after_a_loop_a_moving_source_has_its_pitch_again_at_once() {
    for block in [64, 256, 1024] {
        let looped = |now: f64| 40.0 - 20.0 * (now % 0.8);
        let cents = pitches(block, 1.5, looped);
        let shift = 1200.0 * (343.0_f64 / 323.0).log2();
        let off_pitch = cents.iter().filter(|cents| (*cents - shift).abs() > 5.0).count();
        assert!(off_pitch <= 8, "blocks of {block}: {off_pitch} times 5 ms");
    }
}

#[test]
fn a_lane_that_starts_turns_and_stops_at_full_speed_is_in_tune_a_quarter_of_a_second_later() {
    let lane = |now: f64| {
        [45.0 - 50.0 * (now - 0.3).clamp(0.0, 0.8) + 10.0 * (now - 1.1).clamp(0.0, 0.6), 0.0]
    };
    for block in [64, 256, 1024] {
        let tone = MovingTone::new(&scene(1.0, 1.0), (400.0, 2.3), block, lane);
        let cents = tone.expected.cents_above(&tone.rendered.left, &tone.reference.left, 0.0);
        // Each corner is heard after its time of flight.
        for (corner, next) in [(0.43, 1.1), (1.12, 1.7), (1.74, 2.15)] {
            let rows = ((corner + 0.25) / 0.005) as usize..(next / 0.005) as usize;
            let worst = largest(cents[rows].iter().copied());
            assert!(worst < 5.0, "after {corner} s in blocks of {block}: {worst:.1} cents");
        }
        let click_db = tone.rendered.part(samples(0.25)..samples(2.3)).click_db(RATE);
        assert!(click_db < -60.0, "blocks of {block}: {click_db:.0} dB");
    }
}

#[test]
fn slow_updates_from_a_mouse_do_not_warble() {
    for (speed, updates_a_second) in
        [(1.0, 60.0), (5.0, 30.0), (5.0, 125.0), (15.0, 60.0), (5.0, 20.0)]
    {
        for block in [64, 256, 512, 1024] {
            // Each update comes up to 3 ms late, and is rounded to a pixel of 2 cm.
            let (mut random, mut next, mut metres) = (fastrand::Rng::with_seed(1), 1, 2.0);
            let mut late = 0.0;
            let cents = pitches(block, 2.0, |now| {
                while f64::from(next) / updates_a_second + late < now {
                    metres =
                        2.0 + 0.02 * (speed * f64::from(next) / updates_a_second / 0.02).round();
                    (next, late) = (next + 1, 0.003 * random.f64());
                }
                metres
            });
            let (steady, shift) = (&cents[60..], 1200.0 * (343.0 / (343.0 + speed)).log2());
            let warble = largest(steady.iter().map(|cents| cents - shift));
            println!(
                "{speed} m/s, {updates_a_second} updates a second, blocks of {block}: {warble:.1} of {shift:.0} cents"
            );
            assert!(warble < 5.0);
        }
    }
}

#[test]
fn switching_the_effect_or_dragging_its_knob_does_not_click_or_leave_a_gap() {
    let knobs: [fn(f64) -> f64; 3] = [
        |now| f64::from((0.3..0.8).contains(&now)),
        |now| ((60.0 * (now - 0.3)).floor() / 30.0).clamp(0.0, 1.0),
        |now| ((50.0 * now) as u32 % 3).min(1).into(),
    ];
    for (number, knob) in knobs.into_iter().enumerate() {
        let play = |input: Vec<f32>| {
            let turn = |scene: &mut earfield_dsp::Scene, end| {
                scene.sources[0].doppler = knob(end as f64 / RATE) as f32
            };
            play_changing(&mut player(1, 256), &scene(0.0, 30.0), &[input], 256, turn)
                .part(samples(0.2)..samples(1.2))
        };
        let click_db = play(sine(300.0, RATE, samples(1.2))).click_db(RATE);
        let hiss = play(noise(1, samples(1.2)));
        let levels = (0..50).map(|part| hiss.part(882 * part..882 * (part + 1)).energy());
        let lowest_db =
            earfield_measure::db(50.0 * levels.fold(f64::MAX, f64::min) / hiss.energy());
        assert!(
            click_db < -70.0 && lowest_db > -4.5,
            "knob {number}: {click_db:.0} dB, dips by {lowest_db:.1} dB"
        );
    }
}

#[test]
fn once_it_is_off_the_sound_is_as_if_it_had_never_been_on() {
    let inputs = [noise(1, samples(0.6))];
    let never = play_scene(&mut player(1, 256), &scene(0.0, 5.0), &inputs);
    let once = play_changing(&mut player(1, 256), &scene(1.0, 5.0), &inputs, 256, |scene, end| {
        scene.sources[0].doppler = f32::from(end < samples(0.2));
    });
    assert_eq!(once.part(samples(0.4)..samples(0.6)), never.part(samples(0.4)..samples(0.6)));
}

#[test]
fn a_new_source_keeps_its_attack_and_a_new_head_loses_nothing_in_flight() {
    let settings = Variant::convolution().settings(1, 256);
    let (mut player, handle) = Player::new(&kemar_at(RATE, None), &settings).unwrap();
    let mut play = |input: &[f32], len: usize| {
        let mut ears = Ears::silence(len);
        player.process(&[input], &mut ears.left, &mut ears.right);
        ears
    };
    play(&[], 256);
    let mut source = Source::new(0, SourceKind::Point, Place::Position([34.3, 0.0, 0.0]));
    source.doppler = 1.0;
    handle.add(source).unwrap();
    let mut ears = play(&impulse(256), 256);
    handle.set_head(&Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap()).unwrap();
    (0..24).for_each(|_| ears.append(&play(&[], 256)));

    let at_once = play_scene(&mut super::player(1, 256), &scene(0.0, 34.3), &[impulse(1000)]);
    let error_db = ears.part(4410..5410).difference_db(&at_once);
    assert!(error_db < -65.0, "{error_db:.0} dB");
}

#[test]
fn a_note_that_comes_with_a_jump_keeps_its_attack() {
    for (from, to, late) in [(30.0, 3.43, 441), (1.0, 34.3, 4410)] {
        let note = [noise(1, 256), vec![0.0; 9984], impulse(6000)].concat();
        let ears = play_moving(&scene(1.0, 1.0), note, 256, |now| {
            [if now * RATE > 10_241.0 { to } else { from }, 0.0]
        });
        let at_once = play_scene(&mut player(1, 256), &scene(0.0, to as f32), &[impulse(1000)]);
        let error_db = ears.part(10_240 + late..11_240 + late).difference_db(&at_once);
        assert!(error_db < -65.0, "from {from} to {to} m: {error_db:.0} dB");
    }
}
