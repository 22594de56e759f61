//! What is written, as ffmpeg reads it.

use earfield_measure::{db, energy, gain_at, sine};

use crate::rig::{Folder, RATE, noises};

#[test]
fn flac_whole_numbers_and_standard_output_hold_the_same_sound() {
    let folder = Folder::new();
    folder.write_wav("in.wav", RATE, &noises(2, 30_001));
    let expected = folder.render("in.wav");
    for (name, flags, bits) in [
        ("a.flac", "", 24),
        ("b.FLAC", "--bits 16", 16),
        ("a.wav", "--bits 24", 24),
        ("b.wav", "--bits 16", 16),
        ("-", "--bits 16", 16),
    ] {
        let output = folder.command(&format!("render in.wav -o {name} {flags}")).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{name}");
        folder.write("piped.wav", output.stdout);
        folder.ffmpeg(&format!(
            "-i {} -c:a pcm_f32le back.wav",
            if name == "-" { "piped.wav" } else { name }
        ));
        // Rounding and triangular dither together have a quarter of a step's power.
        let noise_db =
            db(0.25 * 4.0_f64.powi(1 - bits) * 2.0 * expected.left.len() as f64
                / expected.energy());
        let error_db = folder.read_wav("back.wav").0.difference_db(&expected);
        assert!((error_db - noise_db).abs() < 0.3, "{name}: {error_db} dB against {noise_db}");
    }
    let floats = folder.command("render in.wav -o -").output().unwrap().stdout;
    assert_eq!(floats[94..], folder.read("out.wav")[94..]);
}

#[test]
fn a_tone_under_one_step_survives_and_silence_has_no_loudness() {
    let folder = Folder::new();
    let tone =
        |gain: f32| [sine(441.0, RATE, 40_000).into_iter().map(|sample| gain * sample).collect()];
    folder.write_wav("quiet.wav", RATE, &tone(1e-5));
    assert_eq!(folder.run("render quiet.wav -o short.wav --bits 16").code, Some(0));
    folder.ffmpeg("-i short.wav -c:a pcm_f32le back.wav");
    let [dithered, exact] = [folder.read_wav("back.wav").0, folder.render("quiet.wav")];
    assert!(
        db(gain_at(&dithered.left, 441.0, RATE) / gain_at(&exact.left, 441.0, RATE)).abs() < 0.5
    );

    folder.write_wav("silent.wav", RATE, &tone(0.0));
    let (silence, said) = folder.render_aloud("silent.wav --loudness -16");
    assert!(energy(&silence.left) == 0.0 && said.contains("no loudness"), "{said}");
}
