//! Headphones, head tone and measured rooms in a project, in both plugins.

use base64::prelude::*;
use earfield_dsp::{Head, Headphones, Hrtf, MeasuredRoom};
use earfield_host::{Instance, Playback, edited_listener};
use earfield_measure::{Sofa, impulse, sine};
use serde_json::{Value, json};

use crate::rig::*;

const CORRECTION: &[u8] = b"Preamp: -6 dB\nFilter: ON PK Fc 3000 Hz Gain 9 dB Q 1";

pub fn attached(name: &str, bytes: &[u8]) -> Value {
    let checksum = bytes.iter().fold(0xcbf2_9ce4_8422_2325_u64, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    json!({ "name": name, "checksum": checksum, "contents": BASE64_STANDARD.encode(bytes) })
}

pub fn state_with(listening: Value) -> Vec<u8> {
    let head = json!({ "name": "kemar", "listening": listening });
    edited(&Instance::new().unwrap().save().unwrap(), |json| {
        json["fields"]["head"] = head.to_string().into()
    })
}

fn corrected(head: &Head) -> Head {
    head.with_headphones(Some(&Headphones::from_bytes(CORRECTION).unwrap())).unwrap()
}

fn kemar() -> Head {
    Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap()
}

#[track_caller]
fn assert_plays(playback: &mut Playback, head: &Head, azimuth: f32) {
    play(playback, &[vec![0.0; 4 * LEN]]);
    assert_same(
        &play(playback, &[impulse(LEN), impulse(LEN)]),
        &expected_of(head, &[(azimuth, 0.0, 1.0)]),
    );
}

#[test]
fn the_correction_is_left_out_of_a_bounce_unless_it_is_asked_for_and_travels_with_the_tone() {
    let toned = kemar().with_tone(0.3).unwrap();
    for corrects_bounces in [false, true] {
        let mut first = Instance::new().unwrap();
        first.load(&state_with(json!({ "tone_percent": 30, "headphones": attached("eq.txt", CORRECTION), "corrects_bounces": corrects_bounces }))).unwrap();
        let (state, mut playback) = (first.save().unwrap(), start(&[]));
        playback.load(&state).unwrap();
        assert_plays(&mut playback, &corrected(&toned), 0.0);
        // With no new activation.
        playback.set_offline().unwrap();
        let in_bounce = if corrects_bounces { corrected(&toned) } else { toned.clone() };
        assert_plays(&mut playback, &in_bounce, 0.0);

        let mut vst3 = start_vst3(true, &[]);
        vst3.load(&state).unwrap();
        for (is_offline, head) in [(true, in_bounce), (false, corrected(&toned))] {
            vst3.is_offline = is_offline;
            let blocks = [vec![0.0; 256], impulse(256)].map(|block| play_vst3(&vst3, block));
            assert_same(&blocks[1], &expected_of(&head, &[(0.0, 0.0, 1.0)]).part(0..256));
            (0..8).for_each(|_| drop(play_vst3(&vst3, vec![0.0; 256])));
        }
        playback.load(crate::state::VERSION_1).unwrap();
        assert!(!String::from_utf8_lossy(&playback.save().unwrap()).contains("eq.txt"));
    }
}

#[test]
fn each_changes_without_a_click_and_a_damaged_file_changes_nothing() {
    let room = MeasuredRoom::from_bytes(&Sofa::room(&[0.0, 90.0], 3000).to_bytes()).unwrap();
    let mut damaged = attached("eq.txt", CORRECTION);
    damaged["contents"] = BASE64_STANDARD.encode("Preamp: 50 dB").into();
    let changes = [
        json!({ "tone_percent": 0 }),
        json!({ "headphones": attached("eq.txt", CORRECTION) }),
        json!({ "room": attached("room.sofa", &room.to_bytes()) }),
        json!({ "headphones": damaged }),
    ];
    let (mut playback, mut states) = (start(&[]), changes.map(state_with).into_iter());
    let mut next = 8000;
    let ears = automate(&mut playback, &vec![sine(440.0, RATE, 50_000); 2], |plugin, sample| {
        if sample > next
            && let Some(state) = states.next()
        {
            plugin.load(&state).unwrap();
            next += 10_000;
        }
    });
    let click_db = ears.part(2000..50_000).click_db(RATE);
    assert!(click_db < -60.0, "{click_db} dB");
    assert_plays(&mut playback, &Head::from_room(&room, RATE).unwrap(), 0.0);
    assert!(playback.tail().unwrap() >= 3000);
}

#[test]
fn tracks_share_a_room_that_two_of_them_save_and_new_projects_take_the_defaults() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("listening");
    let defaults = folder.join("defaults.json");
    if !is_alone(&[
        ("XDG_CACHE_HOME", folder.to_str().unwrap()),
        ("EARFIELD_DEFAULTS", defaults.to_str().unwrap()),
    ]) {
        return;
    }
    let room = MeasuredRoom::from_bytes(&Sofa::room(&[0.0, 90.0], 2000).to_bytes()).unwrap();
    let track = || {
        let mut track = Instance::track().unwrap().start(RATE, 256).unwrap();
        set(&mut track, &[("Width", "0")]);
        play(&mut track, &[vec![0.0]]);
        track
    };
    _ = std::fs::remove_dir_all(&folder);
    let mut tracks = [0, 1, 2].map(|_| track());
    let listening = json!({ "room": attached("room.sofa", &room.to_bytes()), "headphones": attached("eq.txt", CORRECTION) });
    let state =
        edited_listener(&tracks[0].save().unwrap(), |listener| listener["listening"] = listening)
            .unwrap();
    tracks[0].load(&state).unwrap();
    let states = tracks.each_mut().map(|track| track.save().unwrap());
    assert!(3 * states[2].len() < states[1].len());
    drop(tracks);

    std::fs::remove_dir_all(&folder).unwrap();
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(
        &defaults,
        json!({ "head": { "name": "listen-1040" }, "headphones": attached("eq.txt", CORRECTION) })
            .to_string(),
    )
    .unwrap();
    let own = corrected(&Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap());
    let mut tracks = [track(), track()];
    assert_plays(&mut tracks[1], &own, 0.0);
    assert_plays(&mut start(&[]), &own, 0.0);
    // A project is opened, and the track that has no copy comes first.
    drop(tracks);
    let mut tracks = [track(), track()];
    tracks[0].load(&states[2]).unwrap();
    tracks[1].load(&states[1]).unwrap();
    assert_plays(&mut tracks[0], &corrected(&Head::from_room(&room, RATE).unwrap()), 0.0);
}
