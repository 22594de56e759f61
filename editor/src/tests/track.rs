//! A track's editor, with its scene.

use earfield_project::controls::{Control, SourceControl};
use earfield_project::scene::{Purpose, TrackInstance};
use egui::vec2;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use crate::{Editor, Subject};

pub fn open_editor(instance: &TrackInstance) -> Harness<'static, Editor> {
    let editor = Editor::new(Subject::Track(instance.track.clone()));
    let builder = Harness::builder().with_size(vec2(1180.0, 760.0));
    builder.build_ui_state(|ui, editor: &mut Editor| editor.show(ui), editor)
}

pub fn reads(user: &mut Harness<Editor>, words: &str) -> bool {
    user.run_steps(3);
    user.query_by_label_contains(words).is_some()
}

#[test]
fn it_names_any_track_of_the_scene_that_loses_an_ear_and_tells_of_a_panic() {
    let registry = Default::default();
    let tracks = [0, 1].map(|_| TrackInstance::new(&registry));
    let mut user = open_editor(&tracks[0]);
    for is_mono in [true, false] {
        tracks[1].track.host.set_mono_output(is_mono);
        assert_eq!(reads(&mut user, "One ear is lost on Track 2,"), is_mono);
    }
    tracks[0].track.host.guard(|| panic!("no such filter"));
    assert!(reads(&mut user, "silent after an internal error (no such filter)"));
}

#[test]
fn it_edits_any_track_sets_the_room_for_all_and_moves_its_own_track_out_and_back() {
    let registry = Default::default();
    let mut tracks = Vec::from([0, 1, 2, 3].map(|_| TrackInstance::new(&registry)));
    tracks[0].track.host.change_track_info(|info| info.name = "Vocal".into());
    let own = tracks[2].track.clone();
    let mut user = open_editor(&tracks[2]);
    let mut click = |label: &str| {
        user.run_steps(3);
        user.get_by_label(label).click();
        user.run_steps(3);
    };

    ["Room", "hall"].into_iter().for_each(&mut click);
    let is_dirty: Vec<bool> = tracks.iter().map(|each| each.track.host.take_dirty()).collect();
    assert_eq!(is_dirty, [true, true, false, false], "only those that keep the heads");
    assert!(tracks.iter().all(|each| each.track.subscribe().read().room.is_some()));

    // A track is removed between an edit and its undo.
    click("Spread out");
    assert_eq!(tracks[0].track.source[SourceControl::Azimuth].value(), 67.5);
    tracks.pop();
    click("Undo");
    assert_eq!(tracks[0].track.source[SourceControl::Azimuth].value(), 0.0);

    ["Scenes", "A scene of its own", "none"].into_iter().for_each(&mut click);
    assert!(
        own.subscribe().read().room.is_none() && tracks[0].track.subscribe().read().room.is_some()
    );
    assert_eq!(own.number(), 1);
    ["Scenes", "Vocal and 1 more"].into_iter().for_each(&mut click);
    assert!(own.subscribe().read().room.is_some() && own.number() == 3);
}

#[test]
fn it_says_that_tracks_are_in_another_scene_and_one_click_settles_that() {
    for (button, sizes) in
        [("Bring here", [7.0, 7.0]), ("Join that scene", [20.0, 20.0]), ("Keep apart", [7.0, 20.0])]
    {
        let template = {
            let track = TrackInstance::new(&Default::default());
            let scene = track.track.scene();
            scene.listener.params[Control::RoomSize].set(20.0);
            track.save()
        };
        let registry = Default::default();
        let tracks = [0, 1, 2].map(|_| TrackInstance::new(&registry));
        let mut user = open_editor(&tracks[0]);
        assert!(!reads(&mut user, "in another scene"));
        assert!(tracks[2].load(&template, Purpose::Unknown).is_ok());
        assert!(reads(&mut user, "Track 1 is in another scene"));
        user.get_by_label(button).click();
        assert!(!reads(&mut user, "in another scene"));
        let size =
            |index: usize| tracks[index].track.scene().listener.params[Control::RoomSize].value();
        assert_eq!([size(1), size(2)], sizes);
    }
}
