//! Loops from the ears back to the inputs, and sound over full scale.

use earfield_measure::{noise, wav};
use serde_json::json;

use crate::probe::Probe;
use crate::relay::Relay;
use crate::rig::Rig;
use crate::sound::assert_heard_at;

fn assert_silent(probe: &Probe) {
    probe.record(2048);
    let start = std::time::Instant::now();
    assert_eq!(probe.click_until(|| start.elapsed().as_millis() > 300).peak(), 0.0);
}

#[test]
fn a_loop_that_the_graph_shows_mutes_the_ears_until_it_is_disconnected() {
    let rig = Rig::new();
    let (_server, probe, _sink) = (rig.server(48_000), Probe::new(), Relay::sink("sink"));
    let live = rig.live("--device sink", None);
    live.says("The ears go to 'sink'.");
    probe.listen();
    probe.connect("probe:click", "earfield:Ls");
    for (from, ports) in [
        ("sink:monitor_FL", "earfield:left_ear > sink:playback_FL > sink:monitor_FL > earfield:L."),
        ("earfield:right_ear", "earfield:right_ear > earfield:L."),
    ] {
        probe.record(8192);
        probe.connect(from, "earfield:L");
        live.says(&format!("Muted until this feedback loop is disconnected: {ports}"));
        assert_silent(&probe);
        probe.disconnect(from, "earfield:L");
        live.says("Playing on JACK");
        assert_heard_at(&probe.response(), 110.0, 48e3);
    }
}

#[test]
fn the_monitor_of_another_channel_and_a_cards_capture_port_are_no_loop() {
    let rig = Rig::new();
    let (_server, _sink) = (rig.server(48_000), Relay::sink("sink"));
    let inputs = [["ACN0", "sink:monitor_FR"], ["ACN1", "system:capture_1"]];
    let ears = [["left_ear", "sink:playback_FL"], ["right_ear", "system:playback_1"]];
    rig.settings(json!({ "connections": ([inputs, ears].concat()) }));
    rig.live("--settings own.json", None).says("The ears go to 'sink', 'system'.");
}

#[test]
fn the_ears_are_not_connected_to_what_feeds_the_inputs() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    let _relays = (Relay::sink("sink"), Relay::effect("effect"));
    probe.connect("effect:out_FL", "sink:playback_FL");
    for (target, flags, name) in [
        ("sink:playback_FL", "", "sink"),
        ("effect:in_FL", "", "effect"),
        ("earfield:ACN1", "", "earfield"),
        ("system:playback_1", "--device sink", "sink"),
    ] {
        rig.settings(json!({ "connections": [["ACN0", "sink:monitor_FL"], ["left_ear", target]] }));
        let live = rig.live(&format!("--settings own.json {flags}"), None);
        live.says(&format!("No sound: connecting '{name}' would feed the ears back"));
        live.says("--device: 'system', 'probe'.");
        assert!(probe.is_connected("sink:monitor_FL", "earfield:ACN0"));
        assert_eq!(probe.left_ear_targets(), [""; 0]);
    }
}

#[test]
fn a_remembered_input_that_would_now_close_a_loop_is_left_unconnected() {
    let rig = Rig::new();
    let (_server, probe, _sink) = (rig.server(48_000), Probe::new(), Relay::sink("sink"));
    rig.settings(
        json!({ "connections": [["ACN0", "effect:return"], ["left_ear", "sink:playback_FL"]] }),
    );
    let live = rig.live("--settings own.json", None);
    live.says("The ears go to 'sink'.");
    // The port takes its remembered name only once the ears reach it.
    let _effect = Relay::effect("effect");
    probe.connect("sink:monitor_FL", "effect:in_FL");
    probe.rename("effect:out_FL", "return");
    live.says("warning: Not connected: connecting 'effect' would feed the ears back");
    assert!(!probe.is_connected("effect:return", "earfield:ACN0"));
}

#[test]
fn a_file_far_over_full_scale_is_limited_and_plays_on() {
    let rig = Rig::new();
    let (_server, probe) = (rig.server(48_000), Probe::new());
    rig.write("loud.wav", wav(48e3, &[noise(1, 48_000).iter().map(|it| it * 30.0).collect()]));
    let live = rig.live("loud.wav --loop --device probe", None);
    live.says("warning: The sound went over full scale, and was limited.");
    let heard = probe.record(48_000);
    assert!(heard.peak() <= 1.0 && heard.part(24_000..48_000).peak() > 0.99);
}
