//! Choosing, recognising, offering and saving sounds.

use std::fs;
use std::sync::Arc;

use earfield_dsp::Sound;
use proptest::prelude::*;
use proptest::sample::Index;
use tempfile::TempDir;

use super::*;
use crate::controls::{Control, SourceControl};
use crate::head::{ChosenHead, Defaults, HeadRequest};
use crate::listener::SoundControls;
use crate::mix::Mix;
use crate::scene::{Purpose, TrackInstance};
use crate::state::State;

const VERSION_1: &[u8] = include_bytes!("version-1.json");
const STORED: SoundValues = SoundValues {
    head_tone: 55.0,
    centre: Centre::Percent(80.0),
    room: [-9.0, 12.0, 1.5, 50.0, 20.0],
};

fn tracks<const COUNT: usize>() -> [TrackInstance; COUNT] {
    let registry = Arc::default();
    std::array::from_fn(|_| TrackInstance::new(&registry))
}

fn choose(controls: &SoundControls, sound: &NamedSound) -> bool {
    controls.choose(&sound.values, |parameter, plain| _ = parameter.set(plain))
}

fn centres(controls: &SoundControls) -> Vec<f32> {
    controls.centres.iter().map(|centre| centre.value()).collect()
}

fn in_a_folder() -> (Defaults, SavedSounds, TempDir) {
    let folder = TempDir::new().unwrap();
    let defaults = Defaults(folder.path().join("defaults.json"));
    let saved = SavedSounds::beside(&defaults.0);
    (defaults, saved, folder)
}

fn called(name: &str) -> NamedSound {
    NamedSound { name: name.into(), values: STORED }
}

#[test]
fn natural_is_the_librarys_and_dry_is_each_plugins_own_defaults() {
    let (sounds, (mix, _services), tracks) = (NamedSound::built_in(), Mix::start(), tracks::<2>());
    let scene = tracks[0].track.scene();
    for (controls, dry_centres) in
        [(mix.sound_controls(), vec![0.0]), (scene.sound_controls(), vec![100.0; 2])]
    {
        let heard = || {
            (
                controls.listener.head.sound().tone_percent / 100.0,
                controls.listener.params.values().room(),
            )
        };
        assert_eq!(controls.current(&sounds, ""), "Dry");
        controls.centres[0].set(30.0);
        assert_eq!(controls.current(&sounds, ""), CUSTOM);

        choose(&controls, &sounds[1]);
        assert_eq!(heard(), (Sound::NATURAL.head_tone, Sound::NATURAL.room));
        assert!(centres(&controls).iter().all(|percent| percent / 100.0 == Sound::NATURAL.centre));
        assert_eq!(controls.current(&sounds, ""), "Natural");
        controls.listener.params[Control::RoomPreDelay].set(10.0);
        assert_eq!(controls.current(&sounds, "Natural"), CUSTOM);

        choose(&controls, &sounds[0]);
        assert_eq!((heard(), centres(&controls)), ((1.0, None), dry_centres));
        controls.listener.params[Control::RoomSize].set(20.0);
        assert_eq!(controls.current(&sounds, ""), "Dry", "a room that is off has no size");
    }
}

#[test]
fn a_saved_sound_comes_back_and_leaves_centres_alone_that_differed() {
    let ((_, saved, _folder), tracks) = (in_a_folder(), tracks::<2>());
    let scene = tracks[0].track.scene();
    let controls = scene.sound_controls();
    choose(&controls, &called(""));
    saved.add(&NamedSound { name: "even".into(), values: controls.values() }).unwrap();
    controls.centres[1].set(10.0);
    saved.add(&NamedSound { name: "Mixed".into(), values: controls.values() }).unwrap();

    let (sounds, faults) = saved.list();
    assert_eq!((&sounds[0], faults.len()), (&called("even"), 0));
    assert_eq!(controls.current(&sounds, "even"), "Mixed");
    choose(&controls, &NamedSound::built_in()[0]);
    choose(&controls, &sounds[1]);
    assert_eq!((controls.values().room, centres(&controls)), (STORED.room, vec![100.0; 2]));
    choose(&controls, &sounds[0]);
    assert_eq!(["even", "Mixed"].map(|last| controls.current(&sounds, last)), ["even", "Mixed"]);
}

#[test]
fn a_new_listener_is_offered_a_sound_until_it_is_set_in_any_way() {
    let ways: [fn(&Mix); 4] = [
        |mix| {
            assert!(
                choose(&mix.sound_controls(), &NamedSound::built_in()[0]),
                "the answer is saved"
            )
        },
        |mix| _ = mix.params[Control::Yaw].automate(0.6),
        |mix| mix.listener.request_head(HeadRequest::Known(ChosenHead::built_in("kemar"))),
        |mix| mix.listener.change_sound(|sound| sound.tone_percent = 90.0),
    ];
    let is_offered_again = |mix: &Mix| {
        let (reopened, _services) = Mix::start();
        reopened.load(&mix.save()).unwrap();
        reopened.listener.offers_sound()
    };
    for set_up in ways {
        let (mix, _services) = Mix::start();
        // Hosts send the values that a plugin has already, and a source is no part of the listener.
        mix.host.parameters.all().iter().for_each(|each| _ = each.automate(each.normalised()));
        mix.sources[0][SourceControl::Azimuth].set(30.0);
        assert!(mix.listener.offers_sound() && is_offered_again(&mix));
        set_up(&mix);
        assert!(!is_offered_again(&mix) && !mix.listener.offers_sound());
        mix.params[Control::Yaw].set(0.0);
        assert!(!mix.listener.offers_sound());
    }
}

#[test]
fn a_scene_that_has_answered_or_is_from_an_older_release_is_never_asked() {
    let is_offered = |states: &[State]| {
        let reopened = tracks::<2>();
        reopened
            .iter()
            .zip(states)
            .for_each(|(track, state)| track.load(state, Purpose::Project).unwrap());
        reopened[0].track.scene().listener.offers_sound()
    };
    let tracks = tracks::<2>();
    let new = tracks.each_ref().map(TrackInstance::save);
    let old = new.clone().map(|state| {
        let mut scene: serde_json::Value = state.field("scene").unwrap();
        scene["listener"].as_object_mut().unwrap().remove("is_new").unwrap();
        state.with("scene", &scene)
    });
    assert!(is_offered(&new) && !is_offered(&old));

    let scene = tracks[0].track.scene();
    assert!(choose(&scene.sound_controls(), &NamedSound::built_in()[0]));
    scene.link.mark_dirty();
    // A host may keep an older state of a track that it was not told about.
    assert!(
        !is_offered(&[new[0].clone(), tracks[1].save()])
            && !is_offered(&[tracks[0].save(), new[1].clone()])
    );
}

#[test]
fn a_remembered_answer_sets_up_new_projects_and_can_be_taken_back() {
    let ((defaults, ..), sounds) = (&in_a_folder(), NamedSound::built_in());
    let new_project = || {
        let (mix, _services) = Mix::start();
        let controls = mix.sound_controls();
        mix.listener.take_defaults(defaults, controls.centres.clone());
        (
            controls.current(&sounds, ""),
            mix.listener.offers_sound(),
            mix.listener.status.get().error,
        )
    };
    // As releases wrote the file before it held a sound.
    fs::write(&defaults.0, r#"{"head":{"name":"listen-1040"},"headphones":null}"#).unwrap();
    assert_eq!(new_project(), ("Dry", true, None));
    for sound in &sounds {
        defaults.keep_sound(Some(sound)).unwrap();
        assert_eq!(new_project(), (&*sound.name, false, None));
    }

    // A scene takes its defaults before it has any track.
    let [track] = tracks();
    let scene = track.track.scene();
    scene.listener.take_defaults(defaults, Vec::new());
    assert_eq!(scene.sound_controls().current(&sounds, ""), "Natural");
    assert_eq!(scene.listener.head.get().name, "listen-1040");

    defaults.keep_sound(None).unwrap();
    assert_eq!(new_project(), ("Dry", true, None));
    fs::write(&defaults.0, r#"{"sound":"lush"}"#).unwrap();
    assert!(new_project().2.unwrap().ends_with("no sound is called 'lush'."));
}

#[test]
fn a_file_that_does_not_open_is_named_and_never_lost() {
    let (_, saved, folder) = in_a_folder();
    let (path, text) = (folder.path().join("sounds/Odd.json"), String::from_utf8_lossy(VERSION_1));
    saved.add(&called("Good")).unwrap();
    for (text, cause) in [
        (text[..40].into(), "it is damaged."),
        (text.replace("-9.0", "96"), "it is damaged."),
        (text.replace("\"format\": 1", "\"format\": 2"), "it is from a newer version of Earfield."),
    ] {
        fs::write(&path, &text).unwrap();
        assert_eq!(
            saved.list(),
            (vec![called("Good")], vec![format!("{} did not open: {cause}", path.display())])
        );
        assert!(saved.add(&called("Odd")).unwrap_err().ends_with("Odd.json already."));
        assert!(saved.replace(&called("Odd")).unwrap_err().ends_with(cause));
        assert!(saved.delete("Odd").unwrap_err().ends_with(cause));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
    fs::write(&path, VERSION_1).unwrap();
    saved.delete("Good").unwrap();
    assert_eq!(saved.list(), (vec![called("Odd")], vec![]));
}

#[test]
fn what_a_crash_while_saving_leaves_blocks_no_name() {
    let (_, saved, _folder) = in_a_folder();
    fs::create_dir(&saved.folder).unwrap();
    // Half of a temporary file, and the empty file with which earlier releases claimed a name.
    fs::write(saved.folder.join("Half.json.77-0"), &VERSION_1[..40]).unwrap();
    fs::write(saved.folder.join("Claimed.json"), "").unwrap();
    assert_eq!(saved.list(), (vec![], vec![]));

    let sounds = ["Claimed", "Half"].map(called);
    sounds.iter().for_each(|sound| saved.add(sound).unwrap());
    assert_eq!(saved.list(), (sounds.into(), vec![]));
    assert_eq!(fs::read_dir(&saved.folder).unwrap().count(), 3, "no temporary file is left");
}

#[test]
fn a_name_never_has_an_unfinished_file() {
    let (_, saved, _folder) = in_a_folder();
    std::thread::scope(|scope| {
        scope.spawn(|| (0..30).for_each(|count| saved.add(&called(&count.to_string())).unwrap()));
        for path in (0..30).map(|count| saved.folder.join(format!("{count}.json"))) {
            while !path.exists() {
                std::thread::yield_now();
            }
            assert_eq!(SavedSounds::open(&path).unwrap().values, STORED);
        }
    });
}

#[test]
fn writers_that_share_only_the_folder_keep_each_others_sounds_and_one_gets_a_name_that_all_want() {
    let (defaults, saved, _folder) = in_a_folder();
    let winners = std::thread::scope(|scope| {
        let writers = ["a", "b", "c", "d"].map(|writer| {
            let own = SavedSounds::beside(&defaults.0);
            scope.spawn(move || {
                (0..20).for_each(|count| own.add(&called(&format!("{writer}{count}"))).unwrap());
                own.add(&called("Wanted")).is_ok()
            })
        });
        writers.into_iter().filter_map(|writer| writer.join().unwrap().then_some(())).count()
    });
    let (sounds, faults) = saved.list();
    assert_eq!((winners, sounds.len(), faults.len()), (1, 81, 0));
}

#[test]
fn a_name_must_suit_a_file_and_the_menu() {
    let (_, saved, _folder) = in_a_folder();
    for name in ["", " ", "../up", "a:b", "natural", "Custom", "Aux", "COM1.x", &"x".repeat(41)] {
        assert!(saved.add(&called(name)).is_err(), "{name}");
    }
    let names = ["Bühne 2.1", "Communal", &"𝄞".repeat(40)].map(called);
    names.iter().for_each(|sound| saved.add(sound).unwrap());
    assert_eq!(saved.list(), (names.into(), vec![]));
}

proptest! {
    #![proptest_config(crate::seeded_cases(512))]

    #[test]
    fn a_changed_file_is_refused_or_has_values_in_range(changes in prop::collection::vec(any::<(Index, Index)>(), 1..4)) {
        let mut bytes = VERSION_1.to_vec();
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte.get(b"0199-e.\",:{x"));
        if let Ok(SoundValues { head_tone, room, .. }) = crate::saved_files::parse(&bytes) {
            prop_assert!((0.0..=100.0).contains(&head_tone));
            prop_assert!(ROOM_CONTROLS.iter().zip(room).all(|(control, plain)| control.row().range().contains(&plain)));
        }
    }
}
