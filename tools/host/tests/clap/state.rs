//! What a project file keeps.

use earfield_host::{Instance, Playback};
use earfield_measure::{Ears, noise};

use crate::rig::{LEN, RATE, assert_same, click_on, edited, expected, play, start};

const SETTINGS: &[(&str, &str)] = &[
    ("Input Mode", "Channels"),
    ("Head Size", "115.0 %"),
    ("Diffuse-Field EQ", "Off"),
    ("Output Gain", "-3.0 dB"),
    ("Source 1 Azimuth", "-120.0°"),
    ("Source 2 Mute", "On"),
    ("Source 2 Solo", "On"),
    ("Source 1 Solo", "On"),
    ("Source 64 Solo", "On"),
    ("Source 64 Elevation", "45.0°"),
    ("Source 64 Width", "20.0°"),
    ("Source 64 Gain", "6.0 dB"),
];

fn hear_everything(playback: &mut Playback) -> Ears {
    play(playback, &(0..64).map(|seed| noise(seed, LEN)).collect::<Vec<_>>())
}

#[test]
fn saved_state_restores_the_sound_from_the_first_sample() {
    let mut original = start(SETTINGS);
    let sound = hear_everything(&mut original);
    let state = original.save().unwrap();

    let mut loaded_first = Instance::new().unwrap();
    loaded_first.load(&state).unwrap();
    let mut started_first = start(&[]);
    started_first.load(&state).unwrap();
    for mut restored in [loaded_first.start(RATE, 256).unwrap(), started_first] {
        assert_same(&hear_everything(&mut restored), &sound);
        for (name, text) in SETTINGS {
            assert_eq!(restored.text(name).unwrap(), *text);
        }
    }
}

#[test]
fn damaged_or_newer_state_changes_nothing() {
    let mut other = start(SETTINGS);
    hear_everything(&mut other);
    let state = other.save().unwrap();

    let mut playback = start(&[("Source 1 Azimuth", "30")]);
    click_on(&mut playback, &[0]);
    assert!(playback.load(&state[..state.len() / 2]).is_err());
    assert!(playback.load(&[]).is_err());
    playback.load(&edited(&state, |json| json["fields"]["format"] = "2".into())).unwrap();
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(30.0, 0.0, 1.0)]));
}
