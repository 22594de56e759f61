//! What a project file keeps.

use base64::prelude::*;
use earfield_dsp::{Head, Hrtf};
use earfield_host::{Instance, Playback};
use earfield_measure::{Ears, impulse, noise};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::rig::*;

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
    ("Source 1 Distance", "2.50 m"),
    ("Yaw", "30.0°"),
    ("Room Level", "-20.0 dB"),
    ("Room Decay", "0.80 s"),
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
    playback
        .load(&edited(&state, |json| json["params"]["output_gain"]["f32"] = 96.0.into()))
        .unwrap();
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(30.0, 0.0, 1.0)]));
}

#[test]
fn a_head_travels_in_the_state_and_plays_at_another_rate_from_the_first_sample() {
    let hrtf = Hrtf::from_bytes(&Hrtf::built_in("listen-1040").unwrap().to_bytes()).unwrap();
    let mut first = Instance::new().unwrap();
    first.load(&state_with_head(&hrtf, &[("Source 1 Azimuth", "75")])).unwrap();
    let mut elsewhere = Instance::new().unwrap().start(96_000.0, 256).unwrap();
    elsewhere.load(&first.save().unwrap()).unwrap();
    let heard = play(&mut elsewhere, &[impulse(LEN), impulse(LEN)]);
    assert_same(&heard, &expected_of(&Head::new(&hrtf, 96_000.0).unwrap(), &[(75.0, 0.0, 1.0)]));
}

/// Saved by the first release, with [`SETTINGS`], a head of its own and that head's model. It is never
/// made again.
pub const VERSION_1: &[u8] = include_bytes!("version-1.state");

#[test]
fn a_state_of_version_1_opens_whole() {
    let mut plugin = Instance::new().unwrap();
    plugin.load(VERSION_1).unwrap();
    for (name, text) in SETTINGS.iter().chain(&[("Engine", "Parametric")]) {
        assert_eq!(plugin.text(name).unwrap(), *text);
    }
    let field = |state: &[u8], name: &str| {
        let json: serde_json::Value = serde_json::from_slice(&state[8..]).unwrap();
        serde_json::from_str::<serde_json::Value>(json["fields"][name].as_str().unwrap()).unwrap()
    };
    let saved_again = plugin.save().unwrap();
    for name in ["names", "ports"] {
        for (key, value) in field(VERSION_1, name).as_object().unwrap() {
            assert_eq!(field(&saved_again, name)[key], *value);
        }
    }
    assert_eq!(field(&saved_again, "head")["name"], "mine.sofa");

    let model =
        BASE64_STANDARD.decode(field(VERSION_1, "head")["models"][0].as_str().unwrap()).unwrap();
    let head = Head::from_model(&earfield_dsp::Model::from_bytes(&model).unwrap(), RATE).unwrap();
    set(
        &mut plugin,
        &[
            ("Room Level", "Off"),
            ("Source 1 Distance", "1"),
            ("Head Size", "100"),
            ("Diffuse-Field EQ", "On"),
            ("Output Gain", "0"),
        ],
    );
    let heard = play(&mut plugin.start(RATE, 256).unwrap(), &[impulse(LEN)]);
    assert_same(&heard, &expected_of(&head, &[(-150.0, 0.0, 1.0)]));
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_cut_or_corrupt_state_is_refused_or_sounds_bounded(
        changes in prop::collection::vec(any::<(Index, u8)>(), 0..3),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let mut state = VERSION_1.to_vec();
        for (place, byte) in changes {
            // Mostly digits, which leave the JSON readable.
            *place.get_mut(&mut state) = if byte < 200 { b'0' + byte % 10 } else { byte };
        }
        state.truncate(cut.map_or(state.len(), |cut| cut.index(state.len())));
        let mut playback = start(&[]);
        _ = playback.load(&state);
        prop_assert!(play(&mut playback, &[noise(1, LEN)]).peak() < 100.0);
    }
}

#[test]
fn a_state_that_claims_an_absurd_length_is_refused() {
    let mut playback = start(&[("Source 1 Azimuth", "30")]);
    for length in [u64::MAX, 1 << 50] {
        assert!(playback.load(&[&length.to_le_bytes(), &VERSION_1[8..]].concat()).is_err());
    }
    assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(30.0, 0.0, 1.0)]));
}
