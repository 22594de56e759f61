//! Snapshots A and B, in a mix and in a scene whose tracks come and go.

use SourceControl::{Azimuth, Mute, PathSize, RollOff, Solo};
use earfield_project::mix::Mix;
use earfield_project::path::DrawnPoints;
use earfield_project::scene::{Kind, Purpose, TrackInstance};
use earfield_project::state::State;

use super::crowds::{gestures, open, scene};
use super::*;
use crate::{Editor, snapshots};

fn azimuths(tracks: &[TrackInstance]) -> Vec<f32> {
    tracks.iter().map(|each| each.track.source[Azimuth].value()).collect()
}

fn place(tracks: &[TrackInstance], azimuths: &[f32]) {
    tracks
        .iter()
        .zip(azimuths)
        .for_each(|(each, &degrees)| _ = each.track.source[Azimuth].set(degrees));
}

/// Three tracks at 10°, 20° and 30° with no room in A, and at -10°, 20° and -30° in a hall in B, which plays.
fn scene_in_b() -> (Vec<TrackInstance>, User<Editor>) {
    let tracks = scene(3);
    let mut user = open(&tracks[0], Editor::USUAL_SIZE);
    place(&tracks, &[10.0, 20.0, 30.0]);
    assert!(user.0.query_by_label("Snapshot B").is_none(), "the first screen has no letters");
    user.in_presets("Snapshot B");
    assert_eq!(azimuths(&tracks), [10.0, 20.0, 30.0], "B starts as a copy");
    place(&tracks, &[-10.0, 20.0, -30.0]);
    user.click("Room");
    user.click("hall");
    (tracks, user)
}

fn has_room(instance: &TrackInstance) -> bool {
    instance.track.subscribe().read().room.is_some()
}

fn add(tracks: &mut Vec<TrackInstance>, state: Option<(&State, Purpose)>) {
    let new = TrackInstance::new(&tracks[0].track.scene().registry);
    state.inspect(|(state, purpose)| new.load(state, *purpose).unwrap());
    tracks.push(new);
}

#[test]
fn a_switch_reaches_each_host_is_the_same_in_every_editor_and_is_one_step_to_undo() {
    let (tracks, first) = scene_in_b();
    drop(first);
    tracks.iter().for_each(|each| _ = each.track.host.take_dirty());
    let mut user = open(&tracks[2], Editor::SMALLEST_SIZE);
    user.click("Snapshot B");
    assert!(!user.0.state().edits.history.has_step(false), "B plays already");

    user.click("Snapshot A");
    assert_eq!(
        Vec::from_iter(tracks.iter().flat_map(gestures)),
        ["Azimuth 10.0°", "Azimuth 30.0°"]
    );
    assert!(tracks.iter().all(|each| each.track.host.take_dirty() && !has_room(each)));
    for (button, sign) in [("Undo", -1.0), ("Redo", 1.0), ("Snapshot B", -1.0), ("Snapshot A", 1.0)]
    {
        user.click(button);
        assert_eq!(azimuths(&tracks), [10.0 * sign, 20.0, 30.0 * sign], "{button}");
        assert_eq!(has_room(&tracks[1]), sign < 0.0, "{button}");
    }

    user.in_presets("Copy A to B");
    user.click("Snapshot B");
    assert!(azimuths(&tracks) == [10.0, 20.0, 30.0] && !has_room(&tracks[1]));
    ["Undo", "Undo", "Snapshot B"].into_iter().for_each(|button| user.click(button));
    assert!(azimuths(&tracks) == [-10.0, 20.0, -30.0] && has_room(&tracks[1]));
}

#[test]
fn a_monitors_editor_switches_the_scene_and_the_monitors_host_gets_the_listeners_edits() {
    let (tracks, _) = scene_in_b();
    let monitor = TrackInstance::of_kind(&tracks[0].track.scene().registry, Kind::Monitor);
    let mut user = open(&monitor, Editor::USUAL_SIZE);
    // As the Monitor's host would.
    monitor.track.params[Control::HeadTone].set(20.0);
    monitor.track.params[Control::Yaw].set(45.0);
    // Saving takes the tone over at once, which a worker thread would do a moment later.
    monitor.save();
    for (button, tone, yaw, azimuth) in
        [("Snapshot A", 100.0, 0.0, 10.0), ("Snapshot B", 20.0, 45.0, -10.0)]
    {
        user.click(button);
        let told = gestures(&monitor);
        for (control, plain) in [(Control::HeadTone, tone), (Control::Yaw, yaw)] {
            let gesture = format!("{} {}", control.row().name, control.row().text(plain));
            assert!(told.contains(&gesture), "{gesture} is not in {told:?}");
        }
        assert_eq!(azimuths(&tracks)[0], azimuth);
    }
}

#[test]
fn redo_brings_back_what_another_editor_had_hidden_when_the_first_switch_was_undone() {
    let tracks = scene(2);
    let [mut first, mut second] = [0, 1].map(|index| open(&tracks[index], Editor::USUAL_SIZE));
    first.in_presets("Snapshot B");
    place(&tracks, &[50.0, 60.0]);
    second.0.run_steps(2);
    second.click("Snapshot A");
    ["Undo", "Redo", "Snapshot B"].into_iter().for_each(|button| first.click(button));
    assert_eq!(azimuths(&tracks), [50.0, 60.0]);
}

#[test]
fn a_new_track_stays_a_duplicate_has_both_and_a_track_that_comes_back_has_its_own() {
    let (mut tracks, mut user) = scene_in_b();
    let last = tracks[2].save();
    add(&mut tracks, Some((&last, Purpose::Unknown)));
    add(&mut tracks, None);
    place(&tracks[4..], &[90.0]);
    tracks.remove(2);
    user.click("Snapshot A");
    assert_eq!(azimuths(&tracks), [10.0, 20.0, 30.0, 90.0]);

    place(&tracks[3..], &[95.0]);
    add(&mut tracks, Some((&last, Purpose::Undo)));
    user.click("Snapshot B");
    assert_eq!(azimuths(&tracks), [-10.0, 20.0, -30.0, 90.0, -30.0]);
    user.click("Snapshot A");
    assert_eq!(azimuths(&tracks), [10.0, 20.0, 30.0, 95.0, 30.0]);
}

#[test]
fn a_hosts_preset_goes_only_to_the_snapshot_that_plays() {
    let foreign = {
        let (tracks, _) = scene_in_b();
        tracks[2].save()
    };
    let plain = scene(1)[0].save();
    for purpose in [Purpose::Preset, Purpose::Unknown] {
        for (preset, degrees) in [(&foreign, -30.0), (&plain, 0.0)] {
            let (tracks, mut user) = scene_in_b();
            tracks[0].load(preset, purpose).unwrap();
            user.click("Snapshot A");
            assert_eq!(azimuths(&tracks), [10.0, 20.0, 30.0]);
            user.click("Snapshot B");
            assert_eq!(azimuths(&tracks), [degrees, 20.0, -30.0]);
        }
    }
}

#[test]
fn both_snapshots_of_a_scene_are_saved_and_the_hosts_undo_takes_a_switch_back() {
    let (tracks, mut user) = scene_in_b();
    let in_b = Vec::from_iter(tracks.iter().map(TrackInstance::save));
    let reopened = scene(3);
    reopened
        .iter()
        .zip(&in_b)
        .rev()
        .for_each(|(each, state)| each.load(state, Purpose::Project).unwrap());
    open(&reopened[1], Editor::USUAL_SIZE).click("Snapshot A");
    assert!(azimuths(&reopened) == [10.0, 20.0, 30.0] && !has_room(&reopened[0]));

    user.click("Snapshot A");
    tracks.iter().for_each(|each| drop(each.save()));
    tracks.iter().zip(&in_b).for_each(|(each, state)| each.load(state, Purpose::Undo).unwrap());
    assert!(azimuths(&tracks) == [-10.0, 20.0, -30.0] && has_room(&tracks[2]));
    user.click("Snapshot A");
    assert!(azimuths(&tracks) == [10.0, 20.0, 30.0] && !has_room(&tracks[2]));
}

#[test]
fn a_mixs_snapshot_has_paths_mutes_and_the_head_tone_but_no_solo() {
    let mut user = User::new(&[10.0, 20.0]);
    let mix = user.0.state().mix.clone();
    let in_a = mix.save();
    user.in_presets("Snapshot B");
    let drawn = DrawnPoints::try_from(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.5]]).unwrap();
    mix.sources[63].drawn.set(drawn);
    for control in [Mute, PathSize, RollOff, Solo] {
        mix.sources[1][control].set(1.0);
    }
    mix.params[Control::OutputGain].set(-3.0);
    user.type_into("Head Tone", "30");
    let in_b = mix.save();

    user.click("Snapshot A");
    assert_eq!(user.gestures(), ["Output Gain (=)", "Roll-off (=)", "Source 2 Mute (=)"]);
    assert!(mix.sources[1][Solo].set(0.0), "the solo was still on");
    let (reopened, _services) = Mix::start();
    reopened.load(&mix.save()).unwrap();
    assert!(reopened.save().params == in_a.params && reopened.drawn_paths().is_empty());
    assert_eq!(reopened.listener.head.sound().tone_percent, 100.0);

    mix.load(&in_a).unwrap();
    assert!(!snapshots::of(&user.0.state().editor.subject).are_in_use());
    mix.load(&reopened.save()).unwrap();
    mix.sources[1][Solo].set(1.0);
    user.0.run_steps(2);
    user.click("Snapshot B");
    assert_eq!(mix.save(), in_b);
}

#[test]
fn a_stored_snapshot_of_version_1_plays_and_a_damaged_one_refuses_its_state() {
    const STORED: &str = r#"{"letter":"B","settings":{"azimuth_2":-45.0,"gain_2":-6.0,"room_level":-9.0},
        "drawn_paths":{"2":[[0,0,0],[1,0,0],[0,1,0]]},"head_tone":40.0}"#;
    let mut user = User::new(&[10.0, 20.0]);
    let mix = user.0.state().mix.clone();
    let load = |text: String| {
        let mut state = mix.save();
        state.fields.insert("snapshot".into(), text);
        mix.load(&state)
    };
    for (old, new) in [("-6.0", "96"), ("40.0", "400"), ("\"B\"", "\"C\""), (",[0,1,0]", "")] {
        assert!(load(STORED.replace(old, new)).is_err() && mix.host.hidden_snapshot().is_none());
    }
    load(STORED.into()).unwrap();
    user.0.run_steps(2);
    user.click("Snapshot B");
    assert_eq!([1, 2].map(|number| user.source(number)[Azimuth].value()), [0.0, -45.0]);
    assert_eq!(
        (mix.params[Control::RoomLevel].value(), mix.sources[1].drawn.points().len()),
        (-9.0, 3)
    );
    assert_eq!(mix.listener.head.sound().tone_percent, 40.0);
}
