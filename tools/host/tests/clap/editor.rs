//! The editor in a real window, on a screen of its own.

use std::process::Command;
use std::time::{Duration, Instant};

use clack_host::events::spaces::CoreEventSpace;
use earfield_host::{Call, EditorWindow, Instance, Playback, Vst3};
use earfield_measure::{Ears, noise};

use crate::real_time::heap_calls;
use crate::rig::*;

const AZIMUTH: &str = "Source 1 Azimuth";
/// On the first source's name in the list.
const CLICK_NAME: &str = "mousemove 760 102 sleep 0.5 click 1";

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

pub fn xdotool(script: &str) {
    assert!(Command::new("xdotool").args(script.split(' ')).status().unwrap().success());
}

/// The middle of the highest brightly coloured spot left of the list: the puck in the view from above.
pub fn find_puck(window: &EditorWindow) -> Option<(usize, usize)> {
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

/// What the host has heard of `parameter`: `(` for a beginning, `=` for values and `)` for an end.
pub fn gesture(playback: &Playback, parameter: &str) -> String {
    let wanted = playback.parameters().find(|(name, _)| *name == parameter).unwrap().1;
    let signs = playback.events_out.iter().filter_map(|event| match event.as_core_event()? {
        CoreEventSpace::ParamGestureBegin(event) => Some((event.param_id()?, '(')),
        CoreEventSpace::ParamValue(event) => Some((event.param_id()?, '=')),
        CoreEventSpace::ParamGestureEnd(event) => Some((event.param_id()?, ')')),
        _ => None,
    });
    let mut signs: Vec<char> =
        signs.filter(|(id, _)| id.get() == wanted).map(|(_, sign)| sign).collect();
    signs.dedup_by(|a, b| a == b && *a == '=');
    signs.into_iter().collect()
}

/// Presses on the puck and drags it half the way to the left side. Gives where that side is.
fn start_dragging(window: &EditorWindow) -> (usize, usize) {
    wait_until(|| find_puck(window).is_some());
    let (x, y) = find_puck(window).unwrap();
    // The pauses let a busy machine draw a frame between the press and the move.
    xdotool(&format!(
        "mousemove {x} {y} sleep 1 mousedown 1 sleep 2 mousemove {} {}",
        x - 60,
        y + 60
    ));
    (x - 120, y + 120)
}

pub fn degrees(text: anyhow::Result<String>) -> f32 {
    text.unwrap().trim_end_matches('°').parse().unwrap()
}

fn saved_azimuth(state: &[u8]) -> f32 {
    let mut reopened = Instance::new().unwrap();
    reopened.load(state).unwrap();
    degrees(reopened.text(AZIMUTH))
}

#[test]
fn a_drag_in_a_real_window_changes_the_hosts_parameter_in_one_gesture() {
    if !is_alone_on_a_screen() {
        return;
    }
    let mut playback = start(&[]);
    let window = playback.open_editor(1.0, None).unwrap();
    let (x, y) = start_dragging(&window);
    play_until(&mut playback, |playback| gesture(playback, AZIMUTH).ends_with('='));
    xdotool(&format!("mousemove {x} {y} mouseup 1"));
    play_until(&mut playback, |playback| gesture(playback, AZIMUTH).ends_with(')'));
    assert_eq!(gesture(&playback, AZIMUTH), "(=)");
    assert!((70.0..110.0).contains(&degrees(playback.text(AZIMUTH))));
    assert!(click_on(&mut playback, &[0, 1]).itd_us(RATE) > 600.0);
    playback.close_editor(window).unwrap();
}

#[test]
fn in_a_clap_host_that_stands_still_a_drag_is_saved_and_closing_the_window_ends_it() {
    if !is_alone_on_a_screen() {
        return;
    }
    let mut playback = start(&[]);
    let window = playback.open_editor(1.0, None).unwrap();
    start_dragging(&window);
    wait_until(|| saved_azimuth(&playback.save().unwrap()) > 10.0);
    playback.flush().unwrap();
    assert_eq!(gesture(&playback, AZIMUTH), "(=");
    playback.close_editor(window).unwrap();
    playback.flush().unwrap();
    assert_eq!(gesture(&playback, AZIMUTH), "(=)");
}

#[test]
fn in_a_vst3_host_that_stands_still_a_drag_is_saved_and_closing_the_window_ends_it() {
    if !is_alone_on_a_screen() {
        return;
    }
    [true, false].into_iter().for_each(close_a_vst3_editor_during_a_drag);
}

fn close_a_vst3_editor_during_a_drag(has_run_loop: bool) {
    let mut plugin = start_vst3(has_run_loop, &[]);
    let (window, id) = (plugin.open_editor(1.0, true).unwrap(), plugin.ids[AZIMUTH]);
    // The drag is newer than this.
    plugin.show(AZIMUTH, 0.25).unwrap();
    start_dragging(&window);
    wait_until(|| saved_azimuth(&plugin.save().unwrap()) > 10.0);
    let mut calls = plugin.idle().unwrap();
    plugin.close_editor(window).unwrap();
    xdotool("mouseup 1");
    // The end comes from a timer, so a host whose run loop goes with the window hears it with the next.
    let after_closing = plugin.idle().unwrap();
    assert_eq!(after_closing.contains(&Call::End(id)), has_run_loop);
    let window = plugin.open_editor(1.0, true).unwrap();
    calls.extend(after_closing.into_iter().chain(plugin.idle().unwrap()));
    calls.retain(
        |call| matches!(call, Call::Begin(of) | Call::Value(of, _) | Call::End(of) if *of == id),
    );
    let [Call::Begin(_), .., Call::Value(_, value), Call::End(_)] = calls[..] else {
        panic!("{calls:?}")
    };
    assert!((360.0 * value as f32 - 180.0 - saved_azimuth(&plugin.save().unwrap())).abs() < 0.1);

    // That was the same view, and a name typed there marks the project dirty.
    wait_until(|| find_puck(&window).is_some());
    xdotool(&format!("{CLICK_NAME} sleep 1 key v"));
    wait_until(|| plugin.idle().unwrap().contains(&Call::Dirty));
    plugin.close_editor(window).unwrap();
}

#[test]
fn the_first_click_keeps_the_keyboard_and_the_host_gets_only_the_keys_that_the_editor_does_not_use()
{
    const S: u8 = 39;
    const SPACE: u8 = 65;
    const F5: u8 = 71;
    const MODIFIERS: [u8; 2] = [37, 50];
    if !is_alone_on_a_screen() {
        return;
    }
    let mut playback = start(&[]);
    let window = playback.open_editor(1.0, None).unwrap();
    wait_until(|| find_puck(&window).is_some());
    let keys_until_f5 = |keys: &str| {
        let mut heard = Vec::new();
        xdotool(&format!("key --delay 100 {keys} F5"));
        wait_until(|| {
            heard.extend(window.next_key().unwrap().filter(|(code, _)| !MODIFIERS.contains(code)));
            heard.pop_if(|key| key.0 == F5).is_some()
        });
        heard
    };

    // The host's window has the pointer's keys already, and takes the keyboard back after the click.
    window.take_keyboard().unwrap();
    xdotool(CLICK_NAME);
    wait_until(|| window.is_editor_focused().unwrap());
    window.take_keyboard().unwrap();
    wait_until(|| window.is_editor_focused().unwrap());
    xdotool("sleep 1 mousemove 1390 890");
    assert_eq!(keys_until_f5("s space S ctrl+s Left ctrl+Right"), [(S, true)]);
    let state = String::from_utf8_lossy(&playback.save().unwrap()).into_owned();
    assert!(state.contains(r#"\"1\":\"s S\""#));
    playback.idle();
    assert!(playback.count(|requests| &requests.dirty_marks) > 0);

    xdotool("key Return sleep 1");
    assert_eq!(
        keys_until_f5("s space Left ctrl+a ctrl+s"),
        [(S, false), (SPACE, false), (S, true)]
    );
    assert_eq!(degrees(playback.text(AZIMUTH)), 1.0);
    playback.close_editor(window).unwrap();
}

#[test]
fn the_size_is_right_at_200_percent_by_the_hosts_scale_or_the_desktops() {
    if !is_alone_on_a_screen() {
        return;
    }
    for (dpi, scale) in [(None, 2.0), (Some(192), 2.0), (Some(192), 1.0)] {
        dpi.map(earfield_host::set_desktop_dpi).transpose().unwrap();
        let (mut clap, mut vst3) = (Instance::new().unwrap(), Vst3::new(true).unwrap());
        for _opening in 0..2 {
            let windows = [
                clap.open_editor(scale, None).unwrap(),
                vst3.open_editor(scale as f32, false).unwrap(),
            ];
            for window in &windows {
                assert_eq!(
                    [window.size, window.editor_size().unwrap()],
                    [(2360, 1520); 2],
                    "{dpi:?}, {scale}"
                );
            }
            let [first, second] = windows;
            clap.close_editor(first).unwrap();
            vst3.close_editor(second).unwrap();
        }
    }
}

#[test]
fn closing_an_editor_waits_for_the_graphics_driver_to_stop_and_keeps_it_loaded() {
    if !is_alone_on_a_screen() {
        return;
    }
    let (mut plugin, threads) =
        (Instance::new().unwrap(), || std::fs::read_dir("/proc/self/task").unwrap().count());
    let mut counts = Vec::new();
    for _opening in 0..4 {
        let window = plugin.open_editor(1.0, None).unwrap();
        let while_open = threads();
        plugin.close_editor(window).unwrap();
        counts.push(while_open - threads());
        assert!(std::fs::read_to_string("/proc/self/maps").unwrap().contains("libEGL.so"));
    }
    assert!(counts.iter().all(|&ended| ended > 0), "{counts:?}");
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
