//! The controls that the plugins have, as flags and as scene keys.

use earfield_measure::{Ears, ExpectedTone, db, impulse, noise, sine};

use crate::rig::{Folder, RATE};

fn with_sounds() -> Folder {
    let folder = Folder::new();
    folder.write_wav("click.wav", RATE, &[impulse(1)]);
    folder.write_wav("left.wav", RATE, &[impulse(1), vec![0.0]]);
    folder
}

/// Renders `file` with the `flags`, and asserts that a scene with these top-level and source keys is the same.
#[track_caller]
fn render_both(folder: &Folder, file: &str, flags: &str, [top, source]: [&str; 2]) -> Ears {
    folder.write("scene.toml", format!("{top}\n[[source]]\nfile = '{file}'\n{source}"));
    let ears = folder.render(&format!("{flags} {file}"));
    assert_eq!(ears, folder.render("scene.toml"), "{flags}");
    ears
}

#[test]
fn gain_scales_the_sound_and_width_moves_a_channel_out_by_half() {
    let folder = with_sounds();
    let quiet = render_both(&folder, "click.wav", "--gain -12", ["", "gain_db = -12"]);
    assert!((db(quiet.energy() / folder.render("click.wav").energy()) + 12.0).abs() < 0.01);
    let wide = render_both(&folder, "left.wav", "--width 140", ["", "width = 140"]);
    let point = folder.render("click.wav --azimuth 70 --gain -6.0206");
    assert!(wide.difference_db(&point) < -80.0);
}

#[test]
fn room_send_scales_only_the_reverb_and_is_off_at_the_bottom() {
    let folder = with_sounds();
    let sent = |level: i32| {
        let (flags, key) =
            (format!("--room booth --room-send {level}"), format!("room_send_db = {level}"));
        render_both(&folder, "click.wav", &flags, ["room.preset = 'booth'", &key])
    };
    let [full, less, off] = [0, -10, -40].map(sent);
    let reverb = |ears: &Ears| ears.part(2000..8000).energy();
    assert!((db(reverb(&less) / reverb(&full)) + 10.0).abs() < 0.05);
    assert!(off.part(0..128).difference_db(&folder.render("click.wav").part(0..128)) < -100.0);
    assert_eq!(reverb(&off), 0.0);
}

#[test]
fn a_room_may_be_quieter_than_the_level_at_which_a_fader_is_off() {
    let folder = with_sounds();
    let [loud, quiet] = [-20, -50]
        .map(|level| folder.render(&format!("click.wav --room-level {level}")).part(2000..8000));
    assert!((db(quiet.energy() / loud.energy()) + 30.0).abs() < 0.05);
}

#[test]
fn a_head_locked_source_ignores_the_turn_of_the_head() {
    let folder = with_sounds();
    let locked = render_both(
        &folder,
        "click.wav",
        "--yaw 70 --head-locked",
        ["yaw = 70", "head_locked = true"],
    );
    assert!(locked.difference_db(&folder.render("click.wav")) < -100.0);
    assert_eq!(folder.render("scene.toml --head-locked=off"), folder.render("click.wav --yaw 70"));
}

#[test]
fn head_size_scales_the_delay_between_the_ears() {
    let folder = with_sounds();
    let large = render_both(
        &folder,
        "click.wav",
        "--azimuth 90 --head-size 125",
        ["head_size = 125", "azimuth = 90"],
    );
    let ratio = large.itd_us(RATE) / folder.render("click.wav --azimuth 90").itd_us(RATE);
    assert!((ratio - 1.25).abs() < 0.06, "{ratio}");
}

#[test]
fn diffuse_field_eq_is_turned_off_by_a_key_and_on_again_by_a_flag() {
    let folder = with_sounds();
    let plain = render_both(
        &folder,
        "click.wav",
        "--diffuse-field-eq=off",
        ["diffuse_field_eq = false", ""],
    );
    let usual = folder.render("click.wav");
    assert!(plain.spectral_error_db(&usual, [RATE; 2]) > 3.0);
    assert_eq!(plain, folder.render("click.wav --no-eq"));
    assert_eq!(usual, folder.render("scene.toml --diffuse-field-eq"));
}

#[test]
fn doppler_delays_a_far_sound_by_its_time_of_flight_and_the_file_is_long_enough() {
    let folder = with_sounds();
    let keys = ["", "distance = 34.3\ndoppler = 100"];
    let late = render_both(&folder, "click.wav", "--distance 34.3 --doppler 100", keys);
    let at_once = folder.render("click.wav --distance 34.3");
    assert!(late.part(4410..4410 + at_once.left.len()).difference_db(&at_once) < -65.0);
}

#[test]
fn a_scenes_fly_by_has_the_pitch_of_the_physics() {
    let (folder, len) = (Folder::new(), 70_560);
    let expected =
        ExpectedTone::new(1000.0, RATE, len, |seconds| (40.0 - 50.0 * seconds).hypot(3.0));
    folder.write_wav("tone.wav", RATE, &[sine(1000.0, RATE, len)]);
    folder.write_wav("shifted.wav", RATE, &[expected.samples()]);
    let [rendered, reference] = [("tone", 100), ("shifted", 0)].map(|(file, percent)| {
        let path = "[{ time = 0, x = 3, y = 40 }, { time = 1.6, y = -40 }]";
        folder.write(
            "scene.toml",
            format!("[[source]]\nfile = '{file}.wav'\ndoppler = {percent}\npath = {path}"),
        );
        folder.render("scene.toml").part(0..len).left
    });
    let cents = expected.cents_above(&rendered, &reference, 0.4);
    assert!(cents.iter().all(|cents| cents.abs() < 1.0), "{cents:.1?}");
}

#[test]
fn a_line_that_is_too_fast_for_doppler_gets_a_warning_and_a_jump_gets_none() {
    let folder = with_sounds();
    for (seconds, percent, is_too_fast) in
        [(0.3, 100, true), (0.3, 30, false), (1.0, 100, false), (0.0, 100, false)]
    {
        let path = format!("[{{ time = 0, x = 2, y = 45 }}, {{ time = {seconds}, y = -45 }}]");
        folder.write(
            "scene.toml",
            format!("[[source]]\nfile = 'click.wav'\ndoppler = {percent}\npath = {path}"),
        );
        let messages = folder.render_aloud("scene.toml").1;
        assert_eq!(
            messages.contains("reaches 300 m/s, and has no Doppler shift"),
            is_too_fast,
            "{messages}"
        );
        assert_eq!(messages.contains("Doppler"), is_too_fast, "{messages}");
    }
}

#[test]
fn a_switch_in_a_path_changes_at_its_point() {
    let folder = Folder::new();
    folder.write_wav("noise.wav", RATE, &[noise(1, 44_100)]);
    let path = "[{ time = 0 }, { time = 0.3, head_locked = true }, { time = 0.7, mute = true }]";
    folder.write("scene.toml", format!("yaw = 90\n[[source]]\nfile = 'noise.wav'\npath = {path}"));
    let ears = folder.render("scene.toml");
    let [turned, locked] =
        [8000..13_000, 22_000..30_000].map(|part| ears.part(part).ild_db().abs());
    assert!(turned > 6.0 && locked < 1.0, "{turned} and {locked} dB");
    assert!(ears.part(40_000..44_000).peak() < 1e-4);
}

#[test]
fn a_value_that_a_control_cannot_have_is_refused() {
    let folder = with_sounds();
    for (text, words) in [
        ("head_size = 1.1", ["line 1", "from 70 to 130"]),
        ("diffuse_field_eq = 0", ["line 1", "true or false"]),
        ("head-tone = 1\nhead_tone = 2", ["line 2", "twice"]),
        ("room = 'hall'", ["line 1", "a [room] table"]),
        ("[[source]]\nfile = 'click.wav'\nroom_send = 3", ["line 3", "mean 'room_send_db'"]),
        (
            "[[source]]\nfile = 'click.wav'\npath = [\n{ time = 0, room_send_db = 13 }]",
            ["line 4", "-40 to 12"],
        ),
    ] {
        folder.write("scene.toml", text);
        folder.assert_fails("render scene.toml -o out.wav", &words);
    }
    for flag in ["--head-size 1.1", "--head-locked=maybe", "--no-eq --diffuse-field-eq"] {
        assert_eq!(
            folder.run(&format!("render click.wav -o out.wav {flag}")).code,
            Some(2),
            "{flag}"
        );
    }
}
