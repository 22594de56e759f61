//! What reaches a whole scene from an audio thread: Solo, and a Monitor's parameters.

use std::sync::mpsc::channel;
use std::time::Duration;

use super::*;
use crate::playing::{Stream, Transport};
use crate::scene::Kind;
use crate::sync::locked;

#[test]
fn the_count_of_solos_stays_right_while_a_track_is_automated_and_moved_at_once() {
    let studio = Studio::new(Host::Silent);
    let tracks = studio.song(3, 7.0);
    studio.registry.move_apart(&tracks[1].track);
    let (scenes, moved) = ([0, 1].map(|index| tracks[index].track.scene()), &tracks[2].track);
    let solo = &moved.source[SourceControl::Solo];
    std::thread::scope(|scope| {
        let mover = scope.spawn(|| {
            (0..200).for_each(|turn| {
                studio.registry.move_to(std::slice::from_ref(moved), &scenes[turn % 2])
            });
        });
        while !mover.is_finished() {
            [0.0, 1.0].into_iter().for_each(|value| _ = solo.automate(value));
        }
    });
    solo.automate(1.0);
    assert_eq!(scenes.each_ref().map(|scene| scene.has_solo()), [false, true]);
    studio.registry.move_to(std::slice::from_ref(moved), &scenes[0]);
    assert_eq!(scenes.each_ref().map(|scene| scene.has_solo()), [true, false]);
    solo.automate(0.0);
    assert!(!scenes[0].has_solo());
}

#[test]
fn automation_and_processing_go_on_while_other_threads_hold_the_scenes_locks() {
    let registry = Arc::<Registry>::default();
    let members = [Kind::Track, Kind::Monitor].map(|kind| TrackInstance::of_kind(&registry, kind));
    let stream =
        Stream { channels: 2, sample_rate: 48_000.0, longest_block: 256, is_offline: false };
    let mut processors = members.each_ref().map(|member| member.activate(stream));
    let (scene, tracks) = (members[0].track.scene(), members.each_ref().map(|it| it.track.clone()));
    let (done, has_played) = channel();
    let play = move || {
        for value in [1.0, 0.0, 0.75] {
            let parameters = tracks.iter().flat_map(|track| track.host.parameters.all());
            parameters
                .filter(|it| it.row.id != "remote_control")
                .for_each(|it| _ = it.automate(value));
            for processor in &mut processors {
                processor.process(
                    &[&[0.5; 256], &[]],
                    [&mut [0.0; 256], &mut [0.0; 256]],
                    Transport::default(),
                );
            }
        }
        done.send(processors)
    };
    let played = registry.change(|_| {
        let (_record, _tracking) = (locked(&scene.record), locked(&scene.listener.tracking));
        let mut played = None;
        scene.listener.head.replace_sound(|sound| {
            std::thread::spawn(play);
            played = has_played.recv_timeout(Duration::from_secs(120)).ok();
            sound.clone()
        });
        played
    });
    assert!(played.is_some() && scene.has_solo());
    assert_eq!(scene.listener.params[Control::Yaw].value(), 90.0);
}

#[test]
fn a_monitors_modulation_is_heard_but_is_not_saved_and_ends_when_the_monitor_moves_on() {
    let studio = Studio::new(Host::Silent);
    let (tracks, monitor) =
        (studio.song(2, 21.0), TrackInstance::of_kind(&studio.registry, Kind::Monitor));
    let yaw = |index: usize| tracks[index].track.scene().listener.params[Control::Yaw].clone();
    studio.registry.move_apart(&tracks[1].track);
    set_room(&tracks[1], 12.0);
    monitor.track.params[Control::Yaw].modulate(0.25);
    assert_eq!([yaw(0).value(), yaw(0).own_value(), yaw(1).value()], [90.0, 0.0, 0.0]);

    studio.registry.move_to(std::slice::from_ref(&monitor.track), &tracks[1].track.scene());
    assert_eq!([yaw(0).value(), yaw(1).value()], [0.0, 90.0]);
    assert_eq!([room(&tracks[..1]), room(&tracks[1..])], [Some(21.0), Some(12.0)]);
    assert_eq!(monitor.track.params[Control::RoomSize].value(), 12.0);
}
