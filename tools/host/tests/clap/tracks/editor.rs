//! One track's window, and what the hosts of the others hear of it.

use earfield_host::{Call, Project};

use super::scenes::song;
use super::*;
use crate::drag::{drag, on_ring};
use crate::editor::{degrees, xdotool};

fn is_an_edit(call: &Call) -> bool {
    matches!(call, Call::Begin(_) | Call::Value(..) | Call::End(_))
}

#[test]
fn a_drag_in_the_first_tracks_window_is_a_gesture_on_the_fifth_which_then_has_its_values_read() {
    if !is_alone_on_a_screen() {
        return;
    }
    // Reaper ignores the fifth track's edits, and Ardour gives it no timer.
    for profile in [Profile::reaper(Format::Clap)[1], Profile::ardour(Format::Vst3)] {
        let azimuths = [0.0, 140.0, 160.0, 180.0, 90.0, -160.0, -140.0, -120.0];
        let mut project = project_of(profile, Product::Track, &azimuths);
        project.plugins[0].open_editor();
        // From the left to the right, straight through the head.
        let mut calls = drag(&mut project, 4, &[on_ring(90.0), (0.0, -9.0), on_ring(-90.0)]);
        let [first, _, _, _, fifth, ..] = &mut project.plugins[..] else { unreachable!() };
        assert!(
            first.idle().is_empty()
                && !first.records().iter().any(|record| is_an_edit(&record.call))
        );
        calls.extend(fifth.idle());

        let (id, edits) =
            (fifth.id("Azimuth"), Vec::from_iter(calls.iter().copied().filter(is_an_edit)));
        let [Call::Begin(begun), ref values @ .., Call::End(ended)] = edits[..] else {
            panic!("{calls:?}")
        };
        assert!(begun == id && ended == id, "{calls:?}");
        assert!(
            values.iter().all(|call| matches!(call, Call::Value(of, _) if *of == id)),
            "it went round the head"
        );
        assert!((fifth.host_value("Azimuth").unwrap() - 0.25).abs() < 0.03);
        assert!((-100.0..-80.0).contains(&degrees(Ok(fifth.text("Azimuth")))));
        let afterwards = calls.rsplit(|call| matches!(call, Call::Value(..))).next().unwrap();
        assert!(
            afterwards.contains(&Call::ValuesChanged) && afterwards.contains(&Call::Dirty),
            "{calls:?}"
        );

        // The window's undo is a gesture there too.
        xdotool("key ctrl+z");
        wait_until(|| {
            project.idle();
            project.plugins[4].count(Call::End(id)) == 2
        });
        project.plugins[4].assert_at(90.0);
    }
}

#[test]
fn a_drag_behind_the_head_writes_the_two_ends_of_the_range_as_a_pair() {
    if !is_alone_on_a_screen() {
        return;
    }
    for (profile, product) in with_both_plugins(Format::ALL.map(Profile::plain)) {
        let mut project = project_of(profile, product, &[0.0]);
        project.plugins[0].open_editor();
        let calls = drag(&mut project, 0, &[0.0, 90.0, 160.0, -160.0].map(on_ring));
        let plugin = &project.plugins[0];
        let id = plugin.id(&plugin.source("Azimuth"));
        let lane = Vec::from_iter(calls.iter().filter_map(|call| match *call {
            Call::Value(of, value) if of == id => Some(value),
            _ => None,
        }));
        let jumps = Vec::from_iter(lane.windows(2).filter(|pair| (pair[0] - pair[1]).abs() > 0.5));
        assert_eq!(jumps, [[1.0, 0.0]], "{product:?} in {profile:?}: {lane:?}");
        assert_eq!(
            plugin.count(Call::Begin(id)),
            1,
            "a second gesture would let a host's old lane through"
        );
    }
}

#[test]
fn a_track_whose_editor_has_been_used_keeps_its_listener_when_it_loads_a_preset() {
    if !is_alone_on_a_screen() {
        return;
    }
    for profile in Format::ALL.map(Profile::plain) {
        println!("{profile:?}");
        let preset = song(profile, &[50.0]).remove(0).1;
        let mut project = Project::new(profile, RATE, BLOCK);
        project.insert(Product::Track).open_editor();
        drag(&mut project, 0, &[on_ring(0.0)]);
        let track = &mut project.plugins[0];
        track.close_editor();
        // A VST3 host still has the drag to pass to the processor.
        track.hear(&[0.0; BLOCK]);
        track.load(&preset);
        track.assert_at(40.0);
    }
}
