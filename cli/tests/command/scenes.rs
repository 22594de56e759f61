//! Scenes as people and other systems save them.

use earfield_dsp::{
    Direction, EngineKind, Form, Head, Hrtf, Layout, Model, Orientation, Place, Player, Room,
    Scene, Settings, Source, SourceKind,
};
use earfield_measure::{Ears, impulse, noise};

use crate::rig::{Folder, RATE};

const SCENE: &str = "# Größe\nyaw = 5\n[room]\ndecay = 0.2\n[[source]]\nfile = \"takes/new/bé.wav\"\npath = [{ time = 0.5, azimuth = 30.5, distance = 2 }]\n";

fn with_take() -> Folder {
    let folder = Folder::new();
    folder.write_wav("takes/new/bé.wav", RATE, &[impulse(10)]);
    folder.write("scene.toml", SCENE);
    folder
}

#[test]
fn other_encodings_line_ends_and_paths_read_like_clean_ones() {
    let folder = with_take();
    let expected = folder.render("scene.toml");
    let marked = format!("\u{feff}{}", SCENE.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let with_path = |path: &str| SCENE.replace("\"takes/new/bé.wav\"", path).into_bytes();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SCENE, u16::to_le_bytes),
        with_path(r#""takes\new\bé.wav""#),
        with_path(r#""takes\\new\\b\u00e9.wav""#),
        with_path(r"'.\Takes\NEW\BÉ.WAV'"),
        with_path(r#""C:\Users\me\Song\takes\new\bé.wav""#),
    ] {
        folder.write("Other.TOML", &bytes);
        assert_eq!(folder.render("Other.TOML"), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_slip_gets_its_line_and_a_remedy() {
    let folder = with_take();
    for (right, wrong, words) in [
        ("30.5", "30,5", ["line 7", "write 30.5"]),
        ("0.2", "0,2", ["line 4", "write 0.2"]),
        ("decay", "Decai", ["line 4", "did you mean 'decay'"]),
        ("[[source]]", "[[sources]]", ["line 5", "did you mean 'source'"]),
        ("yaw = 5", "yaw = 5°", ["line 2", "no unit"]),
        ("\"takes/new/bé.wav\"", "“a.wav”", ["line 6", "quotes"]),
    ] {
        folder.write("scene.toml", SCENE.replace(right, wrong));
        folder.assert_fails("render scene.toml -o out.wav", &words);
    }
    folder.write("scene.toml", b"\n# Gr\xf6\xdfe");
    folder.assert_fails("render scene.toml -o out.wav", &["line 2", "UTF-8"]);
    folder.write("scene.toml", "[[source]]\nfile = 'a.wav'\n".repeat(20_000));
    folder.assert_fails("render scene.toml -o out.wav", &["limit is 16384"]);
}

#[test]
fn a_damaged_scene_or_sound_gives_an_error_or_a_finite_sound() {
    let folder = with_take();
    let mut random = fastrand::Rng::with_seed(1);
    for name in ["scene.toml", "takes/new/bé.wav"] {
        let whole = folder.read(name);
        for _ in 0..40 {
            let mut bytes = whole.clone();
            bytes[random.usize(..whole.len())] =
                if random.bool() { random.u8(..) } else { random.u8(b'+'..=b'9') };
            bytes.truncate(random.usize(..4 * whole.len()));
            folder.write(name, bytes);
            match folder.run("render scene.toml -o out.wav") {
                outcome if outcome.code == Some(0) => {
                    assert!(folder.read_wav("out.wav").0.peak().is_finite())
                }
                outcome => assert!(
                    outcome.code == Some(1) && outcome.stderr.contains("error: "),
                    "{}",
                    outcome.stderr
                ),
            }
        }
        folder.write(name, whole);
    }
}

#[test]
fn a_scene_of_version_1_opens_whole() {
    let (folder, stereo) = (Folder::new(), [noise(1, 256), noise(2, 256)]);
    folder.write_wav("stereo.wav", RATE, &stereo);
    folder.write("scene.toml", include_str!("../stored/version-1.toml"));

    let head = Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap();
    let head = head.with_model(&Model::built_in("listen-1040", Form::Parallel).unwrap()).unwrap();
    let mut settings = Settings::new(5, 256);
    settings.engine = EngineKind::Parametric;
    let mut scene = Scene::default();
    scene.listener.orientation = Orientation::new(10.0, -5.0, 20.0);
    scene.room = Some(Room::new(-9.0, 5.0, 0.25));
    for (channel, kind, [azimuth, elevation, metres, gain]) in [
        (0, SourceKind::Pair(40.0), [100.0, 15.0, 2.0, 0.1]),
        (2, SourceKind::Point, [-70.0, 30.0, 0.5, 0.01]),
        (3, SourceKind::Bed(Layout::named("stereo").unwrap()), [0.0, 0.0, 1.0, 1.0]),
    ] {
        let mut source =
            Source::new(channel, kind, Place::Angles(Direction::new(azimuth, elevation), metres));
        source.gain = gain;
        scene.sources.push(source);
    }
    let (mut player, _) = Player::new(&head, &settings).unwrap();
    player.set_scene(&scene);
    let mut expected = Ears::silence(8192);
    player.process(
        &[0, 1, 1, 0, 1].map(|channel| &stereo[channel]),
        &mut expected.left,
        &mut expected.right,
    );
    assert!(folder.render("scene.toml").part(0..8192).difference_db(&expected) < -100.0);
}
