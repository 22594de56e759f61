//! Which input is heard where, and how loud.

use earfield_host::Instance;
use earfield_measure::{Ears, impulse, noise, sphere};

use crate::rig::{LEN, RATE, assert_same, click_on, expected, play, set, start};

fn each_source_is_heard_from_its_own_direction(mode: &str, sources: usize) {
    let mut playback = start(&[("Input Mode", mode)]);
    for (source, (azimuth, elevation)) in (1..).zip(sphere(sources)) {
        playback.set(&format!("Source {source} Azimuth"), azimuth).unwrap();
        playback.set(&format!("Source {source} Elevation"), elevation).unwrap();
    }
    let channels: Vec<usize> = (0..64).collect();
    for (own, (azimuth, elevation)) in channels.chunks(64 / sources).zip(sphere(sources)) {
        let heard = click_on(&mut playback, own);
        assert_same(&heard, &expected(&[(azimuth, elevation, 1.0)]));
        let leftness = f64::from(azimuth.to_radians().sin() * elevation.to_radians().cos());
        assert!(leftness.abs() < 0.1 || heard.itd_us(RATE) / leftness > 400.0);
    }
}

#[test]
fn each_of_the_32_buses_is_heard_from_its_own_direction() {
    each_source_is_heard_from_its_own_direction("Buses", 32);
}

#[test]
fn each_of_the_64_channels_is_heard_from_its_own_direction() {
    each_source_is_heard_from_its_own_direction("Channels", 64);
}

#[test]
fn width_spreads_the_channels_of_a_bus_at_half_gain_each() {
    let mut playback = start(&[("Source 2 Azimuth", "170"), ("Source 2 Width", "60°")]);
    assert_same(&click_on(&mut playback, &[2]), &expected(&[(-160.0, 0.0, 0.5)]));
    assert_same(&click_on(&mut playback, &[3]), &expected(&[(140.0, 0.0, 0.5)]));
}

#[test]
fn source_gain_and_output_gain_add_up() {
    let mut playback = start(&[("Source 1 Gain", "-26 dB"), ("Output Gain", "+6")]);
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(0.0, 0.0, 0.1)]));
}

#[test]
fn mute_silences_a_source_and_solo_silences_the_others() {
    let mut playback = start(&[("Source 1 Azimuth", "L40"), ("Source 2 Azimuth", "R70")]);
    let (first, second) = ((40.0, 0.0, 1.0), (-70.0, 0.0, 1.0));
    let mut hear = |change: (&str, &str)| {
        set(&mut playback, &[change]);
        click_on(&mut playback, &[0, 1, 2, 3])
    };
    assert_same(&hear(("Source 50 Solo", "On")), &expected(&[first, second]));
    assert_same(&hear(("Source 1 Mute", "On")), &expected(&[second]));
    assert_eq!(hear(("Source 1 Solo", "On")).peak(), 0.0);
    assert_same(&hear(("Source 1 Mute", "Off")), &expected(&[first]));
    assert_same(&hear(("Source 2 Solo", "On")), &expected(&[first, second]));
}

#[test]
fn head_size_and_equalisation_reach_the_sound() {
    let mut playback = start(&[("Source 1 Azimuth", "90"), ("Head Size", "70 %")]);
    let usual = expected(&[(90.0, 0.0, 1.0)]);
    assert!(
        (click_on(&mut playback, &[0, 1]).itd_us(RATE) / usual.itd_us(RATE) - 0.73).abs() < 0.03
    );
    set(&mut playback, &[("Diffuse-Field EQ", "Off")]);
    assert!(click_on(&mut playback, &[0, 1]).spectral_error_db(&usual, [RATE; 2]) > 3.0);
}

#[test]
fn bypass_is_the_plain_sum_of_the_buses() {
    let channels: Vec<_> = (0..4).map(|seed| noise(seed, LEN)).collect();
    let sum =
        |side: usize| channels[side].iter().zip(&channels[side + 2]).map(|(a, b)| a + b).collect();
    let heard = play(&mut start(&[("Bypass", "On"), ("Output Gain", "-20")]), &channels);
    assert_eq!(heard, Ears { left: sum(0), right: sum(1) });
}

#[test]
fn smaller_layouts_play_their_last_bus() {
    assert_eq!(Instance::new().unwrap().input_buses().unwrap(), [2; 32]);
    for (name, buses) in [("8 stereo buses", &[2; 8][..]), ("Stereo", &[2]), ("Mono", &[1])] {
        let mut instance = Instance::new().unwrap();
        instance.select_layout(name).unwrap();
        assert_eq!(instance.input_buses().unwrap(), buses);
        instance.set(&format!("Source {} Azimuth", buses.len()), 50).unwrap();
        let first = 2 * (buses.len() - 1);
        let heard = click_on(&mut instance.start(RATE, 256).unwrap(), &[first, first + 1]);
        assert_same(&heard, &expected(&[(50.0, 0.0, 1.0)]));
    }
}

#[test]
fn there_is_no_latency_and_the_tail_holds_the_response() {
    let mut playback =
        start(&[("Diffuse-Field EQ", "Off"), ("Head Size", "130"), ("Source 1 Azimuth", "90")]);
    let heard = click_on(&mut playback, &[0]);
    let tail = playback.tail().unwrap();
    assert_eq!(playback.latency().unwrap(), 0);
    assert!(heard.part(0..16).peak() > 0.1);
    assert!(tail < 1000 && heard.part(tail + 1..LEN).peak() < 1e-6);
}

#[test]
fn it_reactivates_and_plays_at_any_rate_from_8_to_384_khz() {
    let mut playback = start(&[("Source 1 Azimuth", "90")]);
    for rate in [8000.0, 12_345.678, 22_050.0, 384_000.0, 44_100.5, 48_000.0, 48_000.0] {
        playback = playback.stop().start(rate, 480).unwrap();
        let heard = click_on(&mut playback, &[0, 1]);
        assert!((heard.itd_us(rate) - 700.0).abs() < 30.0 && heard.ild_db() > 4.0, "{rate}");
    }
}

#[test]
fn at_any_other_rate_it_passes_the_plain_sum() {
    let mut playback = start(&[("Source 1 Azimuth", "90"), ("Engine", "Convolution GPU")]);
    for rate in [1000.0, 7999.9, 384_001.0, 768_000.0] {
        playback = playback.stop().start(rate, 480).unwrap();
        let sum = |count: f32| impulse(LEN).iter().map(|sample| count * sample).collect();
        assert_eq!(click_on(&mut playback, &[0, 1, 62]), Ears { left: sum(2.0), right: sum(1.0) });
        assert_eq!(playback.latency().unwrap(), 0);
    }
    assert!(click_on(&mut playback.stop().start(RATE, 256).unwrap(), &[0, 1]).ild_db() > 4.0);
}
