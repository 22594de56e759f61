//! The panner's gestures and the meters in a Monitor's real window. One window serves for all, to save time.

mod user;

use std::f64::consts::TAU;

use earfield_dsp::MeasuredRoom;
use earfield_host::{Call, Format, Profile};
use earfield_measure::{Sofa, sine};
use serde_json::{Value, json};

use self::user::*;
use crate::editor::xdotool;
use crate::listening::attached;
use crate::probe::*;
use crate::rig::*;

const BADGES: [Pixel; 2] = [[704, 137], [704, 163]];
const MOVE: Pixel = [38, 139];
const SCALE: Pixel = [38, 164];
const LEFT_RIGHT: Pixel = [48, 488];
const FRONT_BACK: Pixel = [48, 513];
/// Where the readings of short-term loudness, integrated loudness and true peak start, from the left.
const READINGS: [usize; 3] = [727, 880, 1030];

/// The first track stays on the 1 m ring, where a dragged puck snaps to an exact distance.
const START: [Metres; 3] = [[0.8, -0.6], [3.6, -0.2], [4.0, -9.0]];

#[test]
fn a_monitors_window_shows_levels_edits_a_width_a_group_and_a_path_and_warns_of_a_frontal_room() {
    if !is_alone_on_a_screen() {
        return;
    }
    for profile in [Profile::reaper(Format::Clap)[1], Profile::ardour(Format::Vst3)] {
        println!("{profile:?}");
        let mut user = User::new(profile, START);
        read_the_meters(&mut user);
        drag_a_width_handle(&mut user);
        move_scale_and_mirror_a_group(&mut user);
        move_a_point_of_a_path(&mut user);
        go_behind_in_a_frontal_room(&mut user);
    }
}

/// A picture of the number in each reading, such as -20.0.
fn numbers(user: &mut User) -> [Vec<Vec<[u8; 3]>>; 3] {
    user.wait_for_frame();
    READINGS.map(|left| {
        let columns = user.sees(left..left + 50, 46..65).into_iter();
        columns.skip_while(|column| column.iter().all(|&[red, ..]| red < 100)).take(32).collect()
    })
}

/// The editor dithers, so two pictures of one number differ a little.
fn look_alike(one: &[Vec<[u8; 3]>], other: &[Vec<[u8; 3]>]) -> bool {
    let mut pixels = one.iter().flatten().zip(other.iter().flatten());
    one.len() == other.len() && pixels.all(|(one, other)| one[0].abs_diff(other[0]) < 16)
}

/// The test cannot read, so it compares the readings' pictures with each other.
fn read_the_meters(user: &mut User) {
    let play = |user: &mut User, samples: &[f32], db: f32| {
        let gain = 10.0_f32.powf(db / 20.0);
        user.project.plugins[MONITOR].hear(&Vec::from_iter(samples.iter().map(|it| gain * it)));
        numbers(user)
    };
    let is_red = |number: &[Vec<[u8; 3]>]| {
        number.iter().flatten().any(|&[red, green, _]| red > 200 && green < 130)
    };
    // By BS.1770, a tone of 997 Hz on both sides has the loudness of its peak level.
    let silent = numbers(user);
    let full_scale = Vec::from_iter(sine(997.0, RATE, 140_000).iter().map(|it| 2.0 * it));
    let [short_term, integrated, peak] = play(user, &full_scale, -19.98);
    assert!(!look_alike(&peak, &silent[2]) && !is_red(&peak));
    assert!(look_alike(&short_term, &peak), "the short-term loudness is not the tone's level");
    assert!(look_alike(&integrated, &peak), "the integrated loudness is not the tone's level");

    // Every sample of this tone is 3 dB under its peak, so none reaches full scale.
    let sample = |index: f64| (TAU * (index / 4.0 + 0.125)).sin() * (index / 200.0).min(1.0);
    let tone = Vec::from_iter((0..2000).map(|index| sample(f64::from(index)) as f32));
    let [.., under] = play(user, &tone, -0.5);
    let [.., over] = play(user, &tone, 0.5);
    assert!(!look_alike(&under, &peak) && !is_red(&under) && is_red(&over));
}

/// Waits until the three tracks' hosts have had so many whole gestures on the parameter with this `name`.
#[track_caller]
fn wait_for_gestures(user: &mut User, name: &str, counts: [usize; 3]) {
    user.wait(|user| {
        user.project.plugins.iter().zip(counts).all(|(track, count)| {
            [Call::Begin, Call::End].map(|call| track.count(call(track.id(name)))) == [count; 2]
        })
    });
    // A VST3 host still has the edits to pass to the processors.
    user.project.plugins[..MONITOR].iter_mut().for_each(|track| drop(track.hear(&[0.0; BLOCK])));
}

fn drag_a_width_handle(user: &mut User) {
    user.set(0, "Width", 60);
    user.click(BADGES[0]);
    let azimuth = azimuth_of(START[0]);
    user.drag(on_ring(azimuth + 30.0), on_ring(azimuth + 50.0));
    wait_for_gestures(user, "Width", [1, 0, 0]);
    wait_for_gestures(user, "Azimuth", [0; 3]);
    user.assert_host_has(0, "Width", 100.0, 1.0);
}

/// The group is the first two tracks. The tolerances are for a pointer that moves by whole pixels.
#[track_caller]
fn assert_group_at(user: &mut User, edits: usize, places: [Metres; 2]) {
    wait_for_gestures(user, "Azimuth", [edits, edits, 0]);
    for (track, place) in places.into_iter().enumerate() {
        user.assert_host_has(track, "Azimuth", azimuth_of(place), 1.0);
        user.assert_host_has(track, "Distance", place[0].hypot(place[1]), 0.03);
    }
}

fn move_scale_and_mirror_a_group(user: &mut User) {
    let puck = |place| on_ring(azimuth_of(place));
    xdotool("keydown shift");
    user.click(BADGES[1]);
    xdotool("keyup shift");

    // Both go 0.2 m back and 1.4 m to the left.
    let moved = [[0.6, 0.8], [3.4, 1.2]];
    user.click(MOVE);
    user.drag(puck(START[0]), puck(moved[0]));
    assert_group_at(user, 1, moved);

    // Both go twice as far from their middle, which is 2 m ahead and 1 m to the left.
    let scaled = [[-0.8, 0.6], [4.8, 1.4]];
    user.click(SCALE);
    user.drag(puck(moved[0]), puck(scaled[0]));
    assert_group_at(user, 2, scaled);

    user.click(LEFT_RIGHT);
    assert_group_at(user, 3, [[-0.8, -0.6], [4.8, -1.4]]);
    user.click(FRONT_BACK);
    assert_group_at(user, 4, [[0.8, -0.6], [-4.8, -1.4]]);
}

fn move_a_point_of_a_path(user: &mut User) {
    for (name, text) in [("Azimuth", "0"), ("Distance", "1"), ("Path", "Drawn"), ("Path Size", "2")]
    {
        user.set(0, name, text);
    }
    user.click(BADGES[0]);
    let changes = user.project.plugins[0].count(Call::Dirty);
    // The first point starts at the track's place, 1 m ahead, and goes to 1 m on the right.
    user.drag(on_ring(0.0), on_ring(-90.0));
    user.wait(|user| user.project.plugins[0].count(Call::Dirty) > changes);
    user.wait_for_frame();
    wait_for_gestures(user, "Azimuth", [4, 4, 0]);

    let state: Value = serde_json::from_slice(&user.project.plugins[0].save()[8..]).unwrap();
    let points: Vec<[f64; 3]> =
        serde_json::from_str(state["fields"]["drawn_path"].as_str().unwrap()).unwrap();
    // A point is saved as its way from the track's place, in units of Path Size.
    let [ahead, left, up] = points[0].map(|part| 2.0 * part);
    assert!((ahead + 1.0).hypot(left + 1.0).hypot(up) < 0.04, "{ahead}, {left} and {up} m");
    let untouched = [[-0.2, 0.7, 0.0], [-0.9, 0.6, 0.0], [-1.1, -0.3, 0.0], [-0.4, -0.7, 0.0]];
    assert_eq!(points[1..], untouched);
}

fn go_behind_in_a_frontal_room(user: &mut User) {
    let warns = |user: &mut User| {
        let status_bar = user.sees(10..400, 740..756).concat();
        status_bar.iter().any(|&[red, _, blue]| red > 180 && blue < 110)
    };
    user.set(0, "Path", "None");
    user.set(0, "Width", 0);
    user.set(1, "Azimuth", 160);
    user.wait_for_frame();
    assert!(!warns(user));
    let room = MeasuredRoom::from_bytes(&Sofa::room(&[30.0, -30.0], 2000).to_bytes()).unwrap();
    let listening = json!({ "room": attached("front.sofa", &room.to_bytes()) });
    user.project.plugins[0].change_listener(|listener| listener["listening"] = listening);
    user.wait(warns);
    user.set(1, "Azimuth", 20);
    user.wait(|user| !warns(user));
}
