//! A VST3 host that renders ahead, which would make a head tracker lag.

use earfield_host::{Call, Format, Plugin, Prefetch, Product, Profile};
use earfield_measure::noise;

use crate::probe::*;
use crate::remote::Sender;
use crate::rig::*;

const NOW: u32 = 1;
const NOT_NOW: u32 = 2;

/// Keeps the plugin off the usual ports, which other programs may be using.
fn listen_to(plugin: &mut Plugin, sender: &Sender) {
    if plugin.product == Product::Track {
        return plugin.change_listener(|listener| listener["ports"] = sender.ports());
    }
    let ports = sender.ports().to_string();
    let state = edited(&plugin.save(), |json| json["fields"]["ports"] = ports.into());
    plugin.load(&state);
}

/// Waits until the host has been told of `changes` in all, and then asks.
#[track_caller]
fn assert_answers(plugin: &mut Plugin, answer: u32, changes: usize) {
    wait_until(|| {
        plugin.hear(&[0.0; BLOCK]);
        plugin.idle();
        plugin.count(Call::PrefetchChanged) >= changes
    });
    assert_eq!(plugin.vst3().prefetchable_support().unwrap(), answer);
    assert_eq!(plugin.count(Call::PrefetchChanged), changes);
    let is_prefetched = answer == NOW || plugin.profile.prefetch == Prefetch::Always;
    assert_eq!(plugin.vst3().is_prefetching(), is_prefetched);
}

#[test]
fn remote_control_asks_that_its_instance_or_its_whole_scene_is_not_rendered_ahead() {
    alone_with_each(with_both_plugins(Profile::reaper(Format::Vst3)), |(profile, product)| {
        let (sender, mut project) = (Sender::new(), project_of(profile, product, &[0.0, 90.0]));
        let mut other_tab = project_of(profile, product, &[0.0]);
        let [tracked, beside] = &mut project.plugins[..] else { unreachable!() };
        listen_to(tracked, &sender);
        assert_answers(tracked, NOW, 0);
        for (changes, (text, answer)) in (1..).zip([("On", NOT_NOW), ("Off", NOW), ("On", NOT_NOW)])
        {
            tracked.set("Remote Control", text);
            assert_answers(tracked, answer, changes);
            match product {
                Product::Track | Product::Monitor => assert_answers(beside, answer, changes),
                Product::Earfield => assert_answers(beside, NOW, 0),
            }
            assert_answers(&mut other_tab.plugins[0], NOW, 0);
        }
        if product == Product::Track {
            project.plugins.remove(0);
            assert_answers(&mut project.plugins[0], NOW, 4);
        }
    });
}

#[test]
fn swapping_between_prefetch_and_real_time_changes_no_sound_and_asks_for_nothing() {
    alone_with_each(Product::ALL, |product| {
        let mut project = project_of(Profile::reaper(Format::Vst3)[0], product, &[40.0, 40.0]);
        project.idle();
        let [swapped, steady] = &mut project.plugins[..] else { unreachable!() };
        for block in 0..20 {
            swapped.vst3().is_monitoring_input = block % 3 == 0;
            assert_eq!(swapped.vst3().is_prefetching(), block % 3 != 0);
            assert_same(&swapped.hear(&noise(block, BLOCK)), &steady.hear(&noise(block, BLOCK)));
            assert_eq!(swapped.idle(), []);
        }
    });
}
