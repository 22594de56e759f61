//! A Monitor's editor, and what the other editors of its scene show of it.

use std::sync::atomic::Ordering::Relaxed;

use earfield_project::controls::Control;
use earfield_project::playing::Stream;
use earfield_project::scene::{Kind, TrackInstance};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::track::{open_editor, reads};
use crate::Editor;

const STREAM: Stream =
    Stream { channels: 2, sample_rate: 48_000.0, longest_block: 256, is_offline: false };

fn click(user: &mut Harness<Editor>, label: &str) {
    user.run_steps(3);
    user.get_by_label(label).click();
    user.run_steps(3);
}

#[test]
fn compare_stereo_is_plain_to_see_in_every_editor_and_any_can_end_it() {
    let registry = Default::default();
    let (track, monitor) =
        (TrackInstance::new(&registry), TrackInstance::of_kind(&registry, Kind::Monitor));
    let _processor = monitor.activate(STREAM);
    let mut users = [&track, &monitor].map(open_editor);
    let is_shown = |users: &mut [Harness<Editor>; 2]| {
        users.each_mut().map(|user| reads(user, "Compare Stereo is on"))
    };
    assert_eq!(is_shown(&mut users), [false; 2]);
    assert!(!reads(&mut users[0], "True peak") && !reads(&mut users[1], "Select source 2"));
    click(&mut users[1], "Compare Stereo");
    assert_eq!(is_shown(&mut users), [true; 2]);
    click(&mut users[0], "Back to binaural");
    assert_eq!(is_shown(&mut users), [false; 2]);
    assert!(!monitor.track.params[Control::CompareStereo].is_on());
}

#[test]
fn a_monitor_with_no_tracks_shows_its_meters_and_every_tab_and_a_second_says_that_it_follows() {
    let registry = Default::default();
    let monitors = [0, 1].map(|_| TrackInstance::of_kind(&registry, Kind::Monitor));
    let [mut user, mut second] = monitors.each_ref().map(open_editor);
    assert!(reads(&mut user, "Put Earfield Track on other tracks"));
    assert!(reads(&mut second, "an older Monitor") && !reads(&mut user, "an older Monitor"));

    monitors[0].track.monitor.as_ref().unwrap().loudness.integrated_lufs.store(-14.04, Relaxed);
    assert!(reads(&mut user, "-14.0 LUFS"));
    click(&mut user, "Reset meters");
    assert!(!reads(&mut user, "LUFS"));

    for label in ["Limiter", "Compare", "Headphones", "Tracking", "Room", "hall"] {
        click(&mut user, label);
    }
    let values = |index: usize| {
        [Control::Limiter, Control::RoomSize].map(|it| monitors[index].track.params[it].value())
    };
    assert_eq!([values(0), values(1)], [[1.0, 24.0], [0.0, 24.0]]);
    click(&mut user, "Undo");
    assert_eq!(values(0), [1.0, 7.0]);
}
