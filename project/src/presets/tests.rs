//! Choosing, recognising and saving presets.

use std::fs;

use proptest::prelude::*;
use proptest::sample::Index;
use tempfile::TempDir;

use super::*;
use crate::controls::SourceControl::{Azimuth, Centre, DirectBass, PathMirror, Width};
use crate::mix::Mix;
use crate::saved_files::{Savable, parse};

const VERSION_1: &str = include_str!("version-1.json");

fn stored() -> PresetValues {
    parse(VERSION_1.as_bytes()).unwrap()
}

fn factory(name: &str) -> PresetValues {
    PresetValues::built_in().into_iter().find(|preset| preset.name == name).unwrap().values
}

fn in_a_folder() -> (SavedPresets, TempDir) {
    let folder = TempDir::new().unwrap();
    (SavedPresets::beside(&folder.path().join("defaults.json")), folder)
}

#[test]
fn a_file_of_version_1_sets_each_value_and_the_drawn_path() {
    let source = SourceParameters::new(None);
    stored().load_into(&source);
    let values = source.all()[..=PathMirror as usize].iter().map(|each| each.value());
    #[rustfmt::skip]
    let expected = [
        -35.5, 20.0, 2.5, 45.0, -3.0, 0.0, 0.0, 0.125, -9.0, 1.0, 80.0, 70.0, 90.0, 4.5,
        50.0, 0.5, -1.5, 0.25, 7.0, 3.0, 8.0, 90.0, 1.0,
    ];
    assert_eq!(Vec::from_iter(values), expected);
    assert_eq!(*source.drawn.points(), [[0.0, 0.5, 0.0], [-1.0, 0.0, 0.25], [0.0, -0.5, 0.0]]);
}

#[test]
fn a_factory_preset_replaces_any_other_but_keeps_gain_mute_solo_and_the_drawing() {
    let presets = PresetValues::built_in();
    for Preset { name, values } in &presets {
        let (new, used) = (SourceParameters::new(None), SourceParameters::new(None));
        stored().load_into(&used);
        used.remote.set(&[(Override::Azimuth, 10.0), (Override::Width, 10.0)]);
        for source in [&new, &used] {
            for (control, plain) in [(Gain, -7.0), (Mute, 1.0), (Solo, 1.0)] {
                source[control].set(plain);
            }
            values.load_into(source);
        }
        assert_eq!(used.values(), new.values(), "{name}");
        assert_eq!([Gain, Mute, Solo].map(|control| used[control].value()), [-7.0, 1.0, 1.0]);
        assert_eq!(used.drawn.saved().as_ref(), stored().drawn_path());

        let recognised = presets.iter().filter(|preset| preset.values.is_on(&used));
        assert_eq!(Vec::from_iter(recognised.map(|preset| &preset.name)), [name]);
        assert_eq!(
            PresetValues::from_json(values.to_json()).as_ref(),
            Ok(values),
            "all is in range"
        );
    }
}

#[test]
fn in_a_mix_a_preset_changes_no_other_source() {
    let (mix, _services) = Mix::start();
    mix.sources[0][Centre].set(40.0);
    let neighbour = mix.sources[0].values();
    for values in [stored(), factory("Kick"), factory("Fly-by")] {
        values.load_into(&mix.sources[1]);
        assert!(values.is_on(&mix.sources[1]) && mix.sources[0].values() == neighbour);
    }
    assert_eq!(Shape::of(mix.sources[1][Path].value().into()), Shape::FlyBy);
}

#[test]
fn a_saved_preset_comes_back_exactly_and_has_no_modulation() {
    let ((saved, _folder), source) = (in_a_folder(), SourceParameters::new(None));
    // The ends of each range, and values with all their digits.
    for (name, normalised) in [("低い", 0.0), ("odd", 0.987_654_3), ("top", 1.0)] {
        source.all().iter().for_each(|parameter| _ = parameter.automate(normalised));
        source[Azimuth].modulate(0.25);
        let preset = Preset { name: name.into(), values: PresetValues::of(&source) };
        saved.add(&preset).unwrap();
        let copy = SourceParameters::new(None);
        SavedPresets::open(&saved.folder.join(format!("{name}.json")))
            .unwrap()
            .values
            .load_into(&copy);
        assert!(controls().all(|control| copy[control].value() == source[control].own_value()));
        assert!(!copy[Mute].is_on() && !copy[Solo].is_on());
    }
    let reserved = saved.add(&Preset { name: "lead vocal".into(), values: stored() });
    assert_eq!(
        reserved.unwrap_err(),
        "The preset 'lead vocal' was not saved: that name is reserved."
    );
}

#[test]
fn a_file_that_is_not_understood_is_refused_with_its_cause() {
    let (saved, _folder) = in_a_folder();
    fs::create_dir(&saved.folder).unwrap();
    let changed = |old, new| VERSION_1.replacen(old, new, 1);
    for (text, cause) in [
        (changed("azimuth", "azimut"), "has no 'azimut' in a preset"),
        (changed("head_locked", "mute"), "has no 'mute' in a preset"),
        (changed("-3.0", "96"), "'gain' must be a number from -60 to 12"),
        (changed("-3.0", "\"-3\""), "'gain' must be a number"),
        (changed("true", "1"), "'head_locked' must be true or false"),
        (changed("\"drawn\"", "\"square\""), "'path' must be one of none, circle,"),
        (changed("[0.0, 0.5, 0.0],", ""), "a drawn path has 3 to 32 points"),
        (changed("drawn_path", "drawn"), "unknown field `drawn`"),
        (changed("\"format\": 1", "\"format\": 2"), "from a newer version"),
        (include_str!("../sounds/version-1.json").into(), "it is not a preset"),
        (changed("45.0", "45.0,"), "line 30 is not JSON"),
        (changed("\"format\": 1,", ""), "its 'format' must be the number 1"),
        (VERSION_1[..100].into(), "it is damaged"),
        (VERSION_1.to_owned() + &" ".repeat(1 << 16), "larger than 64 KiB"),
    ] {
        fs::write(saved.folder.join("Odd.json"), text).unwrap();
        let (presets, faults) = saved.list();
        assert!(presets.is_empty() && faults.len() == 1 && faults[0].contains(cause), "{faults:?}");
    }
}

#[test]
fn a_file_may_be_saved_by_an_editor_on_windows_and_may_leave_values_out() {
    let text = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let text = text.replace("\"format\": 1", "\"format\": 1.0").replace("\"drawn\"", "\"Drawn\"");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect();
    for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(parse(&bytes), Ok(stored()));
    }
    let source = SourceParameters::new(None);
    stored().load_into(&source);
    parse::<PresetValues>(br#"{"format": 1, "source": {"azimuth": 90}}"#)
        .unwrap()
        .load_into(&source);
    let values = [Azimuth, Width, DirectBass, Gain].map(|control| source[control].value());
    assert_eq!(values, [90.0, 60.0, 0.0, -3.0]);
}

proptest! {
    #![proptest_config(crate::seeded_cases(512))]

    #[test]
    fn a_changed_file_is_refused_or_has_values_in_range(changes in prop::collection::vec(any::<(Index, Index)>(), 1..4)) {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte.get(b"0199-e.\",:{[x\xff"));
        if let Ok(values) = parse::<PresetValues>(&bytes) {
            prop_assert!(values.settings.iter().all(|(control, plain)| control.row().range().contains(plain)));
            prop_assert_eq!(PresetValues::from_json(values.to_json()), Ok(values));
        }
    }
}
