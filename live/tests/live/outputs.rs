//! Servers that come and go, and the system's default output.

use crate::probe::Probe;
use crate::rig::{Rig, wait_for};
use crate::sound::{assert_heard_at, scene};

#[test]
fn a_server_that_is_missing_stops_or_changes_its_rate_is_a_message_and_a_retry() {
    let rig = Rig::new();
    let mut live = rig.live("", None);
    live.says(
        "No sound: there is no JACK server, and the system has no default output. Trying again.",
    );
    for (round, rate) in [48_000, 44_100, 96_000].into_iter().enumerate() {
        let (mut server, probe) = (rig.server(rate), Probe::new());
        live.says(&format!("Playing on JACK as earfield, at {rate} Hz."));
        if round == 0 {
            probe.listen();
            probe.connect("probe:click", "earfield:Ls");
        }
        // Later it makes those connections again by itself.
        assert_heard_at(&probe.response(), 110.0, rate.into());
        // One that the user has undone stays so.
        assert_eq!(probe.is_connected("earfield:left_ear", "system:playback_1"), round == 0);
        if round == 0 {
            probe.disconnect("earfield:left_ear", "system:playback_1");
        }
        probe.record(2 * rate as usize);
        drop(probe);
        if round == 0 {
            server.0.kill().unwrap();
        }
        server.end();
        live.says("No sound: the JACK server has stopped. Trying again.");
    }
    assert_eq!(live.program.end().code(), Some(0));
}

#[test]
fn it_falls_back_to_the_default_output_until_there_is_a_server() {
    let rig = Rig::new();
    rig.write("alsa.conf", "pcm.default { type null }");
    let live = rig.live("", None);
    live.says("Playing on the system's default output");
    live.says("There are no input ports: there is no JACK server.");
    let (_server, probe) = (rig.server(48_000), Probe::new());
    wait_for("the ports", || {
        probe.is_connected("earfield:left_ear", "system:playback_1").then_some(())
    });
}

/// ALSA's own JACK plugin stands for the sound card.
#[test]
fn a_scene_on_the_default_output_sounds_as_the_command_renders_it() {
    let rig = Rig::new();
    let (_server, probe, rendered) = (rig.server(48_000), Probe::new(), scene(&rig, "", 0, ""));
    rig.write(
        "alsa.conf",
        "pcm.default { type jack playback_ports { 0 probe:left 1 probe:right } }",
    );
    let _live = rig.live("scene.toml --output system", None);
    // Nothing waits for the program here, so a busy machine may lose a later period.
    let difference = probe.sound(256).difference_db(&rendered.part(0..256));
    assert!(difference < -100.0, "{difference} dB");
}

#[test]
fn the_sound_card_stands_in_only_until_the_headphones_are_back() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    let mut settings: serde_json::Value =
        serde_json::from_slice(include_bytes!("../stored/version-1.json")).unwrap();
    settings["live"]["connections"] = serde_json::json!([["left_ear", "headphones:left"]]);
    rig.write("own.json", settings.to_string());
    let _live = rig.live("--settings own.json", None);
    let plays_on = |port| probe.is_connected("earfield:left_ear", port);
    wait_for("the sound card", || plays_on("system:playback_1").then_some(()));
    let _headphones = Probe::named("headphones");
    wait_for("the headphones", || plays_on("headphones:left").then_some(()));
    assert!(!plays_on("system:playback_1"));
}
