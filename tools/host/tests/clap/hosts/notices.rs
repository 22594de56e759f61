//! A plugin tells its host only of real changes, only from where it may, and never makes the host wait.

use std::time::Duration;

use earfield_host::{Call, Format, HostCall, Plugin, Product, Profile, Reason, Record};
use earfield_measure::noise;
use serde_json::json;

use crate::listening::{attached, state_with};
use crate::probe::*;
use crate::rig::*;

/// What a block and a turn of the main thread bring, apart from CLAP's requests to be called.
fn told_in_a_turn(plugin: &mut Plugin) -> Vec<Call> {
    plugin.hear(&noise(1, BLOCK));
    let mut calls = plugin.idle();
    calls.retain(|call| !matches!(call, Call::RequestCallback | Call::RequestFlush));
    calls
}

#[test]
fn a_preset_is_announced_once_after_the_load_and_never_inside_it() {
    alone_with_each(with_both_plugins(Profile::all()), |(profile, product)| {
        let mut project = project_of(profile, product, &[30.0, -70.0]);
        let [plugin, other] = &mut project.plugins[..] else { unreachable!() };
        let room = if product == Product::Track { "Room Send" } else { "Room Decay" };
        other.set(room, 3);
        other.click();
        plugin.load_for(Reason::Preset, &other.save_for(Reason::Preset));
        (0..3).for_each(|_| _ = plugin.idle());
        plugin.assert_at(-70.0);

        let inside = match profile.format {
            Format::Clap => Some(HostCall::OnMainThread),
            Format::Vst3 => profile.has_run_loop.then_some(HostCall::Timer),
        };
        let mut told = plugin.records();
        told.retain(|record| record.call == Call::ValuesChanged);
        let wanted = inside.map(|_| Record { call: Call::ValuesChanged, inside });
        assert_eq!(told, wanted.as_slice());
    });
}

#[test]
fn a_reopened_project_is_not_dirty_and_its_plugins_say_nothing_while_it_plays() {
    alone_with_each(with_both_plugins(Profile::all()), |(profile, product)| {
        let mut project = project_of(profile, product, &[30.0, -70.0, 100.0]);
        let saved = project.save();
        project.open(&saved);
        for plugin in &mut project.plugins {
            (0..10).for_each(|_| assert_eq!(told_in_a_turn(plugin), []));
            plugin.suspend();
            assert_eq!(told_in_a_turn(plugin), []);
            assert_eq!(plugin.count(Call::Dirty), 0);
        }
    });
}

#[test]
fn a_ringing_headphone_filter_gives_at_most_one_restart() {
    if !is_alone(&[]) {
        return;
    }
    let listening =
        json!({ "headphones": attached("eq.txt", b"Filter 1: ON PK Fc 25 Hz Gain 4 dB Q 3") });
    let start = |(profile, product)| {
        let mut plugin = Plugin::create(product, profile);
        match product {
            Product::Earfield => plugin.load(&state_with(listening.clone())),
            Product::Track | Product::Monitor => {
                plugin.change_listener(|listener| listener["listening"] = listening.clone())
            }
        }
        plugin.start(RATE, BLOCK);
        plugin
    };
    let mut plugins: Vec<_> =
        with_both_plugins(Format::ALL.map(Profile::plain)).map(start).collect();
    // A new tail is told once it has settled, which takes half a second.
    for _ in 0..150 {
        plugins.iter_mut().for_each(|plugin| _ = told_in_a_turn(plugin));
        std::thread::sleep(Duration::from_millis(10));
    }
    for plugin in &mut plugins {
        let restarts = plugin.count(Call::RequestRestart) + plugin.count(Call::LatencyChanged);
        assert!(
            restarts <= 1,
            "{restarts} restarts of {:?} in {:?}",
            plugin.product,
            plugin.profile
        );
        assert!(plugin.latency_and_tail().1 > LEN, "the filter does not ring");
    }
}

#[test]
fn a_change_of_render_mode_asks_for_nothing() {
    alone_with_each(with_both_plugins(Format::ALL.map(Profile::plain)), |(profile, product)| {
        let plugin = &mut project_of(profile, product, &[30.0]).plugins[0];
        plugin.idle();
        for is_offline in [true, false] {
            plugin.set_offline(is_offline);
            assert_eq!(told_in_a_turn(plugin), []);
            plugin.assert_at(30.0);
        }
    });
}

/// How often this thread has slept, or waited for another.
fn waits() -> usize {
    let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
    let count = status.lines().find_map(|line| line.strip_prefix("voluntary_ctxt_switches:"));
    count.unwrap().trim().parse().unwrap()
}

#[test]
fn a_suspended_plugin_saves_its_newest_values_without_waiting() {
    alone_with_each(with_both_plugins(Profile::all()), |(profile, product)| {
        let mut project = project_of(profile, product, &[30.0]);
        let (plugin, mut state) = (&mut project.plugins[0], Vec::new());
        plugin.suspend();
        let waits_in_a_save = [70, 80, 90].map(|azimuth| {
            plugin.set(&plugin.source("Azimuth"), azimuth);
            plugin.idle();
            let before = waits();
            state = plugin.save();
            waits() - before
        });
        // A busy machine can hold up any one of them.
        assert!(waits_in_a_save.contains(&0), "{waits_in_a_save:?}");
        project.open(&[(product, state)]);
        assert_all_at(&mut project, &[90.0]);
    });
}

#[test]
fn under_ardours_strict_io_both_ears_still_play() {
    alone_with_each(Product::ALL, |product| {
        let plugin = &mut project_of(Profile::ardour(Format::Vst3), product, &[30.0]).plugins[0];
        plugin.suspend();
        plugin.vst3().select_mono_output();
        plugin.assert_at(30.0);
        assert_eq!(plugin.records(), []);
    });
}
