//! What `earfield render` writes.

use earfield_measure::{Sofa, db, impulse, motion_noise_db, noise, sine};

use crate::rig::{Folder, RATE};

fn with_click() -> Folder {
    let folder = Folder::new();
    folder.write_wav("click.wav", RATE, &[impulse(100)]);
    folder
}

#[test]
fn a_mono_file_is_heard_where_the_flags_put_it() {
    let folder = Folder::new();
    folder.write_wav("click.wav", 48_000.0, &[impulse(1)]);
    let (ears, rate) = folder.render_with_rate("click.wav --azimuth -90 --elevation -5");
    assert_eq!(rate, 48_000.0);
    assert!((ears.itd_us(rate) + 700.0).abs() < 30.0 && ears.ild_db() < -10.0);
}

#[test]
fn raw_mode_writes_the_measured_response_and_the_whole_tail() {
    let folder = with_click();
    let kemar = Sofa::kemar();
    folder.write("me.sofa", kemar.clone().filtered(|_, elevation| elevation == 0.0).to_bytes());
    let (azimuth, measured) = kemar.horizontal().nth(7).unwrap();
    for head in ["kemar", "me.sofa"] {
        let ears = folder.render(&format!("click.wav --raw --hrtf {head} --azimuth {azimuth}"));
        assert_eq!(ears.left.len(), 100 + 511);
        assert!(ears.part(0..512).difference_db(measured) < -100.0);
    }
}

#[test]
fn the_head_flags_change_the_sound() {
    let folder = with_click();
    let usual = folder.render("click.wav --azimuth 90");
    assert!(
        folder.render("click.wav --azimuth 90 --no-eq").spectral_error_db(&usual, [RATE; 2]) > 3.0
    );
    let faster = folder.render("click.wav --azimuth 90 --hrtf-rate 48000");
    assert!((faster.itd_us(RATE) / usual.itd_us(RATE) - RATE / 48_000.0).abs() < 0.02);
}

#[test]
fn the_block_length_does_not_change_a_static_render() {
    let folder = Folder::new();
    folder.write_wav("noise.wav", RATE, &[noise(1, 6000)]);
    let reference = folder.render("noise.wav --azimuth 33");
    for block in [1, 37, 735, 4096] {
        assert!(
            folder
                .render(&format!("noise.wav --azimuth 33 --block {block}"))
                .difference_db(&reference)
                < -90.0
        );
    }
}

#[test]
fn a_path_is_linear_in_the_numbers_as_written() {
    let folder = Folder::new();
    folder.write_wav("song/tone.wav", RATE, &[sine(1000.0, RATE, 220_500)]);
    let path = "path = [{ time = 0, azimuth = 0 }, { time = 5, azimuth = 1800 }]";
    folder.write("song/scene.toml", format!("[[source]]\nfile = 'tone.wav'\n{path}"));
    let ears = folder.render("song/scene.toml");
    for turn in 0..5 {
        let ild_at = |degrees: usize| {
            ears.part((turn * 360 + degrees) * 1225 / 10..(turn * 360 + degrees + 4) * 1225 / 10)
                .ild_db()
        };
        assert!(ild_at(45) > 5.0 && ild_at(178).abs() < 1.0 && ild_at(315) < -5.0);
    }
    assert!(motion_noise_db(&ears.left, 1000.0, RATE) <= -60.0);
}

#[test]
fn a_stereo_file_is_placed_like_a_bus_or_plays_from_two_loudspeakers() {
    let folder = Folder::new();
    folder.write_wav("pair.wav", RATE, &[noise(1, 2000), noise(2, 2000)]);
    let channel = |number, azimuth, gain_db| {
        format!(
            "[[source]]\nfile = 'pair.wav'\nchannel = {number}\nazimuth = {azimuth}\ngain_db = {gain_db}\n"
        )
    };
    folder.write("bus.toml", "[[source]]\nfile = 'pair.wav'\nazimuth = 100\nwidth = 40");
    folder.write("halves.toml", channel(1, 120, db(0.25)) + &channel(2, 80, db(0.25)));
    folder.write("speakers.toml", channel(1, 30, 0.0) + &channel(2, -30, 0.0));
    assert!(folder.render("bus.toml").difference_db(&folder.render("halves.toml")) < -100.0);
    assert!(folder.render("pair.wav").difference_db(&folder.render("speakers.toml")) < -100.0);
}

#[test]
fn flags_override_the_scene() {
    let folder = with_click();
    folder
        .write("scene.toml", "hrtf = 'missing.sofa'\n[[source]]\nfile = 'click.wav'\nazimuth = 90");
    assert_eq!(
        folder.render("scene.toml --hrtf kemar --azimuth -40"),
        folder.render("click.wav --azimuth -40")
    );
}

#[test]
fn the_first_input_may_be_at_8_to_384_khz() {
    let folder = Folder::new();
    for rate in [8000.0, 384_000.0] {
        folder.write_wav("click.wav", rate, &[impulse(1)]);
        let (ears, written) = folder.render_with_rate("click.wav --azimuth -90");
        assert!(written == rate && (ears.itd_us(rate) + 700.0).abs() < 30.0, "{rate} Hz");
    }
    folder.write_wav("slow.wav", 7000.0, &[impulse(1)]);
    folder.assert_fails("render slow.wav -o out.wav", &["slow.wav", "8000 to 384000 Hz"]);
}

#[test]
fn inputs_of_other_rates_and_lengths_stay_in_tune_and_in_time() {
    let folder = Folder::new();
    folder.write_wav("short.wav", RATE, &[vec![0.0; 10]]);
    folder.write("scene.toml", "[[source]]\nfile = 'short.wav'\n[[source]]\nfile = 'tone.wav'");
    let render = |rate: f64| {
        folder.write_wav("tone.wav", rate, &[sine(3000.0, rate, rate as usize / 2)]);
        folder.render("scene.toml")
    };
    let reference = render(RATE);
    for rate in [16_000.0, 48_000.0, 96_000.0] {
        let ears = render(rate);
        assert_eq!(ears.left.len(), reference.left.len());
        let difference = ears.part(2000..20_000).difference_db(&reference.part(2000..20_000));
        assert!(difference < -80.0, "{rate} Hz: {difference} dB");
    }
}

#[test]
fn a_peak_above_full_scale_is_kept_and_reported() {
    let folder = with_click();
    folder.write("loud.toml", "[[source]]\nfile = 'click.wav'\ngain_db = 20");
    assert!(
        folder
            .run("render loud.toml -o loud.wav")
            .stderr
            .starts_with("warning: loud.wav: the peak is +")
    );
    assert!(folder.read_wav("loud.wav").0.peak() > 2.0);
    assert_eq!(folder.run("render click.wav -o quiet.wav").stderr, "");
}
