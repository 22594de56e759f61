//! The Sound menu, and the offer of Natural or Dry.

use earfield_dsp::Sound;
use earfield_measure::Sofa;
use earfield_project::parameters::Edit;
use earfield_project::scene::TrackInstance;
use egui::accesskit::Role;

use super::listening::with_folder;
use super::track::open_editor;
use super::*;
use crate::Editor;

impl User {
    /// What the closed menu shows.
    fn sound(&mut self) -> String {
        self.0.run_steps(2);
        self.0.get_by_role_and_label(Role::ComboBox, "Sound").value().unwrap()
    }

    /// Opens the menu, or closes it.
    fn click_sound_menu(&mut self) {
        self.0.get_by_role_and_label(Role::ComboBox, "Sound").click();
        self.0.run_steps(4);
    }

    fn sees(&mut self, words: &str) -> bool {
        self.0.run_steps(2);
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    fn head_tone(&self) -> f32 {
        self.0.state().mix.listener.head.sound().tone_percent
    }
}

#[test]
fn a_sound_is_gestures_for_the_host_and_one_step_to_undo() {
    let (mut user, _folder) = with_folder();
    assert_eq!(user.sound(), "Dry");
    user.choose("Sound", "Natural");
    assert_eq!(user.gestures(), ["Centre (=)", "Room Decay (=)", "Room Level (=)"]);
    assert!(user.0.state().mix.host.take_dirty());
    assert_eq!(
        (user.sound(), user.head_tone()),
        ("Natural".into(), 100.0 * Sound::NATURAL.head_tone)
    );

    user.type_into("Head Tone", "70");
    assert_eq!(user.sound(), "Custom");
    for (button, sound) in [("Undo", "Natural"), ("Undo", "Dry"), ("Redo", "Natural")] {
        user.click(button);
        assert_eq!(user.sound(), sound);
        assert!(user.0.state().mix.host.take_dirty(), "the head tone is no parameter");
    }
}

#[test]
fn a_sound_sets_the_centre_of_every_track_and_its_undo_gives_each_its_own_again() {
    let registry = Default::default();
    let tracks = [0.0, 100.0, 30.0].map(|percent| {
        let instance = TrackInstance::new(&registry);
        instance.track.source[SourceControl::Centre].set(percent);
        instance
    });
    let mut user = open_editor(&tracks[1]);
    let mut click = |label: &str| {
        user.run_steps(3);
        user.get_by_label(label).click();
        user.run_steps(3);
        tracks.each_ref().map(|TrackInstance { track, .. }| {
            let mut gestures = 0;
            track
                .host
                .parameters
                .send_edits(|_, edit| gestures += usize::from(matches!(edit, Edit::End)));
            (track.source[SourceControl::Centre].value(), gestures, track.subscribe().read().room)
        })
    };
    let room = Sound::NATURAL.room;
    assert_eq!(click("Start with Natural"), [(100.0, 1, room), (100.0, 0, room), (100.0, 1, room)]);
    assert_eq!(click("Undo"), [(0.0, 1, None), (100.0, 0, None), (30.0, 1, None)]);
    assert_eq!(tracks[0].track.scene().listener.head.sound().tone_percent, 100.0);
}

#[test]
fn one_click_answers_the_offer_which_can_be_remembered_and_taken_back() {
    for (answer, remembers) in [("Dry", false), ("Natural", true)] {
        let (mut user, _folder) = with_folder();
        let default = |user: &User| {
            user.0.state().editor.tabs.defaults.sound().unwrap().map(|sound| sound.name)
        };
        if remembers {
            user.click("Remember for new projects");
        }
        user.click(&format!("Start with {answer}"));
        assert!(!user.sees("Start with") && user.0.state().mix.host.take_dirty());
        assert_eq!(
            (user.sound(), default(&user)),
            (answer.into(), remembers.then(|| answer.into()))
        );
        user.choose("Sound", "New projects: Ask");
        assert_eq!(default(&user), None);
    }
    let (mut user, _folder) = with_folder();
    ["Room", "hall", "none"].into_iter().for_each(|label| user.click(label));
    assert!(!user.sees("Start with"));
}

#[test]
fn a_sound_is_saved_chosen_replaced_and_deleted_and_a_bad_file_or_name_is_explained() {
    let (mut user, folder) = with_folder();
    user.type_into("Head Tone", "70");
    user.click_sound_menu();
    user.type_into("Sound name", "a/b");
    assert!(user.sees("The sound 'a/b' was not saved"));
    user.type_into("Sound name", "Warm");
    user.click("Dry");
    assert_eq!((user.sound(), user.head_tone()), ("Dry".into(), 100.0));
    user.choose("Sound", "Warm");
    assert_eq!((user.sound(), user.head_tone()), ("Warm".into(), 70.0));

    user.type_into("Head Tone", "60");
    std::fs::write(folder.path().join("new/sounds/Cut.json"), "{").unwrap();
    user.click_sound_menu();
    assert!(user.sees("Cut.json did not open: it is damaged"));
    user.type_into("Sound name", "warm");
    assert_eq!(user.sound(), "Custom", "Enter replaces nothing");
    user.click("Replace");
    for sound in ["Warm", "Warm"] {
        assert_eq!(user.sound(), sound);
        user.click("Delete Warm");
    }
    assert_eq!((user.sound(), user.head_tone()), ("Custom".into(), 60.0));
}

#[test]
fn no_sound_can_be_chosen_while_a_measured_room_plays() {
    let (mut user, folder) = with_folder();
    let path = folder.path().join("hall.sofa");
    std::fs::write(&path, Sofa::room(&[30.0, -30.0], 4410).to_bytes()).unwrap();
    user.0.state().mix.listener.request_head(HeadRequest::Room(path));
    user.wait_until(|user| user.0.state().mix.listener.head.sound().has_room());
    user.choose("Sound", "Natural");
    assert!(user.sees("A measured room plays, with its own tone") && !user.sees("Start with"));
    assert_eq!(
        (user.sound(), user.head_tone(), user.gestures()),
        ("Measured".into(), 100.0, vec![])
    );
}

#[test]
fn the_fullest_top_bar_fits_the_smallest_window() {
    let (mut user, _folder) = with_folder();
    user.click_sound_menu();
    user.type_into("Sound name", &"W".repeat(40));
    user.0.state().choose(&user.0.state().mix.params[Control::Ambisonics], "Order 7");
    for width in [Editor::SMALLEST_SIZE[0], 1070.0] {
        user.0.set_size(vec2(width, Editor::SMALLEST_SIZE[1]));
        user.0.run_steps(3);
        let menu = user.0.get_by_role_and_label(Role::ComboBox, "Sound").rect();
        assert!(menu.right() < user.0.get_by_label("Output").rect().left(), "{menu:?} in {width}");
    }
}
