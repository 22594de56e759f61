//! Distance, the room, a turned head and surround beds, through the plugin.

use earfield_measure::{ambix_gains, db, decay_seconds, encoded, fuma_gains, impulse};

use crate::rig::*;

#[test]
fn distance_and_the_turn_of_the_head_reach_the_sound() {
    let mut playback = start(&[("Source 1 Azimuth", "50"), ("Yaw", "140"), ("Roll", "30")]);
    let turned = expected(&[(-90.0, 30.0, 1.0)]);
    assert_same(&click_on(&mut playback, &[0, 1]), &turned);
    set(&mut playback, &[("Source 1 Distance", "200 cm")]);
    assert!((db(turned.energy() / click_on(&mut playback, &[0, 1]).energy()) - 6.0).abs() < 0.5);
    assert_eq!(playback.text("Source 1 Distance").unwrap(), "2.00 m");
}

#[test]
fn the_room_is_off_until_asked_for_and_its_tail_is_reported() {
    let mut playback = start(&[("Room Decay", "800 ms")]);
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(0.0, 0.0, 1.0)]));
    assert_eq!(playback.text("Room Level").unwrap(), "Off");
    set(&mut playback, &[("Room Level", "-6 dB")]);
    let ears = play(&mut playback, &[[vec![0.0; LEN], impulse(100_000)].concat()])
        .part(LEN..LEN + 100_000);
    let tail = playback.tail().unwrap();
    assert!((decay_seconds(&ears.left[2000..], RATE) - 0.8).abs() < 0.08);
    assert!(tail < 70_000 && db(ears.part(tail..100_000).energy() / ears.energy()) < -80.0);
}

#[test]
fn one_choice_puts_the_channels_on_their_loudspeakers() {
    let mut playback = start(&[("Layout", "7.1.4")]);
    for (channel, azimuth, elevation) in
        [(0, 30.0, 0.0), (2, 0.0, 0.0), (5, -135.0, 0.0), (6, 90.0, 0.0), (9, -45.0, 30.0)]
    {
        assert_same(&click_on(&mut playback, &[channel]), &expected(&[(azimuth, elevation, 1.0)]));
    }
    let lfe = click_on(&mut playback, &[3]);
    assert!(lfe.left == lfe.right && (lfe.left.iter().sum::<f32>() - 1.0).abs() < 0.001);
    set(&mut playback, &[("Layout", "5.1")]);
    assert_same(&click_on(&mut playback, &[4]), &expected(&[(110.0, 0.0, 1.0)]));
    set(&mut playback, &[("Layout", "None"), ("Other Layout", "7.1.2"), ("Channel Order", "Film")]);
    for (channel, azimuth, elevation) in [(1, 0.0, 0.0), (3, 90.0, 0.0), (9, -90.0, 30.0)] {
        assert_same(&click_on(&mut playback, &[channel]), &expected(&[(azimuth, elevation, 1.0)]));
    }
}

#[test]
fn the_inputs_are_a_sound_field_of_any_order_that_turns_with_the_head() {
    let mut playback = start(&[("Yaw", "50"), ("Source 1 Azimuth", "20")]);
    let source = expected(&[(40.0, 20.0, 1.0)]);
    let mut hear = |settings: &[(&str, &str)], gains: &[f32]| {
        set(&mut playback, settings);
        play(&mut playback, &[vec![0.0; LEN]]);
        play(&mut playback, &encoded(&impulse(LEN), gains))
    };
    let seventh = hear(&[("Ambisonics", "Order 7")], &ambix_gains(7, 70.0, 20.0));
    assert!(seventh.spectral_error_db(&source, [RATE; 2]) < 0.8);
    assert!((seventh.itd_us(RATE) - source.itd_us(RATE)).abs() < 25.0);
    let third = hear(&[("Ambisonics", "Order 3")], &ambix_gains(3, 70.0, 20.0));
    assert_same(&hear(&[("FuMa", "On")], &fuma_gains(70.0, 20.0)), &third);
    assert_same(&click_on(&mut playback, &[16]), &expected(&[(-50.0, 0.0, 1.0)]));

    playback.load(crate::state::VERSION_1).unwrap();
    assert_eq!(["Ambisonics", "FuMa"].map(|name| playback.text(name).unwrap()), ["Off"; 2]);
}
