//! Distance, the room, a turned head and surround files, from the command line.

use earfield_measure::{db, decay_seconds, impulse};

use crate::rig::{Folder, RATE, wav};

fn with_click() -> Folder {
    let folder = Folder::new();
    folder.write_wav("click.wav", RATE, &[impulse(1)]);
    folder
}

/// A click on one of `count` channels, with a channel `mask`.
fn write_bed(folder: &Folder, count: usize, channel: usize, mask: u32) {
    let mut bytes =
        wav(RATE, &(0..count).map(|each| vec![f32::from(each == channel)]).collect::<Vec<_>>());
    bytes[40..44].copy_from_slice(&mask.to_le_bytes());
    folder.write("film.wav", bytes);
}

#[test]
fn flags_and_scenes_give_the_same_distance_room_and_turn() {
    let folder = with_click();
    let scene = "yaw = 20\npitch = -10\nroll = 5\n[room]\npreset = 'hall'\ndecay = 0.8\n[[source]]\nfile = 'click.wav'\ndistance = 4";
    folder.write("scene.toml", scene);
    let ears = folder.render(
        "click.wav --yaw 20 --pitch -10 --roll 5 --room hall --room-decay 0.8 --distance 4",
    );
    assert_eq!(ears, folder.render("scene.toml"));
    assert!((decay_seconds(&ears.left[3000..], RATE) - 0.8).abs() < 0.08);

    let ahead = folder.render("click.wav");
    assert!(folder.render("click.wav --azimuth 70 --yaw 70").difference_db(&ahead) < -80.0);
    assert!(
        (db(ahead.energy() / folder.render("click.wav --distance 2").energy()) - 6.0).abs() < 0.5
    );
}

#[test]
fn a_surround_file_needs_no_flag() {
    let folder = with_click();
    for (count, channel, mask, place) in [
        (6, 4, 0x3f, "110"),
        (6, 5, 0x60f, "-110"),
        (8, 6, 0x63f, "90"),
        (12, 11, 0x2d63f, "-135 --elevation 30"),
        (6, 1, 0, "-30"),
    ] {
        write_bed(&folder, count, channel, mask);
        let expected = folder.render(&format!("click.wav --azimuth {place}"));
        assert!(
            folder.render("film.wav").part(0..expected.left.len()).difference_db(&expected)
                < -100.0,
            "{place}"
        );
    }
    write_bed(&folder, 6, 3, 0x3f);
    let lfe = folder.render("film.wav");
    assert!(
        lfe.left == lfe.right
            && (lfe.left.iter().sum::<f32>() - 1.0).abs() < 0.001
            && lfe.peak() < 0.01
    );
}

#[test]
fn without_a_mask_the_choices_are_listed_and_a_layout_file_serves() {
    let folder = with_click();
    write_bed(&folder, 7, 6, 0);
    folder.assert_fails(
        "render film.wav -o out.wav",
        &["film.wav", "7 channels", "--layout", "5.1.4", "22.2"],
    );
    folder.assert_fails("render film.wav -o out.wav --layout 7.1", &["7 channels", "needs 8"]);
    folder.assert_fails("render film.wav -o out.wav --layout 9.1", &["'9.1'", "quad"]);
    let layout = r#"{"LoudspeakerLayout": {"Loudspeakers": [{"Azimuth": 100, "Elevation": 20, "Channel": 7}]}}"#;
    folder.write("dome.json", format!("\u{feff}{layout}"));
    assert_eq!(
        folder.render("film.wav --layout dome.json"),
        folder.render("click.wav --azimuth 100 --elevation 20")
    );
}
