//! `clack`'s indexer and loader against the built bundle.

use std::fs;
use std::path::PathBuf;

use earfield_host::{Browser, Call, Format, ListedPreset, Plugin, Product, Profile};
use earfield_measure::energy;

use crate::probe::*;
use crate::rig::*;

/// The user's folder of presets, which is missing at first. `None` outside the test's own process.
fn users_folder(name: &str) -> Option<PathBuf> {
    let settings = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let defaults = settings.join("defaults.json");
    is_alone(&[("EARFIELD_DEFAULTS", defaults.to_str().unwrap())]).then(|| {
        _ = fs::remove_dir_all(&settings);
        settings.join("presets")
    })
}

fn named<'b>(browser: &'b Browser, name: &str) -> &'b ListedPreset {
    browser.presets.iter().find(|preset| preset.name == name).unwrap()
}

#[test]
fn the_factory_presets_are_listed_with_no_instance_and_each_loads_into_its_track_alone() {
    let Some(folder) = users_folder("factory presets") else { return };
    let browser = Browser::index().unwrap();
    assert!(browser.errors.is_empty() && browser.folders == [folder.clone()] && folder.is_dir());
    // Hosts store the keys.
    let keys = Vec::from_iter(browser.presets.iter().map(|preset| preset.key.as_deref().unwrap()));
    let released = "default lead-vocal kick bass drum-kit wide-pad overhead far-away narrator orbit fly-by drift";
    assert_eq!(keys.join(" "), released);

    let mut project = project_of(Profile::bitwig(Format::Clap)[1], Product::Track, &[40.0, -70.0]);
    let track = &mut project.plugins[0];
    track.set("Gain", -6);
    track.click();
    let scene = track.scene();
    for (count, preset) in (1..).zip(&browser.presets) {
        assert!(preset.is_factory && preset.file.is_none() && !preset.description.is_empty());
        assert_eq!(preset.plugins, ["clap:earfield.track"]);
        track.clap().load_preset(preset).unwrap();
        assert!(
            track.idle().contains(&Call::ValuesChanged) && track.count(Call::PresetLoaded) == count
        );
        assert!(track.text("Gain") == "-6.0 dB" && track.scene() == scene, "{}", preset.name);
        assert!(energy(&track.click().left) > 1e-6, "{} is silent", preset.name);
    }
    track.clap().load_preset(named(&browser, "Fly-by")).unwrap();
    assert_eq!(["Path", "Distance"].map(|name| track.text(name)), ["Fly-by", "2.00 m"]);
    project.plugins[1].assert_at(-70.0);

    for product in [Product::Earfield, Product::Monitor] {
        let mut other = Plugin::create(product, Profile::plain(Format::Clap));
        let refusal = other.clap().load_preset(&browser.presets[0]).unwrap_err();
        assert!(refusal.to_string().contains("the plugin lacks"));
    }
}

#[test]
fn a_users_preset_is_found_and_heard_and_one_that_does_not_open_changes_nothing() {
    let Some(folder) = users_folder("user presets") else { return };
    let text = r#"{"format": 1, "source": {"azimuth": 50, "elevation": 20, "width": 0}}"#;
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("左上 1.5.json"), text).unwrap();
    fs::write(folder.join("Loud.json"), text.replace("azimuth", "gain")).unwrap();
    fs::write(folder.join("Unfinished.json.7-0"), &text[..20]).unwrap();
    let browser = Browser::index().unwrap();
    let users = Vec::from_iter(browser.presets.iter().filter(|preset| !preset.is_factory));
    let [preset] = users[..] else { panic!("{users:?}") };
    assert!(preset.name == "左上 1.5" && preset.key.is_none());
    let [error] = &browser.errors[..] else { panic!("{browser:?}") };
    assert!(error.ends_with("Loud.json did not open: 'gain' must be a number from -60 to 12."));

    // A host that makes a track from its browser loads the preset before it starts the plugin.
    let mut track = Plugin::create(Product::Track, Profile::reaper(Format::Clap)[0]);
    track.clap().load_preset(preset).unwrap();
    track.start(RATE, BLOCK);
    track.idle();
    assert_same(&track.first_click(), &expected(&[(50.0, 20.0, 1.0)]));

    let state = track.save();
    let files = ["Loud.json", "Deleted.json", ""].map(|name| (Some(folder.join(name)), None));
    for (file, key) in files.into_iter().chain([(None, Some("choir".into())), (None, None)]) {
        let odd = ListedPreset { file, key, ..ListedPreset::default() };
        assert!(track.clap().load_preset(&odd).is_err(), "{odd:?}");
        assert!(track.idle().contains(&Call::PresetRefused) && track.save() == state, "{odd:?}");
    }
}
