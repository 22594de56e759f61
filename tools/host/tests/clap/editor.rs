//! The editor in a real window, on a screen of its own.

use std::process::Command;
use std::time::{Duration, Instant};

use clack_host::events::spaces::CoreEventSpace;
use earfield_host::{EditorWindow, Playback};
use earfield_measure::{Ears, noise};

use crate::real_time::heap_calls;
use crate::rig::*;

/// Plays on, about in real time, until `is_done`.
#[track_caller]
fn play_until(playback: &mut Playback, mut is_done: impl FnMut(&mut Playback) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_done(playback) {
        assert!(Instant::now() < deadline, "it never happened");
        playback.process(256).unwrap();
        playback.idle();
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn xdotool(script: &str) {
    assert!(Command::new("xdotool").args(script.split(' ')).status().unwrap().success());
}

/// The middle of the highest brightly coloured spot left of the list: the puck in the view from above.
fn find_puck(window: &EditorWindow) -> Option<(usize, usize)> {
    let width = usize::from(window.size.0);
    let is_vivid = |[red, _, blue]: [u8; 3]| blue > 200 && red < 150;
    let place = window
        .pixels()
        .unwrap()
        .into_iter()
        .enumerate()
        .skip(60 * width)
        .find(|&(place, pixel)| place % width < width / 2 && is_vivid(pixel))?
        .0;
    Some((place % width + 2, place / width + 10))
}

#[test]
fn the_editor_draws_in_a_host_that_resizes_it_and_takes_its_time_to_show_it() {
    if !is_alone_on_a_screen() {
        return;
    }
    let mut playback = start(&[]);
    for size in [None, Some((1000, 700))] {
        let window = playback.embed_editor(1.0, size).unwrap();
        std::thread::sleep(Duration::from_millis(300));
        assert_eq!(find_puck(&window), None);
        playback.show_editor().unwrap();
        play_until(&mut playback, |_| find_puck(&window).is_some());
        playback.close_editor(window).unwrap();
    }
}

#[test]
fn a_drag_in_a_real_window_changes_the_hosts_parameter_in_one_gesture() {
    if !is_alone_on_a_screen() {
        return;
    }
    let mut playback = start(&[]);
    let window = playback.open_editor(1.0, None).unwrap();
    play_until(&mut playback, |_| find_puck(&window).is_some());
    let (x, y) = find_puck(&window).unwrap();
    // The pauses let a busy machine draw a frame between the press and the move.
    xdotool(&format!(
        "mousemove {x} {y} sleep 1 mousedown 1 sleep 2 mousemove {} {}",
        x - 60,
        y + 60
    ));

    let azimuth =
        playback.parameters().find(|parameter| parameter.0 == "Source 1 Azimuth").unwrap().1;
    let gesture = |playback: &Playback| -> String {
        let signs = playback.events_out.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => Some((event.param_id()?, '(')),
            CoreEventSpace::ParamValue(event) => Some((event.param_id()?, '=')),
            CoreEventSpace::ParamGestureEnd(event) => Some((event.param_id()?, ')')),
            _ => None,
        });
        signs.filter(|(id, _)| id.get() == azimuth).map(|(_, sign)| sign).collect()
    };
    play_until(&mut playback, |playback| gesture(playback).ends_with('='));
    xdotool(&format!("mousemove {} {} mouseup 1", x - 120, y + 120));
    play_until(&mut playback, |playback| gesture(playback).ends_with(')'));
    assert!(gesture(&playback).starts_with("(=") && gesture(&playback).replace('=', "") == "()");
    let degrees: f32 =
        playback.text("Source 1 Azimuth").unwrap().trim_end_matches('°').parse().unwrap();
    assert!((70.0..110.0).contains(&degrees), "{degrees}");
    assert!(click_on(&mut playback, &[0, 1]).itd_us(RATE) > 600.0);

    // The editor has the keyboard now, and the space bar still starts the host.
    xdotool("key a space");
    play_until(&mut playback, |_| {
        window.next_key().unwrap().inspect(|&code| assert_eq!(code, 65)).is_some()
    });
    playback.close_editor(window).unwrap();
}

#[test]
fn fifty_rounds_of_opening_and_closing_leave_the_sound_untouched() {
    if !is_alone_on_a_screen() {
        return;
    }
    let (mut playback, mut undisturbed) =
        (start(&[("Source 1 Azimuth", "40")]), start(&[("Source 1 Azimuth", "40")]));
    let hear = |playback: &mut Playback, seed: u64| {
        playback.feed(&[noise(seed, 256)], 0);
        let mut ears = Ears::silence(256);
        let calls = heap_calls(|| {
            let [left, right] = playback.process(256).unwrap();
            ears.left.copy_from_slice(left);
            ears.right.copy_from_slice(right);
        });
        assert_eq!(calls, 0);
        ears
    };
    let mut threads = Vec::new();
    for round in 0..50 {
        let window = playback.open_editor(1.0, None).unwrap();
        for block in 0..8 {
            assert_eq!(
                hear(&mut playback, 8 * round + block),
                hear(&mut undisturbed, 8 * round + block)
            );
            playback.idle();
            std::thread::sleep(Duration::from_millis(4));
        }
        playback.close_editor(window).unwrap();
        threads.push(thread_count());
    }
    assert!(threads[49] <= threads[5] + 2, "{threads:?}");
}
