//! `--sound`, and what is said where it or a source's control has no effect.

use earfield_dsp::{Room, Sound};
use earfield_measure::{Ears, Sofa, noise};

use crate::channels::{caf, words};
use crate::rig::{Folder, RATE, noises};

fn with_song() -> Folder {
    let folder = Folder::new();
    folder.write_wav("song.wav", RATE, &vec![noises(1, 6000).remove(0); 2]);
    folder
}

/// The flags that give the natural sound's room, but for its decay; and that decay.
fn natural_room() -> (String, f64) {
    let Room { level_db, size, decay, .. } = Sound::NATURAL.room.unwrap();
    (format!("--room-level {level_db} --room-size {size}"), decay.into())
}

/// Renders the song as a scene with these top-level keys and source keys, and then `flags`.
#[track_caller]
fn scene(folder: &Folder, [top, source]: [&str; 2], flags: &str) -> Ears {
    let text = format!("{top}\n[[source]]\nfile = 'song.wav'\nlayout = 'stereo'\n{source}");
    folder.write("scene.toml", text);
    folder.render(&format!("scene.toml {flags}"))
}

#[test]
fn natural_is_a_head_tone_a_centre_and_a_room_and_dry_is_the_default() {
    let folder = with_song();
    let (natural, said) = folder.render_aloud("song.wav --sound natural");
    let (room, decay) = natural_room();
    let spelt_out = format!("song.wav --head-tone 40 --centre 100 {room} --room-decay {decay}");
    assert!(natural == folder.render(&spelt_out) && said.is_empty(), "{said}");
    assert!(natural == scene(&folder, ["sound = 'natural'", ""], ""));
    assert!(folder.render("song.wav --sound dry") == folder.render("song.wav"));
}

#[test]
fn other_flags_override_the_flag_in_any_order_and_other_keys_the_key() {
    let folder = with_song();
    let others = "--head-tone 70 --centre 0 --room-decay 0.6";
    let expected = folder.render(&format!("song.wav {others} {}", natural_room().0));
    assert!(expected == folder.render(&format!("song.wav --sound natural {others}")));
    assert!(expected == folder.render(&format!("song.wav {others} --sound natural")));
    let keys = ["head_tone = 70\nsound = 'natural'\n[room]\ndecay = 0.6", "centre = 0"];
    assert!(expected == scene(&folder, keys, ""));

    let booth = folder.render("song.wav --room booth --head-tone 40 --centre 100");
    assert!(booth == folder.render("song.wav --room booth --sound natural"));
    assert!(
        folder.render("song.wav --sound dry --room-size 5")
            == folder.render("song.wav --room-size 5")
    );
}

#[test]
fn the_flag_overrides_a_scene_file() {
    let folder = with_song();
    let keys = ["head_tone = 10\n[room]\npreset = 'hall'\npre_delay = 50", "centre = 50"];
    assert!(scene(&folder, keys, "--sound dry") == folder.render("song.wav"));
    assert!(scene(&folder, keys, "--sound natural") == folder.render("song.wav --sound natural"));
}

#[test]
fn an_unknown_sound_is_refused_with_the_choices() {
    let folder = with_song();
    let outcome = folder.run("render song.wav -o out.wav --sound wet");
    assert!(outcome.code == Some(2) && outcome.stderr.contains("natural"), "{}", outcome.stderr);
    folder.write("scene.toml", "\nsound = 'wet'");
    folder.assert_fails("render scene.toml -o out.wav", &["line 2", "'wet'", "natural"]);
}

#[test]
fn raw_mode_and_a_measured_room_say_what_they_leave_out() {
    let folder = with_song();
    folder.write("room.sofa", Sofa::room(&[30.0, -30.0, 110.0], 9000).to_bytes());
    let (room, decay) = natural_room();
    let room = format!("{room} --room-decay {decay}");
    for (mode, flags, same_as, words) in [
        ("--raw", "--sound natural", &room[..], "head tone and centre are left out"),
        ("--raw", "--centre 50 --direct-bass 100", "", "ignores centre and direct bass"),
        ("--measured-room room.sofa", "--sound natural", "", "centre and room have no effect"),
        ("--measured-room room.sofa", "--centre 50", "", "ignores centre"),
    ] {
        let (ears, said) = folder.render_aloud(&format!("song.wav {mode} {flags}"));
        assert!(said.contains(words) && said.lines().count() == 1, "{mode} {flags}: {said}");
        assert!(ears == folder.render(&format!("song.wav {mode} {same_as}")), "{mode} {flags}");
        assert_eq!(folder.render_aloud(&format!("song.wav {mode} --sound dry")).1, "");
    }
    folder.assert_fails(
        "render song.wav -o no.wav --raw --sound natural --head-tone 50",
        &["raw mode"],
    );
}

#[test]
fn a_control_that_a_kind_of_input_lacks_is_named() {
    let folder = with_song();
    folder.write_wav("field.wav", RATE, &noises(4, 3000));
    folder.write_wav("mono.wav", RATE, &[noise(1, 1)]);
    folder.write("binaural.caf", caf(&noises(2, 2000), b"chan", &words(&[106 << 16 | 2, 0, 0])));
    let controls = "--centre 50 --direct-bass 100 --roll-off 3";
    for (input, ending) in [
        ("field.wav --layout ambix", "a sound field ignores centre and direct bass\n"),
        ("mono.wav", "no left and right channel ignores centre\n"),
        ("binaural.caf", "binaural sound ignores centre, direct bass and roll-off\n"),
    ] {
        let said = folder.render_aloud(&format!("{input} {controls}")).1;
        assert!(said.ends_with(ending), "{said}");
        let said = folder.render_aloud(&format!("{input} --sound natural")).1;
        assert_eq!(said.is_empty(), input != "binaural.caf", "{said}");
    }
    folder.write("scene.toml", "[[source]]\nfile = 'mono.wav'\n[[source]]\nfile = 'song.wav'");
    assert_eq!(folder.render_aloud(&format!("scene.toml {controls}")).1, "");
    let path = "path = [{ time = 0 }, { time = 1, tone = 0 }]";
    folder.write("scene.toml", format!("[[source]]\nfile = 'field.wav'\nlayout = 'ambix'\n{path}"));
    assert!(folder.render_aloud("scene.toml").1.contains("field.wav: a sound field ignores tone"));
}
