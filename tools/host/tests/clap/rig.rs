//! Ways to play the plugin, and the library as the reference for where a direction is.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use base64::prelude::*;
use earfield_dsp::{Direction, Head, Hrtf, Renderer, Settings};
use earfield_host::{Instance, Playback, Vst3};
use earfield_measure::{Ears, db, energy, impulse, motion_noise_db, sine};

pub const RATE: f64 = 44_100.0;
/// Longer than any response, and than any glide.
pub const LEN: usize = 2048;

pub fn start(settings: &[(&str, &str)]) -> Playback {
    start_with_block(256, settings)
}

pub fn start_with_block(block: usize, settings: &[(&str, &str)]) -> Playback {
    let mut playback = Instance::new().unwrap().start(RATE, block).unwrap();
    set(&mut playback, settings);
    playback
}

pub fn start_vst3(has_run_loop: bool, settings: &[(&str, &str)]) -> Vst3 {
    let plugin = Vst3::new(has_run_loop).unwrap();
    plugin.start(RATE, 256).unwrap();
    settings.iter().for_each(|(name, text)| plugin.set(name, text).unwrap());
    plugin
}

/// Plays `samples` as one block on both channels of the first bus, the only one given.
pub fn play_vst3(plugin: &Vst3, samples: Vec<f32>) -> Ears {
    let (mut channels, whole) = ([samples.clone(), samples], earfield_host::Bus::Whole);
    plugin.process_in_place(&mut channels, &[whole], (0, whole)).unwrap();
    let [left, right] = channels;
    Ears { left, right }
}

pub fn set(plugin: &mut Instance, settings: &[(&str, &str)]) {
    settings.iter().for_each(|(name, text)| plugin.set(name, text).unwrap());
}

pub fn automate(
    playback: &mut Playback,
    channels: &[Vec<f32>],
    mut automation: impl FnMut(&mut Instance, usize),
) -> Ears {
    let played = playback.play(channels, |plugin, sample| {
        automation(plugin, sample);
        Ok(())
    });
    let [left, right] = played.unwrap();
    Ears { left, right }
}

pub fn play(playback: &mut Playback, channels: &[Vec<f32>]) -> Ears {
    automate(playback, channels, |_, _| {})
}

/// The response to an impulse on the given channels, once changes have settled.
pub fn click_on(playback: &mut Playback, channels: &[usize]) -> Ears {
    play(playback, &[vec![0.0; LEN]]);
    let input = |channel| if channels.contains(&channel) { impulse(LEN) } else { Vec::new() };
    play(playback, &(0..64).map(input).collect::<Vec<_>>())
}

/// The library's response to impulses with the given azimuths, elevations and gains.
pub fn expected(sources: &[(f32, f32, f32)]) -> Ears {
    static HEAD: LazyLock<Head> =
        LazyLock::new(|| Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap());
    expected_of(&HEAD, sources)
}

pub fn expected_of(head: &Head, sources: &[(f32, f32, f32)]) -> Ears {
    let mut renderer = Renderer::new(head, &Settings::new(sources.len(), 256)).unwrap();
    for (source, &(azimuth, elevation, gain)) in sources.iter().enumerate() {
        renderer.set_direction(source, Direction::new(azimuth, elevation));
        renderer.set_gain(source, gain);
    }
    let mut ears = Ears::silence(LEN);
    renderer.process(&vec![impulse(LEN); sources.len()], &mut ears.left, &mut ears.right);
    ears
}

#[track_caller]
pub fn assert_same(actual: &Ears, expected: &Ears) {
    let difference = actual.difference_db(expected);
    assert!(difference < -80.0, "they differ by {difference:.1} dB");
}

/// Plays two tones, and has `update` move them so many times a second, each time up to 3 ms early or
/// late. They must move, and stay pure.
#[track_caller]
pub fn assert_smooth(
    playback: &mut Playback,
    updates_a_second: f64,
    what: &str,
    mut update: impl FnMut(&mut Instance, f64),
) {
    let (mut random, len) = (fastrand::Rng::with_seed(1), 200_000);
    for (hz, limit_db) in [(1000.0, -65.0), (4000.0, -55.0)] {
        let (mut count, mut jitter) = (0.0, 0.0);
        let ears = automate(playback, &vec![sine(hz, RATE, len); 2], |plugin, sample| {
            if sample as f64 / RATE >= count / updates_a_second + jitter {
                update(plugin, count / updates_a_second);
                (count, jitter) = (count + 1.0, 0.003 * (2.0 * random.f64() - 1.0));
            }
        });
        let left_db = |seconds: f64| db(energy(&ears.left[(seconds * RATE) as usize..][..441]));
        assert!((left_db(0.8) - left_db(2.6)).abs() > 3.0, "{what} does not move it");
        let noise = motion_noise_db(&ears.left, hz, RATE);
        println!(
            "motion noise through CLAP, {what}, {updates_a_second} a second, {hz} Hz: {noise:.1} dB"
        );
        assert!(noise <= limit_db);
    }
}

pub fn edited(state: &[u8], edit: impl FnOnce(&mut serde_json::Value)) -> Vec<u8> {
    earfield_host::edited_state(state, edit).unwrap()
}

/// The state of a fresh instance with `settings`, and with `hrtf` as if the user had opened it.
pub fn state_with_head(hrtf: &Hrtf, settings: &[(&str, &str)]) -> Vec<u8> {
    let mut playback = start(settings);
    play(&mut playback, &[vec![0.0]]);
    let head = serde_json::json!({ "name": "mine.sofa", "measurements": BASE64_STANDARD.encode(hrtf.to_bytes()) });
    edited(&playback.save().unwrap(), |json| json["fields"]["head"] = head.to_string().into())
}

#[track_caller]
pub fn wait_until(mut is_done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !is_done() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Plays impulses on the first bus until one comes out as `expected`, which work in the background
/// must bring about.
#[track_caller]
pub fn wait_until_heard(playback: &mut Playback, expected: &Ears) {
    wait_until(|| click_on(playback, &[0, 1]).difference_db(expected) < -80.0);
}

/// For a test that needs the process to itself. The first call runs the calling test again in a new
/// process with `environment`, asserts that it passes, and returns false. There it returns true.
pub fn is_alone(environment: &[(&str, &str)]) -> bool {
    // The figures that the test prints would otherwise stay in the new process.
    let report = run_alone(&["env", "RUST_TEST_NOCAPTURE=1"], environment);
    report.inspect(|report| print!("{report}")).is_none()
}

/// The same, with an X display of its own.
pub fn is_alone_on_a_screen() -> bool {
    static ONE_AT_A_TIME: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    run_alone(
        &["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24 -noreset"],
        &[],
    )
    .is_none()
}

/// Gives what the new process printed, and in that process `None`.
pub fn run_alone(launcher: &[&str], environment: &[(&str, &str)]) -> Option<String> {
    if std::env::var_os("EARFIELD_TEST_IS_ALONE").is_some() {
        return None;
    }
    let output = std::process::Command::new(launcher[0])
        .args(&launcher[1..])
        .arg(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap()])
        .env("EARFIELD_TEST_IS_ALONE", "1")
        .env("EARFIELD_BUNDLES", earfield_host::bundle().parent().unwrap())
        .envs(environment.iter().copied())
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && report.contains("1 passed"), "{report}");
    Some(report)
}

pub fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}
