//! Loops from the ears back to the inputs, and sound over full scale.

use earfield_measure::{Ears, noise, wav};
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

/// From the first sample near full scale to the last, at 48 kHz.
fn loud_ms(ears: &Ears) -> usize {
    let is_loud = |sample: &f32| sample.abs() > 0.9;
    let ends = ears.left.iter().position(is_loud).zip(ears.left.iter().rposition(is_loud));
    ends.map_or(0, |(first, last)| (last - first) / 48)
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
fn a_loop_through_another_program_is_heard_muted_and_not_made_again() {
    let rig = Rig::new();
    let (_server, probe, effect) = (rig.server(48_000), Probe::new(), Relay::effect("effect"));
    let live = rig.live("", None);
    probe.listen();
    probe.connect("probe:click", "earfield:Ls");
    probe.connect("effect:out_FL", "earfield:L");
    probe.connect("earfield:left_ear", "effect:in_FL");
    live.says("'effect'");
    let heard = probe.click_until(|| live.has_said("Muted: the ears were feeding back"));
    println!("near full scale for {} ms", loud_ms(&heard));
    assert!(heard.peak() <= 1.0 && (1..1000).contains(&loud_ms(&heard)));
    assert_silent(&probe);

    probe.record(48_000);
    drop(effect);
    probe.record(48_000);
    let _effect = Relay::effect("effect");
    probe.record(72_000);
    assert!(probe.is_connected("effect:out_FL", "earfield:L"));
    assert!(!probe.is_connected("earfield:left_ear", "effect:in_FL"));
    assert_silent(&probe);
    probe.disconnect("effect:out_FL", "earfield:L");
    live.says("Playing on JACK");
    assert_heard_at(&probe.response(), 110.0, 48e3);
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
