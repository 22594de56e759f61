//! Saving and loading tracks, duplicates, and several projects in one process.

use base64::prelude::*;
use earfield_dsp::{Direction, Head, Hrtf};
use earfield_host::Call;
use serde_json::json;

use super::*;

const AZIMUTHS: [f32; 4] = [15.0, 70.0, -110.0, 160.0];

/// A head with 2702 directions, which no built-in one sounds like.
fn own_head() -> Hrtf {
    let (mut directions, mut ears) = (Vec::new(), [Vec::new(), Vec::new()]);
    for index in 0..2702 {
        let up = (2.0 * index as f32 + 1.0) / 2702.0 - 1.0;
        let direction = Direction::new(137.507_77 * index as f32, up.asin().to_degrees());
        for (responses, side) in ears.iter_mut().zip([1.0, -1.0]) {
            let near = side * direction.to_xyz()[1];
            let mut response = vec![0.0; 128];
            let start = (30.0 - 14.0 * near) as usize;
            let ring = |tap: usize| {
                (1.5 + near) * 0.7_f32.powi(tap as i32) * (tap as f32 * (1.0 + 0.3 * up)).cos()
            };
            (0..24).for_each(|tap| response[start + tap] = ring(tap));
            responses.push(response);
        }
        directions.push(direction);
    }
    Hrtf::from_bytes(&Hrtf::from_arrays(&directions, &ears[0], &ears[1], RATE).unwrap().to_bytes())
        .unwrap()
}

/// The states of tracks at [`AZIMUTHS`], round and round, for a listener with `hrtf` who is turned by 20°.
fn project(format: Format, count: usize, hrtf: &Hrtf) -> Vec<Vec<u8>> {
    let packed = hrtf.to_bytes();
    let checksum = packed.iter().fold(14_695_981_039_346_656_037_u64, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(1_099_511_628_211)
    });
    let mut tracks: Vec<_> =
        (0..count).map(|index| track_at(format, AZIMUTHS[index % 4])).collect();
    tracks[0].change_listener(|listener| {
        listener["heads"] =
            json!({ "name": "mine.sofa", "measurements": BASE64_STANDARD.encode(&packed) });
        listener["head"] = json!({ "name": "mine.sofa", "checksum": checksum });
        listener["settings"]["yaw"] = 20.into();
    });
    tracks.iter_mut().map(Plugin::save).collect()
}

#[test]
fn thirty_two_tracks_with_a_large_head_save_under_three_times_one() {
    in_both_formats(|format| {
        let hrtf = own_head();
        let [one, all] = [1, 32].map(|count| project(format, count, &hrtf).concat().len());
        println!("one track saves {one} bytes, and 32 tracks {all}");
        assert!(one > hrtf.to_bytes().len() && all < 3 * one);
    });
}

#[test]
fn tracks_load_in_any_order_with_any_one_deleted_and_are_right_from_the_first_sample() {
    in_both_formats(|format| {
        let hrtf = own_head();
        let (mut states, head) = (project(format, 4, &hrtf), Head::new(&hrtf, RATE).unwrap());
        for order in [&[3, 2, 1, 0][..], &[2, 0, 3, 1], &[3, 1, 2], &[2, 3, 0]] {
            clear_cache();
            // Some hosts make all instances before they load any.
            let mut tracks: Vec<_> = order.iter().map(|_| new_track(format, &[])).collect();
            tracks.iter_mut().zip(order).for_each(|(track, &index)| track.load(&states[index]));
            for (track, &index) in tracks.iter_mut().zip(order) {
                assert_same(
                    &track.first_click(),
                    &expected_of(&head, &[(AZIMUTHS[index] - 20.0, 0.0, 1.0)]),
                );
                assert_eq!(track.number(), index as u64 + 1);
            }
        }

        // Both tracks that hold the head are deleted from the open project.
        let mut tracks: Vec<_> = states.iter().map(|state| loaded_track(format, state)).collect();
        tracks.drain(..2);
        tracks[1].idle();
        assert_eq!(tracks[1].count(Call::Dirty), 1);
        states = tracks.drain(..).map(|mut track| track.save()).collect::<Vec<_>>();
        clear_cache();
        assert_same(
            &loaded_track(format, &states[1]).first_click(),
            &expected_of(&head, &[(140.0, 0.0, 1.0)]),
        );
    });
}

#[test]
fn a_track_saved_alone_finds_its_head_in_the_cache_or_plays_another_and_still_asks_for_it() {
    in_both_formats(|format| {
        let hrtf = own_head();
        let (states, head) = (project(format, 3, &hrtf), Head::new(&hrtf, RATE).unwrap());
        let right = expected_of(&head, &[(-130.0, 0.0, 1.0)]);
        assert_same(&loaded_track(format, &states[2]).first_click(), &right);

        clear_cache();
        let mut alone = loaded_track(format, &states[2]);
        alone.assert_at(-130.0);
        assert_eq!(alone.scene()["listener"]["head"]["name"], "mine.sofa");
        let _keeper = loaded_track(format, &states[0]);
        assert_same(&alone.click(), &right);
    });
}

#[test]
fn two_projects_never_affect_each_other_even_if_they_are_copies() {
    in_both_formats(|format| {
        let save = |tracks: &mut [Plugin]| tracks.iter_mut().map(Plugin::save).collect::<Vec<_>>();
        let open = |states: &[Vec<u8>]| {
            states.iter().map(|state| loaded_track(format, state)).collect::<Vec<_>>()
        };
        let [first, second] = [10.0, 30.0].map(|yaw| {
            let mut tracks = [40.0, 80.0].map(|azimuth| track_at(format, azimuth));
            tracks[1].set_scene_yaw(yaw);
            save(&mut tracks)
        });
        let mut projects = vec![open(&first), open(&second), open(&first)];
        // The fourth is what the second would save at this moment.
        let just_saved = save(&mut projects[1]);
        projects.push(open(&just_saved));
        for (project, yaw) in projects.iter_mut().zip([10.0, 30.0, 10.0, 30.0]) {
            project[0].assert_at(40.0 - yaw);
        }
        let yaws = [-5.0, -15.0, -25.0, -35.0];
        projects.iter_mut().zip(yaws).for_each(|(project, yaw)| project[0].set_scene_yaw(yaw));
        for (project, yaw) in projects.iter_mut().zip(yaws) {
            project[1].assert_at(80.0 - yaw);
            assert_eq!([project[0].number(), project[1].number()], [1, 2]);
        }

        // A new track joins the scene that was last used.
        projects[1][0].set_scene_yaw(45.0);
        track_at(format, 0.0).assert_at(-45.0);
    });
}

#[test]
fn projects_that_began_as_copies_stay_apart_whichever_track_loads_first() {
    in_both_formats(|format| {
        let mut template = [40.0, 80.0].map(|azimuth| track_at(format, azimuth));
        let common = template.each_mut().map(Plugin::save);
        drop(template);
        // Each gains a track, which it saves first. The second project has changed less often.
        let [first, second] = [&[5.0, 10.0][..], &[30.0]].map(|yaws| {
            let mut tracks: Vec<_> =
                common.iter().map(|state| loaded_track(format, state)).collect();
            tracks.insert(0, track_at(format, 120.0));
            yaws.iter().for_each(|&yaw| tracks[0].set_scene_yaw(yaw));
            tracks.iter_mut().map(Plugin::save).collect::<Vec<_>>()
        });
        let mut projects = [first, second].map(|states| {
            states.iter().map(|state| loaded_track(format, state)).collect::<Vec<_>>()
        });
        for (project, yaw) in projects.iter_mut().zip([10.0, 30.0]) {
            project
                .iter_mut()
                .zip([120.0, 40.0, 80.0])
                .for_each(|(track, azimuth)| track.assert_at(azimuth - yaw));
        }
        // The other project has no such track, and was loaded later.
        loaded_track(format, &projects[0][0].save()).assert_at(110.0);
    });
}

#[test]
fn a_preset_on_several_tracks_puts_them_in_one_scene_and_an_older_state_takes_no_head_away() {
    in_both_formats(|format| {
        let preset = track_at(format, 40.0).save();
        let mut tracks = [0, 1, 2].map(|_| loaded_track(format, &preset));
        assert_eq!(tracks.each_mut().map(Plugin::number), [1, 2, 3]);

        let head = json!({ "name": "mine.sofa", "measurements": BASE64_STANDARD.encode(own_head().to_bytes()) });
        tracks[0].change_listener(|listener| listener["heads"]["others"] = json!([head]));
        tracks[0].load(&preset);
        assert_eq!(tracks[0].scene()["listener"]["heads"]["others"][0]["name"], "mine.sofa");
    });
}

#[test]
fn a_duplicate_gets_its_own_puck_and_a_deleted_track_comes_back_as_it_was() {
    in_both_formats(|format| {
        let mut tracks = Vec::from(AZIMUTHS.map(|azimuth| track_at(format, azimuth)));
        let states: Vec<_> = tracks.iter_mut().map(Plugin::save).collect();
        let mut duplicate = loaded_track(format, &states[1]);
        assert!(duplicate.is_in_a_scene_with(&mut tracks[0]));
        assert_eq!([duplicate.number(), tracks[1].number()], [5, 2]);
        duplicate.set("Azimuth", 100);
        duplicate.assert_at(100.0);
        tracks[1].assert_at(70.0);

        // Undoing the deletion does not undo what has been done to the listener since.
        drop(tracks.remove(0));
        duplicate.set_scene_yaw(5.0);
        let mut restored = loaded_track(format, &states[0]);
        assert_eq!(restored.number(), 1);
        restored.assert_at(10.0);

        // The host's undo of a change to the listener gives a track its own older state.
        let before = restored.save();
        restored.set_scene_yaw(60.0);
        restored.load(&before);
        duplicate.assert_at(95.0);
    });
}

#[test]
fn a_state_that_does_not_open_whole_changes_nothing() {
    in_both_formats(|format| {
        let (mut track, mut other) = (track_at(format, 50.0), track_at(format, -20.0));
        let good = edited(&other.save(), |json| json["params"]["gain"] = json!({ "f32": -20.0 }));
        let listener = |edit: fn(&mut Value)| edited_listener(&good, edit).unwrap();
        for bad in [
            edited(&good, |json| json["fields"]["format"] = "2".into()),
            edited(&good, |json| json["fields"]["scene"] = "{}".into()),
            edited(&good, |json| json["params"]["room_send"] = json!({ "f32": 90.0 })),
            listener(|listener| listener["settings"]["room_level"] = 60.into()),
            listener(|listener| listener["heads"]["measurements"] = "AAAA".into()),
            Instance::new().unwrap().save().unwrap(),
        ] {
            track.load(&bad);
            track.assert_at(50.0);
            assert!(track.is_in_a_scene_with(&mut other));
        }
    });
}

#[test]
fn a_stored_state_of_version_1_opens_whole() {
    in_both_formats(|format| {
        let stored = include_bytes!("version-1.state");
        let json = |state: &[u8]| serde_json::from_slice::<Value>(&state[8..]).unwrap();
        let mut track = loaded_track(format, stored);
        let (mut then, now) = (json(stored), json(&track.save()));
        // The parameters that came later have the values that change nothing, though a new track's Centre is 100.
        for (id, plain) in
            [("centre", 0.0), ("tone", 100.0), ("direct_bass", 0.0), ("roll_off", 6.0)]
        {
            then["params"][id] = json!({ "f32": plain });
        }
        for id in ["doppler", "offset_x", "offset_y", "offset_z", "path_phase"] {
            then["params"][id] = json!({ "f32": 0.0 });
        }
        for id in ["mute", "solo", "path_mirror"] {
            then["params"][id] = json!({ "bool": false });
        }
        then["params"]["path"] = json!({ "string": "none" });
        then["params"]["path_size"] = json!({ "f32": 2.0 });
        then["params"]["path_length"] = json!({ "f32": 4.0 });
        assert_eq!(
            (&now["params"], &now["fields"]["name"]),
            (&then["params"], &then["fields"]["name"])
        );
        let scene = track.scene();
        let listener = &scene["listener"];
        assert_eq!(
            (&scene["number"], &listener["head"]["name"]),
            (&json!(3), &json!("listen-1040"))
        );
        assert!((listener["settings"]["room_decay"].as_f64().unwrap() - 1.5).abs() < 1e-5);
        assert_eq!(listener["ports"]["opentrack"], 4343);
    });
}
