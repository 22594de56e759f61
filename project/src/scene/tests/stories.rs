//! Tests of whole user scenarios, with real tracks and states.

use std::time::{Duration, Instant};

use super::*;
use crate::head::HeadRequest;

fn in_every_host(story: impl Fn(&mut Studio)) {
    for host in HOSTS {
        println!("{host:?}");
        story(&mut Studio::new(host));
    }
}

#[test]
fn every_track_saves_the_bytes_that_it_loaded_alone_or_with_the_other_tracks() {
    in_every_host(|studio| {
        let states = save(&studio.song(5, 21.0));
        for state in &states {
            assert_eq!(bytes(&studio.insert_with(state, Purpose::Project).save()), bytes(state));
        }
        let reopened = studio.open(&states);
        assert!(save(&reopened).iter().map(bytes).eq(states.iter().map(bytes)));
        assert!(reopened.iter().all(|each| !each.track.host.take_dirty()));
    });
}

#[test]
fn numbers_stay_as_saved_though_the_host_makes_and_saves_all_instances_first() {
    in_every_host(|studio| {
        let mut song = studio.song(6, 21.0);
        song.drain(1..3);
        song.reverse();
        let states = save(&std::mem::take(&mut song));
        song = states.iter().map(|_| studio.insert()).collect();
        song.iter().for_each(|each| each.track.mark_played(&[&[1e-20]]));
        let as_new = save(&song);
        song.iter()
            .zip(&states)
            .for_each(|(each, state)| studio.load(each, state, Purpose::Project));
        assert_eq!((numbers(&song), room(&song)), (vec![6, 5, 4, 1], Some(21.0)));

        // A factory reset.
        song.iter()
            .zip(&as_new)
            .for_each(|(each, state)| studio.load(each, state, Purpose::Preset));
        assert_eq!((numbers(&song), room(&song)), (vec![6, 5, 4, 1], Some(21.0)));
    });
}

#[test]
fn a_second_copy_is_a_second_scene_and_leaves_the_first_as_it_was() {
    in_every_host(|studio| {
        let older = save(&studio.song(3, 10.0));
        let mut song = studio.open(&older);
        set_room(&song[0], 20.0);
        song.insert(0, studio.insert());
        let newer = save(&std::mem::take(&mut song));

        let copies = [&older, &newer, &older].map(|states| {
            studio.tab += 1;
            studio.open(states)
        });
        assert_eq!(copies.each_ref().map(|tracks| room(tracks)), [10.0, 20.0, 10.0].map(Some));
        assert_eq!(numbers(&copies[1]), [4, 1, 2, 3]);
        assert_eq!(bytes(&copies[0][0].save()), bytes(&older[0]));
    });
}

#[test]
fn tracks_pasted_one_by_one_and_played_are_not_a_second_copy() {
    in_every_host(|studio| {
        let mut song = studio.song(2, 21.0);
        for state in save(&song) {
            song.push(studio.insert_with(&state, Purpose::Duplicate));
            play(&song);
        }
        assert_eq!(room(&song), Some(21.0));
    });
}

#[test]
fn the_hosts_undo_and_redo_reach_the_room_through_both_keepers() {
    for host in [Host::Silent, Host::WithContext, Host::Reaper] {
        let studio = Studio::new(host);
        let song = studio.song(3, 10.0);
        let before = save(&song);
        set_room(&song[2], 20.0);
        for (states, size) in [(&before, 10.0), (&save(&song), 20.0), (&before, 10.0)] {
            song.iter()
                .zip(states)
                .for_each(|(each, state)| studio.load(each, state, Purpose::Undo));
            assert_eq!(room(&song), Some(size));
        }
    }
}

#[test]
fn a_new_track_in_a_second_tab_starts_a_scene_and_a_template_joins_that_scene() {
    let mut studio = Studio::new(Host::Reaper);
    let mut first = studio.song(2, 21.0);
    studio.tab = 2;
    let mut second = studio.song(1, 12.0);
    second.push(studio.insert_with(&first[0].save(), Purpose::Unknown));
    studio.tab = 1;
    first.push(studio.insert());
    assert_eq!([room(&first), room(&second)], [Some(21.0), Some(12.0)]);
    assert!(studio.registry.stray_neighbour(&first[0].track.scene()).is_none());
}

#[test]
fn a_separate_scene_reopens_separate_even_if_an_earlier_release_saved_it() {
    in_every_host(|studio| {
        let mut song = studio.song(3, 21.0);
        studio.registry.move_apart(&song[1].track);
        set_room(&song[1], 12.0);
        let states = save(&std::mem::take(&mut song));
        let mut old = states.clone();
        for scene in old.iter_mut().filter_map(|state| state.fields.get_mut("scene")) {
            *scene = scene.replace("standing", "unheard_of");
        }
        for (states, is_known_to_be_meant) in [(states, true), (old, false)] {
            let mut song = studio.open(&states);
            let apart = [song.remove(1)];
            assert_eq!([room(&song), room(&apart)], [Some(21.0), Some(12.0)]);
            let offer = studio.registry.stray_neighbour(&song[0].track.scene());
            assert_eq!(offer.is_none(), is_known_to_be_meant);
        }
    });
}

#[test]
fn a_whole_project_loaded_into_established_tracks_keeps_its_room() {
    for host in [Host::Silent, Host::Ardour, Host::WithContext] {
        let studio = Studio::new(host);
        let states = save(&studio.song(3, 21.0));
        let mut first = studio.song(4, 12.0);
        states.iter().for_each(|state| studio.load(&first[0], state, Purpose::Unknown));
        assert_eq!(room(&first), Some(12.0), "one track has tried them as presets");

        let second = first.split_off(1);
        second
            .iter()
            .zip(&states)
            .rev()
            .for_each(|(each, state)| studio.load(each, state, Purpose::Unknown));
        assert_eq!([room(&first), room(&second)], [Some(12.0), Some(21.0)]);
        assert_eq!(numbers(&second), [1, 2, 3]);
    }
}

#[test]
fn two_songs_from_one_default_preset_stay_two_though_they_share_no_track() {
    let studio = Studio::new(Host::Silent);
    let preset = studio.insert().save();
    let [first, second] = [10.0, 20.0].map(|size| {
        let mut song = studio.open(&[preset.clone(), preset.clone(), preset.clone()]);
        song.remove(0);
        set_room(&song[0], size);
        save(&song)
    });
    let first = studio.open(&first);
    play(&first);
    let second = studio.open(&second);
    assert_eq!([room(&first), room(&second)], [Some(10.0), Some(20.0)]);
}

#[test]
fn closing_a_partial_newer_copy_restores_the_original_room() {
    let studio = Studio::new(Host::Silent);
    let song = studio.song(3, 10.0);
    let older = save(&song);
    set_room(&song[0], 20.0);
    let newer = save(&song);
    drop(song);
    let song = studio.open(&older);
    play(&song);
    drop(studio.open(&newer[1..]));
    assert_eq!(room(&song), Some(10.0));
}

#[test]
fn new_tracks_do_not_follow_a_template_that_was_taken_for_another_project() {
    let studio = Studio::new(Host::Silent);
    let template = studio.song(3, 10.0)[0].save();
    let mut song = studio.song(2, 21.0);
    let _stray = studio.insert_with(&template, Purpose::Unknown);
    song.push(studio.insert());
    assert_eq!(room(&song), Some(21.0));
}

#[test]
fn a_new_track_has_a_whole_centre_and_one_saved_before_there_was_a_centre_has_none() {
    let centre = |track: &TrackInstance| track.track.source[SourceControl::Centre].value();
    let new = Studio::new(Host::Silent).insert();
    let mut old = new.save();
    old.params.remove("centre").unwrap();
    let [new_again, old] = [new.save(), old]
        .map(|state| Studio::new(Host::Silent).insert_with(&state, Purpose::Project));
    assert_eq!([&new, &new_again, &old].map(centre), [100.0, 100.0, 0.0]);
}

#[test]
fn the_rooms_damping_and_pre_delay_reach_every_track_and_are_saved() {
    let tracks = Studio::new(Host::Silent).song(3, 12.0);
    let (own, scene) = (&tracks[0].track.host, tracks[0].track.scene());
    own.edit(&scene.link, &scene.listener.params[Control::RoomLevel], -10.0);
    own.edit(&scene.link, &scene.listener.params[Control::RoomDamping], 75.0);
    own.edit(&scene.link, &scene.listener.params[Control::RoomPreDelay], 30.0);
    own.end_gestures();
    for each in tracks.iter().chain(&Studio::new(Host::Silent).open(&save(&tracks))) {
        let room = each.track.subscribe().read().room.unwrap();
        assert_eq!((room.damping, room.pre_delay_ms), (0.75, 30.0));
    }
}

#[test]
fn a_missing_head_stays_the_projects_head_until_the_user_chooses_another() {
    let studio = Studio::new(Host::Silent);
    let state = studio.insert().save();
    let mut saved: serde_json::Value = state.field("scene").unwrap();
    saved["listener"]["head"] = serde_json::json!({ "name": "lost.sofa", "checksum": 1 });
    let track = studio.insert_with(&state.with("scene", &saved), Purpose::Project);
    let (scene, folder) = (track.track.scene(), tempfile::tempdir().unwrap());
    let is_missing_after = |request| {
        // The worker thread ends a job by marking the track as changed, unless the request fails.
        track.track.host.take_dirty();
        scene.listener.request_head(request);
        let deadline = Instant::now() + Duration::from_secs(60);
        while !track.track.host.take_dirty() && scene.listener.status.get().error.is_none() {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(1));
        }
        scene.listener.status.report(|status| status.error = None);
        [scene.listener.status.get().failure.is_some(), bytes(&track.save()).contains("lost.sofa")]
    };

    let path = folder.path().join("cans.txt");
    std::fs::write(&path, "Preamp: -3 dB").unwrap();
    for _ in 0..2 {
        assert_eq!(is_missing_after(HeadRequest::Headphones(path.clone())), [true; 2]);
    }
    assert_eq!(is_missing_after(HeadRequest::File(path)), [true; 2], "it does not open");
    assert_eq!(is_missing_after(HeadRequest::Known(scene.listener.head.get())), [false; 2]);
}
