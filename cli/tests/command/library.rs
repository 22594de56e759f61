//! The controls for centre, tone, direct bass, roll-off and the room, against the library's fields.

use earfield_dsp::{
    Ambisonics, Direction, Head, Hrtf, Layout, Place, Player, Room, Scene, Settings, Sound, Source,
    SourceKind,
};
use earfield_measure::{Ears, drums, voice, wide_pad};

use crate::rig::{Folder, RATE, noises};

const LEN: usize = 40 * 256;

/// A voice and drums in the middle of a wide pad, and noise in any further channels.
fn song(channels: usize) -> Vec<Vec<f32>> {
    let (voice, drums) = (voice(RATE, LEN), drums(RATE, LEN));
    let mixed =
        |pad: Vec<f32>| (0..LEN).map(|at| voice[at] + 0.2 * (drums[at] + pad[at])).collect();
    wide_pad(RATE, LEN).map(mixed).into_iter().chain(noises(channels, LEN)).take(channels).collect()
}

fn by_library(head: &Head, scene: &Scene) -> Ears {
    let (inputs, mut ears) = (song(scene.channels()), Ears::silence(LEN));
    let (mut player, _) = Player::new(head, &Settings::new(inputs.len(), 256)).unwrap();
    player.set_scene(scene);
    for start in (0..LEN).step_by(256) {
        let block = start..start + 256;
        let blocks: Vec<_> = inputs.iter().map(|input| &input[block.clone()]).collect();
        player.process(&blocks, &mut ears.left[block.clone()], &mut ears.right[block]);
    }
    ears
}

fn kemar() -> Head {
    Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap()
}

/// One source of this `kind`, 3 m ahead in the studio.
fn scene_of(kind: SourceKind) -> Scene {
    let mut scene = Scene::default();
    scene.sources.push(Source::new(0, kind, Place::Angles(Direction::default(), 3.0)));
    scene.room = Room::preset("studio").ok();
    scene
}

/// A flag, unless it is empty; a key; and what both do to the library's scene.
type Setting = (&'static str, &'static str, fn(&mut Scene));

const CENTRE: Setting = ("--centre 80", "centre = 80", |scene| scene.sources[0].centre = 0.8);
const TONE: Setting = ("", "path = [{ time = 0, tone = 30 }]", |scene| scene.sources[0].tone = 0.3);
const DIRECT_BASS: Setting = ("--direct-bass 150", "direct_bass = 150", |scene| {
    scene.sources[0].direct_bass_hz = Some(150.0)
});
const ROLL_OFF: Setting =
    ("--roll-off 9", "roll_off = 9", |scene| scene.sources[0].roll_off_db = 9.0);
const DAMPING: Setting = ("--room-damping 90", "[room]\ndamping = 90", |scene| {
    scene.room.as_mut().unwrap().damping = 0.9
});
const PRE_DELAY: Setting = ("--room-pre-delay 40", "[room]\npre_delay = 40", |scene| {
    scene.room.as_mut().unwrap().pre_delay_ms = 40.0
});

/// `source_keys` make the song a source of this `kind`.
#[track_caller]
fn assert_heard_as_in_the_library(kind: SourceKind, source_keys: &str, settings: &[Setting]) {
    let (folder, head, plain) = (Folder::new(), kemar(), scene_of(kind));
    folder.write_wav("song.wav", RATE, &song(plain.channels()));
    let unchanged = by_library(&head, &plain);
    for &(flag, key, change) in settings {
        let mut scene = plain.clone();
        change(&mut scene);
        let expected = by_library(&head, &scene);
        assert!(expected.difference_db(&unchanged) > -40.0, "{key} changes nothing");
        for (flag, key) in [("", key)].into_iter().chain((!flag.is_empty()).then_some((flag, ""))) {
            let source =
                format!("[[source]]\nfile = 'song.wav'\ndistance = 3\n{source_keys}\n{key}");
            folder.write("scene.toml", source);
            let (ears, said) = folder.render_aloud(&format!("scene.toml --room-level -14 {flag}"));
            let error_db = ears.part(0..LEN).difference_db(&expected);
            assert!(error_db < -90.0 && said.is_empty(), "{flag}{key}: {error_db} dB {said}");
        }
    }
}

#[test]
fn every_control_reaches_a_pair() {
    let settings = [CENTRE, TONE, DIRECT_BASS, ROLL_OFF, DAMPING, PRE_DELAY];
    assert_heard_as_in_the_library(SourceKind::Pair(70.0), "width = 70", &settings);
}

#[test]
fn the_sources_controls_reach_a_bed() {
    let bed = SourceKind::Bed(Layout::named("5.1").unwrap());
    assert_heard_as_in_the_library(bed, "layout = '5.1'", &[CENTRE, TONE, DIRECT_BASS, ROLL_OFF]);
}

#[test]
fn roll_off_reaches_a_sound_field() {
    let field = SourceKind::Field(Ambisonics::ambix(1).unwrap());
    assert_heard_as_in_the_library(field, "layout = 'ambix'", &[ROLL_OFF]);
}

#[test]
fn a_stereo_file_has_the_librarys_natural_sound() {
    let (folder, sound) = (Folder::new(), Sound::NATURAL);
    folder.write_wav("song.wav", RATE, &song(2));
    let mut scene = scene_of(SourceKind::Bed(Layout::named("stereo").unwrap()));
    (scene.sources[0].place, scene.sources[0].centre) = (Place::default(), sound.centre);
    scene.room = sound.room;
    let expected = by_library(&kemar().with_tone(sound.head_tone).unwrap(), &scene);
    let ears = folder.render("song.wav --sound natural").part(0..LEN);
    assert!(ears.difference_db(&expected) < -90.0);
}

#[test]
fn a_centre_and_a_tone_that_start_late_in_a_path_are_heard() {
    let folder = Folder::new();
    folder.write_wav(
        "song.wav",
        RATE,
        &song(2).iter().map(|channel| channel.repeat(6)).collect::<Vec<_>>(),
    );
    let render = |keys: &str| {
        folder.write("scene.toml", format!("[[source]]\nfile = 'song.wav'\nwidth = 60\n{keys}"));
        folder.render("scene.toml")
    };
    let (plain, start, end) = (render(""), 0..4000, 5 * LEN..6 * LEN);
    for key in ["centre = 100", "tone = 0"] {
        let late = render(&format!("path = [{{ time = 0.1 }}, {{ time = 0.2, {key} }}]"));
        assert!(
            late.part(start.clone()).difference_db(&plain.part(start.clone())) < -90.0,
            "{key}"
        );
        let [late, always, plain] =
            [&late, &render(key), &plain].map(|ears| ears.part(end.clone()));
        let [error_db, change_db] = [always, plain].map(|other| late.difference_db(&other));
        println!("{key}: {error_db:.0} dB from always, {change_db:.0} dB from never");
        // Centre's hops count from where it starts, so the two renders listen at other moments.
        assert!(error_db < -60.0 && change_db > -40.0, "{key}");
    }
}
