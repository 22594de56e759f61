//! Servers that come and go, and the system's default output.

use earfield_measure::{noise, wav};
use serde_json::json;

use crate::probe::Probe;
use crate::relay::Relay;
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
fn with_nothing_played_it_falls_back_to_the_default_output_until_there_is_a_server() {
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
fn a_file_that_has_sounded_on_the_default_output_does_not_move_to_a_server() {
    let rig = Rig::new();
    rig.write("alsa.conf", "pcm.default { type null }");
    rig.write("loud.wav", wav(48e3, &[noise(1, 48_000).iter().map(|it| it * 8.0).collect()]));
    let live = rig.live("loud.wav --loop", None);
    live.says("warning: The sound went over full scale");
    let (_server, probe) = (rig.server(48_000), Probe::new());
    // The program would try JACK each second.
    probe.record(3 * 48_000);
    assert_eq!(probe.input_ports(), [""; 0]);
}

#[test]
fn absent_headphones_are_waited_for_at_the_start_after_an_unplug_and_after_a_restart() {
    let rig = Rig::new();
    rig.write("alsa.conf", "pcm.default { type null }");
    rig.settings(json!({ "connections": [["left_ear", "headphones:playback_FL"]] }));
    let live = rig.live("--settings own.json", None);
    live.says("No sound: there is no JACK server. Trying again.");
    for _ in 0..2 {
        let (server, probe) = (rig.server(48_000), Probe::new());
        for _ in 0..2 {
            live.says("No sound: waiting for 'headphones'. Choose a device");
            live.says("--device: 'system'");
            assert_eq!(probe.left_ear_targets(), [""; 0]);
            let _headphones = Relay::sink("headphones");
            live.says("The ears go to 'headphones'.");
            assert_eq!(probe.left_ear_targets(), ["headphones:playback_FL"]);
        }
        live.says("No sound: waiting for 'headphones'.");
        drop((probe, server));
        live.says("No sound: the JACK server has stopped.");
    }
}

#[test]
fn a_named_device_replaces_the_remembered_one_and_a_file_waits_for_it() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    rig.settings(json!({ "connections": [["left_ear", "system:playback_1"]] }));
    rig.write("short.wav", wav(48e3, &[noise(1, 4800)]));
    let mut live = rig.live("short.wav --settings own.json --device Headphones", None);
    live.says("No sound: waiting for 'Headphones'.");
    probe.record(48_000);
    assert_eq!(probe.left_ear_targets(), [""; 0]);
    let _headphones = Relay::sink("headphones");
    live.says("The ears go to 'headphones'.");
    assert_eq!(live.exit_code(), Some(0));
}

#[test]
fn a_device_that_the_user_connects_replaces_an_absent_one() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    rig.settings(json!({ "connections": [["left_ear", "television:playback_FL"]] }));
    let live = rig.live("--settings own.json", None);
    live.says("waiting for 'television'");
    probe.connect("earfield:left_ear", "system:playback_1");
    live.says("The ears go to 'system'.");
    let _television = Relay::sink("television");
    probe.record(2 * 48_000);
    assert_eq!(probe.left_ear_targets(), ["system:playback_1"]);
}

#[test]
fn neither_the_default_nor_jack_takes_the_place_of_an_absent_system_device() {
    let rig = Rig::new();
    let _server = rig.server(48_000);
    rig.write("alsa.conf", "pcm.default { type null }\npcm.desk { type null hint.show on }");
    let device = json!({ "id": "alsa:hw:CARD=USB,DEV=0", "name": "USB headphones" });
    rig.settings(json!({ "last_output": { "system": device } }));
    for (flags, text) in [
        ("", "No sound: 'USB headphones' is absent (--device takes 'desk', 'default'"),
        ("--output system --device desk", "Playing on 'desk'"),
        ("--device default", "Playing on the system's default output"),
        ("--output jack", "The ears go to 'system'."),
    ] {
        rig.live(&format!("--settings own.json {flags}"), None).says(text);
    }
}
