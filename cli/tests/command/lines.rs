//! Sources that a scene places by x, y and z.

use earfield_dsp::{Head, Hrtf, Place, Player, Scene, Settings, Source, SourceKind};
use earfield_measure::{Ears, noise};

use crate::rig::{Folder, RATE};

const LEN: usize = 64 * 256;

fn with_source(keys: &str) -> Folder {
    let folder = Folder::new();
    folder.write_wav("noise.wav", RATE, &[noise(1, LEN)]);
    folder.write_wav("stereo.wav", RATE, &[noise(1, 2000), noise(2, 2000)]);
    folder.write("scene.toml", format!("[[source]]\nfile = 'noise.wav'\n{keys}"));
    folder
}

#[test]
fn x_y_and_z_are_a_place_from_the_head_for_a_pair_and_a_bed_too() {
    let folder = with_source("");
    let render = |keys: String| {
        folder.write("scene.toml", format!("[[source]]\nfile = 'stereo.wav'\n{keys}"));
        folder.render("scene.toml")
    };
    for (kind, xyz, angles) in [
        ("channel = 1", "y = 2", "azimuth = 90\ndistance = 2"),
        ("channel = 1", "x = 0", "distance = 0.15"),
        ("width = 60", "x = -3\nz = 4", "azimuth = 180\nelevation = 53.130102\ndistance = 5"),
        ("layout = 'stereo'", "x = 0\ny = -1", "azimuth = -90"),
    ] {
        let difference =
            render(format!("{kind}\n{xyz}")).difference_db(&render(format!("{kind}\n{angles}")));
        assert!(difference < -100.0, "{xyz}: {difference:.1} dB");
    }
}

#[test]
fn between_two_points_the_path_is_straight_at_any_block_length() {
    let folder =
        with_source("x = 1\npath = [{ time = 0, y = 8, z = -1 }, { time = 0.4, y = -8, z = 1 }]");
    let head = Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap();
    let (mut player, _) = Player::new(&head, &Settings::new(1, 256)).unwrap();
    let (mut expected, input) = (Ears::silence(0), noise(1, LEN));
    for block in [&input[..0]].into_iter().chain(input.chunks(256)) {
        let share = (expected.left.len() + block.len()) as f32 / RATE as f32 / 0.4;
        let (place, mut scene) = ([1.0, 8.0 - 16.0 * share, 2.0 * share - 1.0], Scene::default());
        scene.sources.push(Source::new(0, SourceKind::Point, Place::Position(place)));
        player.set_scene(&scene);
        let mut ears = Ears::silence(block.len());
        player.process(&[block], &mut ears.left, &mut ears.right);
        expected.append(&ears);
    }
    for block in [256, 1000, 1 << 20] {
        let heard = folder.render(&format!("scene.toml --block {block}"));
        let difference = heard.part(0..LEN).difference_db(&expected);
        assert!(difference < -80.0, "in blocks of {block}: {difference:.1} dB");
    }
}

#[test]
fn angles_beside_x_y_and_z_are_refused() {
    for (keys, words) in [
        ("azimuth = 30\ny = 2", ["line 4", "y cannot be mixed with azimuth"]),
        (
            "z = 2\npath = [\n{ time = 0, distance = 2 }]",
            ["line 5", "distance cannot be mixed with z"],
        ),
        (
            "path = [\n{ time = 0, elevation = 2 },\n{ time = 1, x = 2 }]",
            ["line 5", "or by x, y and z"],
        ),
        ("x = 51", ["line 3", "from -50 to 50"]),
    ] {
        with_source(keys).assert_fails("render scene.toml -o out.wav", &words);
    }
    with_source("y = 2")
        .assert_fails("render scene.toml --azimuth 30 -o out.wav", &["--azimuth", "source 1"]);
}

#[test]
fn a_place_well_beyond_50_metres_gets_a_warning() {
    assert!(with_source("x = 50\ny = 50").render_aloud("scene.toml").1.contains("up to 71 m away"));
    assert!(!with_source("x = 2\ny = 50").render_aloud("scene.toml").1.contains("warning"));
}
