//! The output's level: whole numbers that are turned down to fit, and the limiter.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use earfield_measure::{Ears, db};

use crate::rig::{Folder, RATE, noises, outcome, wav};

/// Noise that is driven into full scale, as a loud master is, after a quiet start.
fn master(len: usize) -> Vec<Vec<f32>> {
    let clip = |(index, sample): (usize, &f32)| {
        if index < 10_000 { *sample } else { (80.0 * sample).tanh() }
    };
    vec![noises(1, len)[0].iter().enumerate().map(clip).collect(); 2]
}

fn with_master() -> Folder {
    let folder = Folder::new();
    folder.write_wav("in.wav", RATE, &master(60_000));
    folder
}

fn decoded(folder: &Folder, bytes: &[u8]) -> Ears {
    folder.write("encoded", bytes);
    folder.ffmpeg("-i encoded -c:a pcm_f32le back.wav");
    folder.read_wav("back.wav").0
}

/// The number that follows `words`.
fn stated(said: &str, words: &str) -> f64 {
    let after = said.split_once(words).unwrap_or_else(|| panic!("{said}")).1;
    after.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn whole_numbers_are_the_float_render_turned_down_by_what_is_said() {
    let folder = with_master();
    let floats = folder.render("in.wav");
    assert!(floats.peak() > 1.5);
    for (arguments, noise_db) in [
        ("in.wav -o a.wav --bits 16", -80.0),
        ("in.wav -o a.flac", -125.0),
        ("in.wav -o - --bits 24", -125.0),
        ("- -o - --bits 16", -80.0),
    ] {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("cat in.wav | \"$0\" render {arguments}")]);
        let run = command.arg(env!("CARGO_BIN_EXE_earfield")).current_dir(folder.path(""));
        let output = run.output().unwrap();
        let name = arguments.split(' ').nth(2).unwrap();
        let ears = decoded(&folder, &if name == "-" { output.stdout } else { folder.read(name) });
        let said_db = stated(&String::from_utf8(output.stderr).unwrap(), "turned down by");
        assert!((db(floats.energy() / ears.energy()) - said_db).abs() < 0.001, "{arguments}");
        assert!(ears.difference_apart_from_gain_db(&floats) < noise_db, "{arguments}");
        assert!((0.985..1.0).contains(&ears.peak()), "{arguments}");
    }
}

#[test]
fn a_stream_of_no_stated_length_is_written_as_it_comes_and_never_clips() {
    let (folder, mut bytes) = (with_master(), wav(RATE, &master(60_000)));
    let data = bytes.windows(4).position(|name| name == b"data").unwrap();
    bytes[data + 4..data + 8].fill(0xff);
    let mut command = folder.command("render - -o - --bits 24");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let writer = std::thread::spawn(move || pipe.write_all(&bytes).map(|()| pipe));
    let mut early = vec![0; 100_000];
    child.stdout.as_mut().unwrap().read_exact(&mut early).unwrap();
    // Only now does the input end.
    let closer = std::thread::spawn(move || drop(writer.join()));
    let output = child.wait_with_output().unwrap();
    closer.join().unwrap();

    let (ears, floats) =
        (decoded(&folder, &[early, output.stdout].concat()), folder.render("in.wav"));
    let said_db = stated(&String::from_utf8(output.stderr).unwrap(), "turned down by");
    assert!(ears.left.len() == floats.left.len() && ears.peak() < 0.995);
    assert!(ears.part(0..9000).difference_db(&floats.part(0..9000)) < -100.0);
    let [end, float_end] = [ears, floats].map(|ears| ears.part(58_000..60_000));
    assert!((db(float_end.energy() / end.energy()) - said_db).abs() < 0.11);
}

#[test]
fn a_full_disk_or_an_interrupt_leaves_no_temporary_copy() {
    let folder = with_master();
    folder.write("out.flac", "older");
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 100; exec \"$0\" render in.wav -o out.flac"]);
    limited.arg(env!("CARGO_BIN_EXE_earfield")).current_dir(folder.path(""));
    let said = outcome(limited).stderr;
    assert!(said.starts_with("error: out.flac: its temporary copy in "), "{said}");

    let mut command = folder.command("render - -o out.flac");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(&wav(RATE, &master(200_000))[..1_000_000]).unwrap();
    folder.tool("kill", &format!("-INT {}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((folder.read("out.flac"), folder.names().len()), (b"older".to_vec(), 2));
}

#[test]
fn the_limiter_keeps_time_and_length_and_leaves_what_is_under_the_ceiling() {
    let folder = with_master();
    for flags in ["--azimuth 40 --gain 6", "--block 37"] {
        let plain = folder.render(&format!("in.wav {flags}"));
        let (limited, said) = folder.render_aloud(&format!("in.wav {flags} --limit"));
        assert!(
            limited.left.len() == plain.left.len() && limited.part(0..9000) == plain.part(0..9000)
        );
        assert!((0.8..0.891).contains(&limited.peak()) && !said.contains("warning"));
        let gains = |ear: usize| {
            let pairs = limited.both()[ear].iter().zip(plain.both()[ear]);
            pairs.map(|(limited, plain)| limited / plain).collect::<Vec<_>>()
        };
        let (left, right) = (gains(0), gains(1));
        assert!(
            left.iter()
                .zip(&right)
                .all(|(left, right)| (left - right).abs() < 1e-6 || (left + right).is_nan())
        );
        let lowest = f64::from(left.into_iter().fold(1.0, f32::min));
        assert!((stated(&said, "down by") + db(lowest.powi(2))).abs() < 0.051);
    }
    let quiet = folder.render("in.wav --gain -20");
    assert!(folder.render_aloud("in.wav --gain -20 --limit") == (quiet, String::new()));
}

#[test]
fn a_loudness_that_no_limiter_reaches_is_said_and_so_is_a_sound_with_none() {
    let folder = with_master();
    folder.write_wav("rumble.wav", RATE, &[earfield_measure::sine(30.0, RATE, 40_000)]);
    let (ears, said) = folder.render_aloud("rumble.wav --loudness 0 --limit");
    assert!(stated(&said, "loudness is") < -3.0 && ears.peak() < 0.891, "{said}");

    folder.write_wav("click.wav", RATE, &[vec![4.0]]);
    for flags in ["", "--limit"] {
        let (ears, said) = folder.render_aloud(&format!("click.wav --loudness -16 {flags}"));
        assert!(
            said.contains("no loudness") && said.contains("down by") && ears.peak() < 0.891,
            "{said}"
        );
    }
}
