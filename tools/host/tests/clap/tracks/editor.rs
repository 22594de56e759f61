//! One track's window, and what the hosts of the others hear of it.

use earfield_host::{Call, EditorWindow};

use super::*;
use crate::editor::{degrees, find_puck, gesture, xdotool};

/// Eight tracks. The first is ahead, the fifth at the left, and the rest are behind.
fn eight(format: Format) -> Vec<Track> {
    [0.0, 140.0, 160.0, 180.0, 90.0, -160.0, -140.0, -120.0]
        .map(|azimuth| Track::at(format, azimuth))
        .into()
}

/// Drags the puck at the left to the right, straight through the head.
fn drag_across(window: &EditorWindow) {
    const RING: usize = 124;
    wait_until(|| find_puck(window).is_some());
    let (x, y) = find_puck(window).unwrap();
    let (from, to, y) = (x - RING, x + RING, y + RING);
    xdotool(&format!(
        "mousemove {from} {y} sleep 1 mousedown 1 sleep 2 mousemove {x} {} sleep 1 mousemove {to} {y} sleep 1 mouseup 1",
        y - 9
    ));
}

#[test]
fn a_drag_in_the_first_tracks_window_is_a_gesture_on_the_fifth_in_clap() {
    if !is_alone_on_a_screen() {
        return;
    }
    let mut tracks = eight(Format::Clap);
    let [Track::Clap(first), _, _, _, Track::Clap(fifth), ..] = &mut tracks[..] else {
        unreachable!()
    };
    let window = first.open_editor(1.0, None).unwrap();
    drag_across(&window);
    wait_until(|| {
        fifth.process(BLOCK).unwrap();
        gesture(fifth, "Azimuth").ends_with(')')
    });
    first.process(BLOCK).unwrap();
    assert_eq!((gesture(fifth, "Azimuth"), first.events_out.len()), ("(=)".into(), 0));
    assert!((-100.0..-80.0).contains(&degrees(fifth.text("Azimuth"))));
    assert_eq!(gesture(fifth, "Distance"), "", "it went round the head");

    // The window's undo is a gesture there too.
    xdotool("key ctrl+z");
    wait_until(|| degrees(fifth.text("Azimuth")) == 90.0);
    first.close_editor(window).unwrap();
}

#[test]
fn the_same_drag_arrives_in_a_vst3_host_that_gives_the_fifth_track_no_timer() {
    if !is_alone_on_a_screen() {
        return;
    }
    let mut tracks = eight(Format::Vst3);
    let [Track::Vst3(first), _, _, _, Track::Vst3(fifth), ..] = &mut tracks[..] else {
        unreachable!()
    };
    let (window, id, mut calls) =
        (first.open_editor(1.0, true).unwrap(), fifth.ids["Azimuth"], Vec::new());
    drag_across(&window);
    wait_until(|| {
        assert_eq!(first.idle().unwrap(), []);
        calls.extend(fifth.idle().unwrap());
        calls.contains(&Call::End(id))
    });
    let [Call::Begin(begun), .., Call::Value(of, value), Call::End(_)] = calls[..] else {
        panic!("{calls:?}")
    };
    assert!(begun == id && of == id && (value - 0.25).abs() < 0.03, "{calls:?}");
    first.close_editor(window).unwrap();
}
