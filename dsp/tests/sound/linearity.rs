//! Players with a source each, against one player that has them all.

use earfield_dsp::{Direction, Orientation, Place, Player, Room, Scene, Source, SourceKind};
use earfield_measure::{Ears, noise};

use crate::rig::{RATE, Variant, kemar_at};

const SOURCES: usize = 8;
const LEN: usize = 100_000;
const BURST: usize = 6000;

/// Two bursts, between which a player with a small room comes to rest.
fn input(source: usize) -> Vec<f32> {
    let mut input = vec![0.0; LEN];
    for start in [3001 * source, 55_000 + 4999 * (SOURCES - 1 - source)] {
        input[start..][..BURST].copy_from_slice(&noise(start as u64, BURST));
    }
    input
}

fn place(source: usize, seconds: f32) -> Place {
    let number = source as f32;
    let direction = Direction::new(45.0 * number + 20.0 * seconds * number, 10.0 * number - 30.0);
    Place::Angles(direction, 0.5 + 0.5 * number)
}

/// What a player with `sources` plays, and whether it was at rest between their bursts. `change` is
/// told the time in seconds before each block.
fn hear(sources: &[usize], block: usize, change: fn(&mut Scene, f32)) -> (Ears, bool) {
    let settings = Variant::convolution().settings(sources.len(), block);
    let (mut player, _) = Player::new(&kemar_at(RATE, None), &settings).unwrap();
    let inputs: Vec<_> = sources.iter().map(|&source| input(source)).collect();
    let (mut ears, mut scene, mut has_rested) = (Ears::silence(LEN), Scene::default(), false);
    scene.room = Some(Room::new(0.0, 7.0, 0.2));
    for start in (0..LEN).step_by(block) {
        let (range, seconds) = (start..LEN.min(start + block), start as f32 / RATE as f32);
        let point =
            |(channel, &source)| Source::new(channel, SourceKind::Point, place(source, seconds));
        scene.sources = sources.iter().enumerate().map(point).collect();
        change(&mut scene, seconds);
        player.set_scene(&scene);
        let inputs: Vec<&[f32]> = inputs.iter().map(|input| &input[range.clone()]).collect();
        player.process(&inputs, &mut ears.left[range.clone()], &mut ears.right[range]);
        has_rested |= (30_000..55_000).contains(&start) && player.renderer().is_at_rest();
    }
    (ears, has_rested)
}

fn assert_they_add_up(change: fn(&mut Scene, f32)) {
    let all: Vec<usize> = (0..SOURCES).collect();
    for block in [37, 256, 1024] {
        let mut sum = Ears::silence(LEN);
        for source in 0..SOURCES {
            let (ears, has_rested) = hear(&[source], block, change);
            assert!(has_rested, "{source}");
            for (sum, ear) in [&mut sum.left, &mut sum.right].into_iter().zip(ears.both()) {
                sum.iter_mut().zip(ear).for_each(|(sum, sample)| *sum += sample);
            }
        }
        let difference = sum.difference_db(&hear(&all, block, change).0);
        println!("eight players against one, block {block}: {difference:.1} dB");
        assert!(difference < -100.0, "{block}");
    }
}

#[test]
fn players_that_start_and_rest_at_different_times_add_up_to_one() {
    assert_they_add_up(|_, _| {});
}

#[test]
fn they_add_up_while_the_head_turns() {
    assert_they_add_up(|scene, seconds| {
        scene.listener.orientation = Orientation::new(200.0 * seconds, 20.0 * seconds, 10.0);
    });
}

#[test]
fn they_add_up_with_a_slow_tracker_and_with_a_head_that_jumps() {
    assert_they_add_up(|scene, seconds| {
        let yaw = 4.0 * (30.0 * seconds).floor();
        scene.listener.orientation = Orientation::new(yaw, 0.0, 0.0);
    });
    assert_they_add_up(|scene, seconds| {
        let yaw = 130.0 * (11.0 * seconds).floor();
        scene.listener.orientation = Orientation::new(yaw, 30.0, 0.0);
    });
}

#[test]
fn they_add_up_while_the_room_comes_and_changes() {
    assert_they_add_up(|scene, seconds| {
        let swing = (5.0 * seconds).sin();
        scene.room =
            (seconds > 0.1).then(|| Room::new(3.0 * swing, 8.0 + 4.0 * swing, 0.23 + 0.03 * swing));
    });
}
