//! Headphones, head tone, measured rooms and choosing a head.

use earfield_measure::{Sofa, band_powers, db, impulse, mean};

use crate::rig::{Folder, RATE};

fn with_click() -> Folder {
    let folder = Folder::new();
    folder.write_wav("click.wav", RATE, &[impulse(30_000)]);
    folder
}

#[test]
fn every_type_of_filter_is_ffmpegs() {
    let folder = with_click();
    folder.render("click.wav --distance 4");
    folder.write("plain.wav", folder.read("out.wav"));
    for (line, filter) in [
        ("Filter 1: ON PK Fc 8800 Hz Gain 5.1 dB Q 1.42", "equalizer=8800:q:1.42:5.1"),
        ("Filter: ON PK Fc 37 Hz Gain -7 dB BW Oct 0.5", "equalizer=37:o:0.5:-7"),
        ("Filter: ON LSC Fc 105 Hz Gain 6.4 dB Q 0.70", "lowshelf=105:q:0.7:6.4"),
        ("Filter: ON HS Fc 10000 Hz Gain -2.1 dB Q 1.2", "highshelf=10000:q:1.2:-2.1"),
        ("Filter: ON LS Fc 300 Hz Gain 5 dB", "lowshelf=300:s:0.9:5"),
        ("Filter: ON HSC 6 dB Fc 3000 Hz Gain 8 dB", "highshelf=3000:s:0.5:8"),
        ("Filter: ON LP Fc 9000 Hz", "lowpass=9000"),
        ("Filter: ON HPQ Fc 80 Hz Q 2", "highpass=80:q:2"),
        ("Filter: ON BP Fc 900 Hz Q 0.3", "bandpass=900:q:0.3"),
        ("Filter: ON NO Fc 5000 Hz Q 4", "bandreject=5000:q:4"),
        ("Filter: ON AP Fc 700 Hz Q 1", "allpass=700:q:1"),
        ("Channel: R\nPreamp: -6,0206 dB", "pan=stereo|c0=c0|c1=0.5*c1"),
    ] {
        folder.write("eq.txt", line);
        let (ears, said) = folder.render_aloud("click.wav --distance 4 --headphones eq.txt");
        folder
            .ffmpeg(&format!("-i plain.wav -af aformat=dblp,{filter} -c:a pcm_f32le expected.wav"));
        let error_db =
            ears.part(0..30_000).difference_db(&folder.read_wav("expected.wav").0.part(0..30_000));
        assert!(error_db < -80.0 && said.is_empty(), "{line}: {error_db} dB {said}");
    }
    folder.write("eq.txt", "Preamp: -3 dB\nCopy: L=R");
    assert!(
        folder
            .render_aloud("click.wav --headphones eq.txt")
            .1
            .contains("eq.txt: line 2 ('Copy: L=R')")
    );
    folder.assert_fails("render click.wav --headphones eq.txt -o eq.txt", &["overwrite"]);
}

#[test]
fn a_scene_takes_the_tone_the_headphones_and_a_measured_room() {
    let (folder, room) = (with_click(), Sofa::room(&[30.0, -30.0, 110.0], 9000));
    folder.write("in/room.sofa", room.to_bytes());
    folder.write("in/eq.txt", "Preamp: -20 dB");
    let scene = |keys: &str| {
        folder.write("in/scene.toml", format!("{keys}\n[[source]]\nfile = '../click.wav'"))
    };

    scene("head_tone = 0\nheadphones = 'eq.txt'");
    let (flat, own) = (folder.render("in/scene.toml"), folder.render("click.wav"));
    assert_eq!(flat, folder.render("click.wav --head-tone 0 --headphones in/eq.txt"));
    let [flat, own] = [flat, own].map(|ears| {
        let levels: Vec<f64> =
            band_powers(&ears.left, RATE, 1.0 / 12.0).into_iter().map(db).collect();
        let level = mean(levels.clone());
        (level, mean(levels.iter().map(|band| (band - level).powi(2))).sqrt())
    });
    assert!(own.1 > 3.0 && flat.1 < 1.0 && (own.0 - flat.0 - 20.0).abs() < 2.0, "{own:?} {flat:?}");

    scene("measured_room = 'room.sofa'\nyaw = -110");
    assert!(
        folder
            .render("in/scene.toml")
            .part(0..9000)
            .difference_apart_from_gain_db(&room.responses[2])
            < -100.0
    );
    assert!(
        folder
            .render_aloud("click.wav --measured-room in/room.sofa --room hall")
            .1
            .contains("no effect")
    );
    folder.assert_fails("render in/scene.toml --engine parametric -o out.wav", &["measured room"]);
}

#[test]
fn a_room_with_only_frontal_speakers_warns_once_if_a_source_is_ever_behind_the_head() {
    let folder = with_click();
    folder.write("front.sofa", Sofa::room(&[30.0, -30.0, 90.0], 2000).to_bytes());
    folder.write("round.sofa", Sofa::room(&[30.0, -30.0, 110.0], 2000).to_bytes());
    let path = "[{ time = 0, azimuth = 0 }, { time = 0.02, azimuth = 360 }]";
    folder.write("turn.toml", format!("[[source]]\nfile = 'click.wav'\npath = {path}"));
    for (arguments, count) in [
        ("click.wav --measured-room front.sofa --azimuth 90", 0),
        ("click.wav --measured-room front.sofa --azimuth -120", 1),
        ("click.wav --measured-room front.sofa --yaw 150", 1),
        ("click.wav --measured-room round.sofa --azimuth 180", 0),
        ("turn.toml --measured-room front.sofa --block 64", 1),
    ] {
        let warnings = folder.render_aloud(arguments).1;
        let found = warnings.matches(".sofa: it has loudspeakers only in front").count();
        assert_eq!(found, count, "{arguments}");
    }
}

#[test]
fn an_audition_circles_and_passes_overhead_through_each_head_at_one_loudness() {
    let folder = Folder::new();
    folder.write(
        "mine/quiet.SOFA",
        Sofa::kemar().filtered(|_, elevation| elevation % 30.0 == 0.0).to_bytes(),
    );
    folder.write("mine/junk.sofa", "junk");
    let said = folder.run("audition listen-1040 listen-1015 mine -o out.wav").stderr;
    assert!(said.contains("0:18  mine/quiet.SOFA") && said.contains("junk.sofa"), "{said}");
    let ears = folder.read_wav("out.wav").0;
    let part = |head: usize, from: f64, to: f64| {
        ears.part(head * 432_000 + (from * 48e3) as usize..head * 432_000 + (to * 48e3) as usize)
    };
    for head in 0..3 {
        let ilds = [1.0, 3.5, 6.5].map(|from| part(head, from, from + 0.5).ild_db());
        assert!(ilds[0] > 5.0 && ilds[1] < -5.0 && ilds[2].abs() < 3.0, "{ilds:?}");
        assert!(db(part(head, 0.0, 8.0).energy() / part(0, 0.0, 8.0).energy()).abs() < 0.5);
    }
}
