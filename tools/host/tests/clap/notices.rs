//! What the plugin tells its host, and when.

use earfield_host::Instance;
use earfield_measure::{db, impulse};

use crate::rig::*;

#[test]
fn the_tail_is_right_before_the_first_block_and_after_a_stop() {
    for settings in [
        &[("Room Level", "0"), ("Room Decay", "1")][..],
        &[("Layout", "5.1")],
        &[("Source 1 Distance", "50")],
    ] {
        let mut playback = start(settings);
        playback.flush().unwrap();
        let tail = playback.tail().unwrap();
        let ears = play(&mut playback, &vec![impulse(2 * tail); 4]);
        assert!(db(ears.part(tail..2 * tail).energy() / ears.energy()) < -80.0, "{settings:?}");
        assert!(ears.part(tail / 8..tail).peak() > 0.0, "it is not far too long");
        playback.pause().unwrap();
        assert_eq!(playback.tail().unwrap(), tail);
        assert_eq!(playback.stop().start(RATE, 64).unwrap().tail().unwrap(), tail);
    }
}

#[test]
fn the_host_is_told_when_the_tail_changes_and_only_then() {
    let mut playback = start(&[]);
    let mut told_after = |settings| {
        set(&mut playback, settings);
        play(&mut playback, &[impulse(LEN)]);
        (playback.count(|requests| &requests.tail_changes), playback.tail().unwrap() as f64 / RATE)
    };
    assert_eq!(told_after(&[("Source 1 Azimuth", "20")]).0, 0);
    let (count, seconds) = told_after(&[("Room Level", "-10"), ("Room Decay", "2")]);
    assert!(count == 1 && (2.0..4.0).contains(&seconds), "{count}, {seconds}");
    assert_eq!(told_after(&[("Room Level", "-20")]).0, 1);
    assert!(told_after(&[("Room Level", "Off")]).1 > 2.0, "the room still rings");
}

#[test]
fn a_new_latency_asks_for_a_restart_and_is_announced_during_it() {
    let mut playback = start(&[]);
    for (round, (engine, before, after)) in
        [("Convolution GPU", 0, 512), ("Convolution", 512, 0)].into_iter().enumerate()
    {
        let restarts = playback.count(|requests| &requests.restarts);
        set(&mut playback, &[("Engine", engine)]);
        wait_until(|| {
            playback.process(256).unwrap();
            playback.idle();
            playback.count(|requests| &requests.restarts) > restarts
        });
        assert_eq!(playback.latency().unwrap(), before);
        playback = playback.stop().start(RATE, 256).unwrap();
        assert_eq!(playback.latency().unwrap(), after);
        assert_eq!(playback.count(|requests| &requests.latency_changes), round + 1);
    }
    playback = playback.stop().start(RATE, 256).unwrap();
    assert_eq!(playback.count(|requests| &requests.latency_changes), 2);
}

#[test]
fn the_bundle_prints_nothing_even_when_things_go_wrong() {
    let Some(printed) = run_alone(&["env"], &[("OCL_ICD_VENDORS", "/nonexistent")]) else {
        let mut playback = start(&[("Engine", "Convolution GPU")]);
        click_on(&mut playback, &[0]);
        let state = edited(&playback.save().unwrap(), |json| json["fields"]["format"] = "9".into());
        playback.load(&state).unwrap();
        assert!(playback.load(b"nonsense").is_err());
        click_on(&mut playback.stop().start(RATE, 256).unwrap(), &[0]);
        _ = Instance::new().unwrap().start(1000.0, 256);
        let vst3 = start_vst3(true, &[]);
        vst3.load(&state).unwrap();
        play_vst3(&vst3, impulse(LEN));
        return;
    };
    let is_the_harness = |line: &str| {
        ["running 1 test", "test notices::", "test result:"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    assert!(printed.lines().all(|line| line.is_empty() || is_the_harness(line)), "{printed}");
}
