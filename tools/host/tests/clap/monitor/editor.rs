//! What the Monitor's host hears of an edit in a track's window.

use earfield_host::START_WITH_NATURAL;

use super::*;
use crate::editor::xdotool;

#[test]
fn choosing_a_sound_in_a_tracks_window_is_a_gesture_on_each_of_the_monitors_parameters_that_it_changes()
 {
    if !is_alone_on_a_screen() {
        return;
    }
    // Ardour gives the Monitor no timer while its own window is closed.
    for profile in [Profile::plain(Format::Clap), Profile::ardour(Format::Vst3)] {
        let mut project = monitored(profile, &[0.0]);
        project.plugins[0].open_editor();
        let ids = ["Head Tone", "Room Level"].map(|name| project.plugins[1].id(name));
        let [x, y] = START_WITH_NATURAL;
        wait_until(|| {
            xdotool(&format!("mousemove {x} {y} sleep 0.3 click 1 sleep 0.3"));
            project.idle();
            ids.iter().all(|&id| project.plugins[1].count(Call::End(id)) > 0)
        });
        project.idle();
        let monitor = monitor(&mut project);
        assert_eq!(ids.map(|id| monitor.count(Call::Begin(id))), [1, 1]);
        assert!((monitor.host_value("Head Tone").unwrap() - 0.4).abs() < 1e-6);
        assert_eq!(monitor.text("Room Level"), "-4.5 dB");
        assert_eq!(monitor.count(Call::Begin(monitor.id("Yaw"))), 0);
    }
}
