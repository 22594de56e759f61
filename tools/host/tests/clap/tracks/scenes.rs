//! Which scene a track is in, and whose listener holds, under every host profile.

use earfield_host::{Call, Project, Reason, SavedProject};

use super::*;

/// A closed project with tracks at 40° and 80°, whose listener has been turned to each of `yaws`.
pub fn song(profile: Profile, yaws: &[f32]) -> SavedProject {
    let mut project = project_of(profile, Product::Track, &[40.0, 80.0]);
    yaws.iter().for_each(|&yaw| project.plugins[0].set_scene_yaw(yaw));
    project.save()
}

fn opened(profile: Profile, saved: &[(Product, Vec<u8>)]) -> Project {
    let mut project = Project::new(profile, RATE, BLOCK);
    project.open(saved);
    project
}

fn scene_count(tracks: &mut [Plugin]) -> usize {
    let ids = tracks.iter_mut().map(|track| track.scene()["id"].as_u64());
    ids.collect::<std::collections::BTreeSet<_>>().len()
}

fn reaper_profiles() -> impl Iterator<Item = Profile> {
    Profile::all().filter(|profile| profile.has_reaper_api)
}

#[test]
fn states_saved_on_different_days_form_one_scene_with_the_newer_listener() {
    alone_with_each(Profile::all(), |profile| {
        let old = song(profile, &[10.0]);
        let mut project = opened(profile, &old);
        project.plugins[1].set_scene_yaw(30.0);
        let mut mixed = [old[0].clone(), project.save().remove(1)];
        for azimuths in [[10.0, 50.0], [50.0, 10.0]] {
            project.open(&mixed);
            assert_all_at(&mut project, &azimuths);
            assert_eq!(scene_count(&mut project.plugins), 1);
            mixed.reverse();
        }
    });
}

#[test]
fn a_track_at_work_takes_only_its_own_values_from_another_projects_state() {
    alone_with_each(Profile::all(), |profile| {
        let foreign = song(profile, &[1.0, 2.0, 50.0]).remove(0).1;
        let mut project = project_of(profile, Product::Track, &[0.0]);
        project.plugins[0].set_scene_yaw(10.0);
        let copy = project.plugins[0].save_for(Reason::Duplicate);
        project.insert_loaded(Product::Track, Reason::Duplicate, &copy);
        project.insert(Product::Track).first_click();
        let histories = ["changed the listener", "loaded a state", "played sound"];
        for (track, history) in project.plugins.iter_mut().zip(histories) {
            println!("the track that has {history}");
            track.load(&foreign);
            track.assert_at(30.0);
        }
        assert_eq!(scene_count(&mut project.plugins), 1);

        // A host may run the new tracks of a second project before it loads them. If it says so, it is believed.
        let silent = project.insert(Product::Track);
        silent.hear(&[0.0; BLOCK]);
        silent.load(&foreign);
        let opens_project = profile.has_state_context && !profile.has_reaper_api;
        silent.assert_at(if opens_project { -10.0 } else { 30.0 });
    });
}

#[test]
fn new_tracks_that_process_silence_before_they_load_still_get_their_projects_listener() {
    alone_with_each(Profile::all(), |profile| {
        let (saved, mut project) = (song(profile, &[30.0]), Project::new(profile, RATE, BLOCK));
        saved.iter().for_each(|_| _ = project.insert(Product::Track).hear(&[0.0; BLOCK]));
        project.plugins.iter_mut().zip(&saved).for_each(|(track, (_, state))| track.load(state));
        assert_all_at(&mut project, &[10.0, 50.0]);

        // Other hosts make, run and load one track at a time.
        project.plugins.clear();
        for (_, state) in &saved {
            let track = project.insert(Product::Track);
            track.hear(&[0.0; BLOCK]);
            track.load(state);
        }
        assert_all_at(&mut project, &[10.0, 50.0]);
        assert!(project.save() == saved, "the project saves differently");
    });
}

#[test]
fn a_project_that_is_loaded_into_tracks_at_work_brings_every_tracks_hidden_snapshot() {
    alone_with_each(Format::ALL.map(Profile::plain), |profile| {
        let hidden = serde_json::json!({ "letter": "B", "settings": { "azimuth": 20.0 } });
        let saved = song(profile, &[30.0]);
        let mut project = project_of(profile, Product::Track, &[0.0, 0.0]);
        for (track, (_, state)) in project.plugins.iter_mut().zip(&saved) {
            track.load(&edited(state, |json| {
                json["fields"]["snapshot"] = hidden.to_string().into()
            }));
        }
        assert_all_at(&mut project, &[10.0, 50.0]);
        for (_, state) in project.save() {
            let state: serde_json::Value = serde_json::from_slice(&state[8..]).unwrap();
            assert_eq!(state["fields"]["snapshot"], hidden.to_string());
        }
    });
}

#[test]
fn a_newer_listener_in_a_tracks_own_state_is_taken_unless_the_host_says_preset() {
    alone_with_each(Profile::all(), |profile| {
        for reason in [Reason::Preset, Reason::UndoChange] {
            let mut project = project_of(profile, Product::Track, &[40.0, 80.0]);
            let track = &mut project.plugins[0];
            let newer =
                edited_listener(&track.save(), |listener| listener["settings"]["yaw"] = 30.into());
            track.load_for(reason, &newer.unwrap());
            let yaw = if reason == Reason::Preset && profile.tells_presets() { 0.0 } else { 30.0 };
            assert_all_at(&mut project, &[40.0 - yaw, 80.0 - yaw]);
        }
    });
}

#[test]
fn an_older_listener_comes_back_only_by_an_undo_on_the_track_that_changed_it() {
    alone_with_each(Profile::all(), |profile| {
        // The first track turns the listener. Then the track at `index` loads an earlier state.
        let is_undone = |index: usize, state_index: usize, is_moved: bool, reason: Reason| {
            let mut project = project_of(profile, Product::Track, &[40.0, 40.0, 40.0, 0.0]);
            project.plugins[0].set_scene_yaw(10.0);
            let before = project.save();
            project.plugins[0].set_scene_yaw(30.0);
            project.idle();
            assert_eq!(project.plugins[2].count(Call::Dirty), 0);
            if is_moved {
                project.plugins[index].place(70.0);
            }
            project.plugins[index].load_for(reason, &before[state_index].1);
            let yaw =
                project.plugins[3].scene()["listener"]["settings"]["yaw"].as_f64().unwrap() as f32;
            assert_all_at(&mut project, &[40.0 - yaw, 40.0 - yaw, 40.0 - yaw, -yaw]);
            (yaw - 10.0).abs() < 0.01
        };
        // No real CLAP host is known to have no undo.
        if profile.undoes_state || profile.format == Format::Vst3 {
            assert_eq!(is_undone(0, 0, false, Reason::UndoChange), profile.undoes_state);
        }
        assert!(!is_undone(0, 1, false, Reason::UndoChange), "it is another track's state");
        assert!(!is_undone(0, 0, true, Reason::UndoChange), "it undoes a move");
        assert!(!is_undone(2, 2, false, Reason::UndoChange), "that track changed nothing");
        assert!(!profile.tells_presets() || !is_undone(0, 0, false, Reason::Preset));
    });
}

#[test]
fn a_tracks_own_state_from_before_the_listener_was_set_is_a_factory_reset_unless_the_host_says_undo()
 {
    alone_with_each(Profile::all(), |profile| {
        let mut project = project_of(profile, Product::Track, &[40.0, 80.0]);
        let track = &mut project.plugins[0];
        let before = track.save();
        track.set_scene_yaw(30.0);
        let reason = if profile.has_reaper_api { Reason::UndoChange } else { Reason::Preset };
        track.load_for(reason, &before);
        let yaw = if reason == Reason::UndoChange { 0.0 } else { 30.0 };
        assert_all_at(&mut project, &[40.0 - yaw, 80.0 - yaw]);
    });
}

#[test]
fn a_later_copy_of_an_open_project_gets_a_new_scene_and_leaves_the_first_its_listener() {
    alone_with_each(Profile::all(), |profile| {
        let earlier = song(profile, &[10.0]);
        let mut first = opened(profile, &earlier);
        first.plugins[0].set_scene_yaw(30.0);
        let later = first.save();
        first.open(&earlier);
        let mut second = opened(profile, &later);
        assert_all_at(&mut first, &[30.0, 70.0]);
        assert_all_at(&mut second, &[10.0, 50.0]);
        assert!(!first.plugins[0].is_in_a_scene_with(&mut second.plugins[0]));
        assert_eq!([second.plugins[0].number(), second.plugins[1].number()], [1, 2]);
        assert!(first.save() == earlier, "the first project has changed");
    });
}

#[test]
fn duplicating_all_tracks_keeps_one_scene_where_the_host_says_duplicate_or_names_the_project() {
    alone_with_each(Profile::all(), |profile| {
        let mut project = opened(profile, &song(profile, &[10.0]));
        let copies = [0, 1].map(|index| project.plugins[index].save_for(Reason::Duplicate));
        copies
            .iter()
            .for_each(|copy| _ = project.insert_loaded(Product::Track, Reason::Duplicate, copy));
        assert_all_at(&mut project, &[30.0, 70.0, 30.0, 70.0]);
        let says_duplicate = profile.has_state_context && profile.format == Format::Clap;
        let scenes = if says_duplicate || profile.has_reaper_api { 1 } else { 2 };
        assert_eq!(scene_count(&mut project.plugins), scenes);
    });
}

#[test]
fn in_reaper_a_new_or_pasted_track_is_in_the_scene_of_its_tab() {
    alone_with_each(reaper_profiles(), |profile| {
        let mut first = opened(profile, &song(profile, &[1.0, 2.0, 10.0]));
        let mut second = project_of(profile, Product::Track, &[0.0]);
        assert_all_at(&mut second, &[0.0]);
        second.plugins[0].set_scene_yaw(-20.0);
        first.insert(Product::Track).place(0.0);
        let copy = first.plugins[0].save_for(Reason::Duplicate);
        second.insert_loaded(Product::Track, Reason::Duplicate, &copy);
        assert_all_at(&mut first, &[30.0, 70.0, -10.0]);
        assert_all_at(&mut second, &[20.0, 60.0]);
    });
}

#[test]
fn in_reaper_a_project_of_one_track_in_two_tabs_is_two_scenes() {
    alone_with_each(reaper_profiles(), |profile| {
        let saved = project_of(profile, Product::Track, &[40.0]).save();
        let [mut first, mut second] = [0, 1].map(|_| opened(profile, &saved));
        second.plugins[0].set_scene_yaw(30.0);
        assert_all_at(&mut first, &[40.0]);
        assert_all_at(&mut second, &[10.0]);
    });
}

#[test]
fn loading_and_saving_gives_the_same_bytes_and_puck_numbers_in_any_order() {
    alone_with_each(Profile::all(), |profile| {
        let mut project = project_of(profile, Product::Track, &[0.0, 20.0, 40.0, 60.0, 80.0]);
        project.plugins[1].set_scene_yaw(33.3);
        project.plugins.remove(2);
        let mut saved = project.save();
        for _ in 0..saved.len() {
            saved.rotate_left(1);
            project.open(&saved);
            assert!(project.save() == saved, "the project saves differently once reopened");
        }
        assert_eq!(
            project.plugins.iter_mut().map(Plugin::number).collect::<Vec<_>>(),
            [1, 2, 4, 5]
        );
    });
}
