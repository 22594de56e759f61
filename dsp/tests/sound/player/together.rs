//! Groups of changes: heard whole or not at all, and refused with errors that a caller can match on.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use assert_no_alloc::{assert_no_alloc, violation_count};
use earfield_dsp::{
    Changes, Direction, Error, Listener, Orientation, Place, Player, Room, Scene, SceneError,
    Source, SourceKind, Speaker,
};
use earfield_measure::{Ears, noise};

use super::{LEN, at, by_hand, hear, player, point};

fn listener_at(position: [f32; 3]) -> Listener {
    let mut listener = Listener::default();
    listener.position = position;
    listener
}

/// Whether `player` plays its first channels from these `azimuths` at 1 m, and nothing else, once any
/// glide has ended.
fn plays_only(player: &mut Player, azimuths: &[Option<f32>]) -> bool {
    let inputs: Vec<_> = (1..=4).map(|seed| noise(seed, 3 * LEN)).collect();
    let places = azimuths.iter().map(|at| Some([at.unwrap_or(0.0), 0.0, 1.0, at.is_some().into()]));
    let expected = by_hand(&inputs[..azimuths.len()], &places.collect::<Vec<_>>(), 0.0);
    let end = 2 * LEN..3 * LEN;
    hear(player, &inputs, |_| {}).part(end.clone()).difference_db(&expected.part(end)) < -100.0
}

/// The first and the last channel have opposite inputs, and cancel while both have one place and gain.
/// A third source stays 2 m to the left of a listener who leaps about. So a block with only part of a
/// group sounds different from that third source standing still.
#[test]
fn groups_hammered_from_two_threads_are_never_heard_in_part() {
    const BLOCKS: usize = 2000;
    const CHANNELS: usize = 64;
    let (mut player, handle) = player(CHANNELS);
    let [first, companion, last] = [0, 1, CHANNELS - 1]
        .map(|channel| handle.add(point(channel, Place::Position([0.0, 2.0, 0.0]))).unwrap());
    let (groups, is_done) = (AtomicUsize::new(0), AtomicBool::new(false));
    let hammer = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        while !is_done.load(SeqCst) {
            let [x, y, z] = [(); 3].map(|()| f32::from(random.i8(..)));
            let (place, gain) = (at(360.0 * random.f32(), 0.5 + random.f32()), random.f32());
            let change = |source: &mut Source| (source.place, source.gain) = (place, gain);
            let group = |changes: &mut Changes| {
                changes.update(first, change)?;
                changes.set_listener(listener_at([x, y, z]))?;
                std::thread::yield_now();
                changes.move_to(companion, Place::Position([x, y + 2.0, z]))?;
                changes.update(last, change)
            };
            handle.together(group).unwrap();
            groups.fetch_add(1, SeqCst);
        }
    };
    let (voice, cancelled) = ([noise(1, 256 * BLOCKS)], noise(2, 256 * BLOCKS));
    let inverted: Vec<f32> = cancelled.iter().map(|sample| -sample).collect();
    let mut ears = Ears::silence(256 * BLOCKS);
    std::thread::scope(|scope| {
        for seed in [1, 2] {
            scope.spawn(move || hammer(seed));
        }
        let blocks = ears.left.chunks_mut(256).zip(ears.right.chunks_mut(256));
        for (number, (left, right)) in blocks.enumerate() {
            // At least one new group for each block, however busy the machine.
            let before = groups.load(SeqCst);
            while groups.load(SeqCst) == before {
                std::thread::yield_now();
            }
            let mut inputs: [&[f32]; CHANNELS] = [&[]; CHANNELS];
            [inputs[0], inputs[1], inputs[CHANNELS - 1]] =
                [&cancelled, &voice[0], &inverted].map(|input| &input[256 * number..]);
            assert_no_alloc(|| player.process(&inputs, left, right));
        }
        is_done.store(true, SeqCst);
    });
    let difference = ears.difference_db(&by_hand(&voice, &[Some([90.0, 0.0, 2.0, 1.0])], 0.0));
    println!("under {} groups, against a still source: {difference:.1} dB", groups.load(SeqCst));
    assert_eq!(violation_count(), 0);
    assert!(difference < -100.0);
}

#[test]
fn a_player_plays_the_old_scene_while_a_group_is_open_and_the_new_one_after() {
    let (mut player, handle) = player(4);
    let [moved, replaced, removed] =
        [0, 1, 2].map(|channel| handle.add(point(channel, at(20.0, 1.0))).unwrap());
    let group = |changes: &mut Changes| {
        changes.update(moved, |source| *source = point(3, at(-70.0, 1.0)))?;
        changes.remove(replaced)?;
        changes.add(point(1, at(130.0, 1.0)))?;
        changes.remove(removed)?;
        assert!(plays_only(&mut player, &[Some(20.0); 3]));
        Ok(())
    };
    handle.together(group).unwrap();
    assert!(plays_only(&mut player, &[None, Some(130.0), None, Some(-70.0)]));
}

#[test]
fn a_group_that_fails_or_panics_is_undone() {
    for panics in [false, true] {
        let (mut player, handle) = player(3);
        let kept = handle.add(point(0, at(50.0, 1.0))).unwrap();
        let mut added = None;
        let group = |changes: &mut Changes| {
            changes.move_to(kept, at(-90.0, 3.0))?;
            changes.remove(kept)?;
            added = Some(changes.add(Source::new(0, SourceKind::Pair(60.0), at(0.0, 1.0)))?);
            changes.set_room(Some(Room::default()))?;
            assert!(!panics, "a fault in the game");
            changes.move_to(kept, at(0.0, 1.0))
        };
        match catch_unwind(AssertUnwindSafe(|| handle.together(group))) {
            Ok(result) => assert!(!panics && matches!(result, Err(SceneError::StaleSource { .. }))),
            Err(_) => assert!(panics),
        }
        assert!(handle.remove(added.unwrap()).is_none());
        // Later changes must not bring any of the group with them.
        handle.add(point(1, at(-30.0, 1.0))).unwrap();
        handle.set_listener(Listener::default());
        handle.update(kept, |_| {}).unwrap();
        assert!(plays_only(&mut player, &[Some(50.0), Some(-30.0)]));
    }
}

#[test]
fn no_change_is_lost_however_many_groups_pass_between_two_blocks() {
    let (mut player, handle) = player(4);
    let ids = [0, 1, 2, 3].map(|channel| handle.add(point(channel, at(0.0, 1.0))).unwrap());
    let (mut random, mut azimuths) = (fastrand::Rng::with_seed(1), [Some(0.0); 4]);
    for groups in [1, 1, 1, 2, 3, 1, 7, 0, 1, 50, 1, 2] {
        for _ in 0..groups {
            let (channel, azimuth) = (random.usize(..4), 360.0 * random.f32());
            handle.together(|changes| changes.move_to(ids[channel], at(azimuth, 1.0))).unwrap();
            azimuths[channel] = Some(azimuth);
        }
        assert!(plays_only(&mut player, &azimuths));
    }
}

#[test]
fn a_change_through_the_handle_leaves_the_rest_of_a_whole_scene_alone() {
    let (mut player, handle) = player(2);
    handle.add(point(0, at(10.0, 1.0))).unwrap();
    handle.set_listener(listener_at([5.0, 0.0, 0.0]));
    assert!(plays_only(&mut player, &[Some(10.0)]));
    let mut scene = Scene::default();
    scene.sources.push(point(0, Place::Position([0.0, 1.0, 0.0])));
    player.set_scene(&scene);
    handle.add(point(1, at(-40.0, 1.0))).unwrap();
    assert!(plays_only(&mut player, &[Some(90.0), Some(-40.0)]));
}

#[test]
fn each_refusal_names_its_cause_and_the_rest_of_the_group_plays() {
    let (mut player, handle) = player(3);
    let [gone, kept] = [0, 1].map(|channel| handle.add(point(channel, at(0.0, 1.0))).unwrap());
    let pair = |channel, width| Source::new(channel, SourceKind::Pair(width), Place::default());
    let group = |changes: &mut Changes| {
        changes.remove(gone)?;
        for stale in [changes.move_to(gone, Place::default()), changes.remove(gone).map(drop)] {
            assert!(matches!(stale, Err(SceneError::StaleSource { id, .. }) if id == gone));
        }
        assert!(matches!(
            changes.add(pair(0, 0.0)),
            Err(SceneError::ChannelTaken { channel: 1, owner, .. }) if owner == kept
        ));
        assert!(matches!(
            changes.add(pair(2, 0.0)),
            Err(SceneError::ChannelsOutOfRange { needed: 4, available: 3, .. })
        ));
        for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            let (mut turned, mut resized) = (Listener::default(), Listener::default());
            (turned.orientation, resized.head_size) = (Orientation::new(bad, 0.0, 0.0), bad);
            let speaker = SourceKind::Speaker(Speaker::new(0, Direction::new(0.0, bad)));
            for (result, name) in [
                (changes.move_to(kept, at(bad, 1.0)), "Source::place"),
                (changes.move_to(kept, at(0.0, bad)), "Source::place"),
                (changes.move_to(kept, Place::Position([0.0, 0.0, bad])), "Source::place"),
                (changes.update(kept, |source| source.gain = bad), "Source::gain"),
                (changes.update(kept, |source| source.room_send = bad), "Source::room_send"),
                (changes.update(kept, |source| *source = pair(1, bad)), "Source::kind"),
                (changes.add(Source::new(0, speaker, Place::default())).map(drop), "Source::kind"),
                (changes.set_listener(listener_at([bad, 0.0, 0.0])), "Listener::position"),
                (changes.set_listener(turned), "Listener::orientation"),
                (changes.set_listener(resized), "Listener::head_size"),
                (changes.set_room(Some(Room::new(0.0, bad, 1.0))), "Scene::room"),
            ] {
                assert!(
                    matches!(result, Err(SceneError::NotFinite { field, .. }) if field == name)
                );
            }
        }
        changes.move_to(kept, at(50.0, 1.0))
    };
    handle.together(group).unwrap();
    assert!(plays_only(&mut player, &[None, Some(50.0)]));
}

#[test]
fn single_calls_fail_with_unsupported_and_ignore_values_that_are_not_finite_as_released() {
    let (mut player, handle) = player(2);
    let [kept, gone] = [0, 1].map(|channel| handle.add(point(channel, at(50.0, 1.0))).unwrap());
    handle.remove(gone);
    for refused in [
        handle.move_to(gone, Place::default()),
        handle.add(point(0, Place::default())).map(drop),
        handle.add(point(2, Place::default())).map(drop),
    ] {
        assert!(matches!(refused, Err(Error::Unsupported(_))));
    }
    assert!(plays_only(&mut player, &[Some(50.0)]));
    handle.move_to(kept, at(f32::NAN, f32::INFINITY)).unwrap();
    assert!(plays_only(&mut player, &[Some(50.0)]));
}
