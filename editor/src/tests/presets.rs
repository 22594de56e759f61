//! The Presets menu.

use SourceControl::{Azimuth, Centre, Elevation, Gain, Mute, Path, Spin, Width};
use earfield_project::head::Defaults;
use earfield_project::path::DrawnPoints;

use super::crowds::{gestures, open, scene};
use super::listening::with_folder;
use super::*;
use crate::Editor;

impl<State> User<State> {
    /// Opens the Presets menu, and clicks `entry`.
    pub fn in_presets(&mut self, entry: &str) {
        self.toggle_presets();
        self.click(entry);
        self.0.run_steps(3);
    }

    fn toggle_presets(&mut self) {
        self.click("Presets");
        self.0.run_steps(3);
    }

    fn shows(&mut self, words: &str) -> bool {
        self.0.run_steps(2);
        self.0.query_all_by_label_contains(words).next().is_some()
    }
}

#[test]
fn a_preset_goes_to_each_selected_tracks_host_and_is_one_step_to_undo() {
    let tracks = scene(3);
    let sources = Vec::from_iter(tracks.iter().map(|each| each.track.source.clone()));
    for (control, plain) in [(Azimuth, 40.0), (Gain, -5.0), (Mute, 1.0)] {
        sources[2][control].set(plain);
    }
    let before = Vec::from_iter(tracks.iter().map(|each| each.save()));
    let mut user = open(&tracks[0], Editor::SMALLEST_SIZE);
    user.hold(Modifiers::COMMAND);
    user.click("Select source 3");
    user.hold(Modifiers::NONE);

    user.in_presets("Orbit");
    assert_eq!(gestures(&tracks[0]), ["Width 0.0°", &format!("Spin {}", Spin.row().text(0.25))]);
    assert!(gestures(&tracks[1]).is_empty() && gestures(&tracks[2]).len() == 3);
    assert_eq!(
        [Azimuth, Spin, Gain, Mute].map(|it| sources[2][it].value()),
        [0.0, 0.25, -5.0, 1.0]
    );
    assert!(!user.shows("Lead Vocal"), "the menu has closed");

    user.click("Undo");
    assert_eq!(Vec::from_iter(tracks.iter().map(|each| each.save())), before);
    assert!(!user.0.state().edits.history.has_step(false));
}

#[test]
fn a_preset_saved_in_a_mix_is_offered_to_a_track_and_can_be_replaced_and_deleted() {
    let (mut user, folder) = with_folder();
    let drawn = DrawnPoints::try_from(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.5]]).unwrap();
    user.source(1).drawn.set(drawn.clone());
    user.0.state().choose(&user.source(1)[Path], "Drawn");
    user.source(1)[Gain].set(-4.0);
    user.toggle_presets();
    for (name, fault) in [("a/b", "a name cannot have"), ("ORBIT", "that name is reserved")] {
        user.type_into("Preset name", name);
        assert!(user.shows(fault));
    }
    user.type_into("Preset name", "Bird");
    user.source(1)[Elevation].set(50.0);
    user.type_into("Preset name", "bird");
    user.click("Replace");

    let tracks = scene(1);
    let (source, mut other) = (&tracks[0].track.source, open(&tracks[0], Editor::USUAL_SIZE));
    other.0.state_mut().tabs.defaults = Defaults(folder.path().join("new/defaults.json"));
    std::fs::write(folder.path().join("new/presets/Odd.json"), "{").unwrap();
    other.in_presets("Bird");
    assert_eq!(
        [Elevation, Gain, Width, Centre].map(|it| source[it].value()),
        [50.0, -4.0, 0.0, 0.0]
    );
    assert!(source.drawn.points() == drawn && tracks[0].track.host.take_dirty());
    other.click("Undo");
    assert!(source.drawn.points().is_default() && !source[Path].is_on());

    other.in_presets("Delete Bird");
    assert!(other.shows("Odd.json did not open") && other.shows("Bird"));
    other.click("Delete Bird");
    assert!(!other.shows("Bird") && !folder.path().join("new/presets/Bird.json").exists());
}

#[test]
fn in_a_mix_a_preset_sets_the_sources_path_and_leaves_what_all_sources_share() {
    let mut user = User::new(&[0.0, 60.0]);
    user.click("Select source 2");
    user.in_presets("Fly-by");
    assert_eq!(user.gestures(), ["Source 2 Azimuth (=)", "Source 2 Distance (=)"]);
    assert!(user.source(2)[Path].is_on() && !user.source(1)[Path].is_on());
    assert!(user.0.state().mix.host.take_dirty(), "a mix's path is no parameter");
}
