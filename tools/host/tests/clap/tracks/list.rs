//! The list in one track's real window: its order, solo, clip lights, and an edit of several tracks.

use earfield_host::{Call, Project};

use super::*;
use crate::editor::xdotool;

/// Where a row's parts are, in pixels from the left.
const BADGE: usize = 704;
const BLANK: usize = 810;
const CLIP_LIGHT: usize = 831;
const SOLO: usize = 876;
const GAIN: usize = 1131;
/// On the button that clears all solos, beside its text.
const CLEAR_SOLO: (usize, usize) = (664, 62);

fn in_row(row: usize, x: usize) -> (usize, usize) {
    (x, 104 + 26 * row)
}

fn click((x, y): (usize, usize)) {
    xdotool(&format!("mousemove {x} {y} click 1"));
}

/// Gives the hosts their turns, until the first plugin's window has a colour at a place that `is_wanted`.
#[track_caller]
fn wait_to_see(project: &mut Project, (x, y): (usize, usize), is_wanted: fn([u8; 3]) -> bool) {
    wait_until(|| {
        project.idle();
        let window = project.plugins[0].window();
        is_wanted(window.pixels().unwrap()[y * usize::from(window.size.0) + x])
    });
}

fn is_selected([red, _, blue]: [u8; 3]) -> bool {
    red < 60 && blue > 60
}

fn is_lit([red, ..]: [u8; 3]) -> bool {
    red > 200
}

/// Waits until each track's host has had this many gestures on the parameter with this `name`.
#[track_caller]
fn wait_for_gestures(project: &mut Project, name: &str, counts: [usize; 4]) {
    wait_until(|| {
        project.idle();
        project.plugins.iter().map(|track| track.count(Call::End(track.id(name)))).eq(counts)
    });
}

fn audible(project: &mut Project) -> Vec<bool> {
    project.plugins.iter_mut().map(|track| track.click().energy() > 0.0).collect()
}

#[test]
fn the_list_is_in_the_hosts_order_shows_an_earlier_clip_solos_and_edits_the_selected_tracks() {
    if !is_alone_on_a_screen() {
        return;
    }
    // In CLAP only Reaper tells the order.
    for profile in [Profile::reaper(Format::Clap)[1], Profile::ardour(Format::Vst3)] {
        println!("{profile:?}");
        let mut project = project_of(profile, Product::Track, &[0.0, 90.0, -90.0, 140.0]);
        // The rows are those of the third, the first, the fourth and the second plugin.
        project.plugins.iter_mut().zip([5, 9, 2, 6]).for_each(|(track, at)| track.move_track(at));
        project.plugins[3].set("Gain", -10);
        assert!(project.plugins[1].hear(&[4.0; 4 * BLOCK]).peak() > 1.0);
        project.plugins[3].click();
        project.plugins[0].open_editor();
        wait_to_see(&mut project, in_row(1, BLANK), is_selected);
        wait_to_see(&mut project, in_row(3, CLIP_LIGHT), is_lit);
        click(in_row(3, CLIP_LIGHT));
        wait_to_see(&mut project, in_row(3, CLIP_LIGHT), |colour| !is_lit(colour));

        click(in_row(0, SOLO));
        wait_for_gestures(&mut project, "Solo", [0, 0, 1, 0]);
        assert_eq!(audible(&mut project), [false, false, true, false]);
        wait_to_see(&mut project, CLEAR_SOLO, is_lit);
        click(CLEAR_SOLO);
        wait_for_gestures(&mut project, "Solo", [0, 0, 2, 0]);
        assert_eq!(audible(&mut project), [true; 4]);

        xdotool("keydown shift");
        click(in_row(3, BADGE));
        wait_to_see(&mut project, in_row(2, BLANK), is_selected);
        let (x, y) = in_row(3, GAIN);
        xdotool(&format!("keyup shift mousemove {x} {y} sleep 0.3 mousedown 1"));
        wait_until(|| {
            xdotool("sleep 0.1 mousemove_relative -- -4 0");
            project.idle();
            project.plugins[1].count(Call::Begin(project.plugins[1].id("Gain"))) > 0
        });
        xdotool("mouseup 1");
        wait_for_gestures(&mut project, "Gain", [1, 1, 0, 1]);
        let hosts_db = |project: &Project, index: usize| {
            72.0 * project.plugins[index].host_value("Gain").unwrap() - 60.0
        };
        let change = hosts_db(&project, 1);
        assert!(change < -0.1 && (hosts_db(&project, 0) - change).abs() < 0.01, "{change}");
        assert!((hosts_db(&project, 3) + 10.0 - change).abs() < 0.01);

        xdotool("key ctrl+z");
        wait_for_gestures(&mut project, "Gain", [2, 2, 0, 2]);
        assert!(hosts_db(&project, 0).abs() < 0.01 && (hosts_db(&project, 3) + 10.0).abs() < 0.01);
    }
}
