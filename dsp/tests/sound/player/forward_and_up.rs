//! A listener who is turned by a game's two vectors.

use earfield_dsp::{Listener, Orientation, Place};
use earfield_measure::{Ears, noise};

use super::{LEN, hear, player, point};

/// Three sources on no common plane, so that every turn of the head is heard.
const PLACES: [[f32; 3]; 3] = [[2.0, 0.3, 0.1], [-0.4, 1.5, 0.6], [0.5, -0.7, 1.8]];

fn heard(orientation: Orientation, places: [[f32; 3]; 3]) -> Ears {
    let (mut player, handle) = player(3);
    let mut listener = Listener::default();
    listener.orientation = orientation;
    handle.set_listener(listener);
    for (channel, place) in places.into_iter().enumerate() {
        handle.add(point(channel, Place::Position(place))).unwrap();
    }
    hear(&mut player, &[1, 2, 3].map(|seed| noise(seed, LEN)), |_| {})
}

fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

#[test]
fn a_turned_listener_hears_sources_at_their_places_on_the_axes_of_the_head() {
    for (forward, up) in [
        ([0.0, 1.0, 0.0], [0.0, 0.0, 1.0]),
        ([-3.0, 0.0, 0.0], [0.0, 0.0, -0.01]),
        ([0.0, 0.0, 1.0], [0.6, 0.8, 0.0]),
        ([0.0, 0.0, -1.0], [1.0, 0.0, 0.0]),
        ([1.0, -2.0, 1.5], [0.0, 0.0, 1.0]),
        ([-0.3, 0.5, -0.2], [4.0, 1.0, 2.0]),
    ] {
        let left = cross(up, forward);
        let axes = [forward, left, cross(forward, left)];
        let on_axes =
            PLACES.map(|place| axes.map(|axis| dot(place, axis) / dot(axis, axis).sqrt()));
        let turned = heard(Orientation::from_forward_and_up(forward, up), PLACES);
        let difference = turned.difference_db(&heard(Orientation::default(), on_axes));
        println!("forward {forward:?}, up {up:?}: {difference:.1} dB");
        assert!(difference < -90.0);
    }
}

#[test]
fn vectors_that_describe_no_turn_leave_the_head_as_it_was() {
    let (ahead, unturned) = ([1.0, 2.0, 3.0], heard(Orientation::default(), PLACES));
    for other in [[0.0; 3], ahead, [-2.0, -4.0, -6.0], [f32::NAN; 3], [f32::INFINITY, 0.0, 0.0]] {
        for (forward, up) in [(ahead, other), (other, ahead)] {
            let orientation = Orientation::from_forward_and_up(forward, up);
            assert!(!orientation.is_finite());
            assert!(heard(orientation, PLACES).difference_db(&unturned) < -100.0);
        }
    }
}
