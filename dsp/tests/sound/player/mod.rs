//! Scenes through a player, against a renderer that is set by hand.

mod forward_and_up;
mod together;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use assert_no_alloc::{assert_no_alloc, violation_count};
use earfield_dsp::{
    Direction, EngineKind, Form, Head, Hrtf, Layout, Listener, Orientation, Place, Player,
    PlayerHandle, Room, Scene, Settings, Source, SourceKind,
};
use earfield_measure::{Ears, db, impulse, motion_noise_db, noise, sine};

use crate::rig::{RATE, Variant, kemar_at, play};

const LEN: usize = 4096;

fn player(channels: usize) -> (Player, PlayerHandle) {
    let mut settings = Settings::new(channels, 256);
    settings.engine = EngineKind::Convolution;
    Player::new(&kemar_at(RATE, Some(Form::Parallel)), &settings).unwrap()
}

fn at(azimuth: f32, metres: f32) -> Place {
    Place::Angles(Direction::new(azimuth, 0.0), metres)
}

fn point(channel: usize, place: Place) -> Source {
    Source::new(channel, SourceKind::Point, place)
}

/// Before each block of 256, `control` is told at which sample it starts.
fn hear(player: &mut Player, inputs: &[Vec<f32>], mut control: impl FnMut(usize)) -> Ears {
    let mut ears = Ears::silence(inputs[0].len());
    for (number, (left, right)) in
        ears.left.chunks_mut(256).zip(ears.right.chunks_mut(256)).enumerate()
    {
        control(256 * number);
        let inputs: Vec<&[f32]> = inputs.iter().map(|input| &input[256 * number..]).collect();
        player.process(&inputs, left, right);
    }
    ears
}

/// `inputs` from the given azimuths, elevations and distances, with the given gains. The LFE has none.
fn by_hand(inputs: &[Vec<f32>], sources: &[Option<[f32; 4]>], yaw: f32) -> Ears {
    let mut renderer = Variant::convolution().kemar(sources.len(), 256);
    renderer.set_orientation(Orientation::new(yaw, 0.0, 0.0));
    for (source, place) in sources.iter().enumerate() {
        let [azimuth, elevation, metres, gain] = place.unwrap_or([0.0, 0.0, 1.0, 1.0]);
        renderer.set_direction(source, Direction::new(azimuth, elevation));
        renderer.set_distance(source, metres);
        renderer.set_gain(source, gain);
        renderer.set_lfe(source, place.is_none());
    }
    play(&mut renderer, inputs, 256, |_, _| {})
}

#[test]
fn points_pairs_and_beds_stand_where_the_scene_says_by_either_way_of_filling_it() {
    let mut scene = Scene::default();
    (scene.listener.position, scene.listener.orientation) =
        ([1.0, 2.0, 3.0], Orientation::new(25.0, 0.0, 0.0));
    scene.sources = vec![
        point(0, Place::Position([1.0, 5.0, 7.0])),
        Source::new(2, SourceKind::Pair(40.0), at(170.0, 0.5)),
        Source::new(4, SourceKind::Bed(Layout::named("5.1").unwrap()), at(10.0, 2.0)),
    ];
    scene.sources[0].gain = 3.0;
    assert_eq!(scene.channels(), 10);
    let speaker = |azimuth: f32| Some([azimuth + 10.0, 0.0, 2.0, 1.0]);
    let places = [
        Some([90.0, 53.130_1, 5.0, 3.0]),
        Some([0.0, 0.0, 1.0, 0.0]),
        Some([-170.0, 0.0, 0.5, 0.5]),
        Some([150.0, 0.0, 0.5, 0.5]),
        speaker(30.0),
        speaker(-30.0),
        speaker(0.0),
        None,
        speaker(110.0),
        speaker(-110.0),
    ];
    let inputs: Vec<_> = (0..10).map(|seed| noise(seed, LEN)).collect();
    let expected = by_hand(&inputs, &places, 25.0);

    let (mut whole, _) = player(10);
    whole.set_scene(&scene);
    let (mut one_by_one, handle) = player(10);
    handle.set_listener(scene.listener);
    scene.sources.into_iter().for_each(|source| _ = handle.add(source).unwrap());
    for player in [&mut whole, &mut one_by_one] {
        assert!(hear(player, &inputs, |_| {}).difference_db(&expected) < -100.0);
    }

    let mut frames = vec![9.0; 2 * LEN];
    whole.reset();
    whole.process_interleaved(&inputs, &mut frames);
    let [left, right] = [0, 1].map(|ear| frames.iter().skip(ear).step_by(2).copied().collect());
    assert!(Ears { left, right }.difference_db(&expected) < -100.0);
}

#[test]
fn the_room_send_scales_the_room_and_leaves_the_direct_sound() {
    let heard = |room: Option<Room>, send| {
        let (mut player, handle) = player(1);
        let id = handle.add(point(0, at(40.0, 2.0))).unwrap();
        handle.update(id, |source| source.room_send = send).unwrap();
        handle.set_room(room);
        hear(&mut player, &[impulse(4 * LEN)], |_| {})
    };
    let room = |level_db| Some(Room::new(level_db, 7.0, 0.4));
    assert!(heard(room(0.0), 0.0).difference_db(&heard(None, 1.0)) < -100.0);
    assert!(heard(room(0.0), 0.1).difference_db(&heard(room(-20.0), 1.0)) < -100.0);
    assert!(heard(room(0.0), 1.0).difference_db(&heard(None, 1.0)) > 0.0);
}

#[test]
fn a_teleport_is_never_heard_from_the_places_between_and_does_not_click() {
    let travel = |is_teleport: bool, room| {
        let (mut player, handle) = player(1);
        let id = handle.add(point(0, at(10.0, 1.0))).unwrap();
        handle.set_room(room);
        let go = if is_teleport { PlayerHandle::teleport } else { PlayerHandle::move_to };
        hear(&mut player, &[faded_in(440.0, 4 * LEN)], |sample| {
            if sample == 2 * LEN {
                go(&handle, id, at(170.0, 1.0)).unwrap();
            }
        })
    };
    // In between is the left side, where the ears differ most.
    let widest = |ears: Ears| {
        let parts = (2 * LEN..3 * LEN).step_by(100).map(|start| ears.part(start..start + 200));
        parts.filter(|part| part.energy() > 5.0).map(|part| part.ild_db()).fold(0.0, f64::max)
    };
    assert!(widest(travel(true, None)) < 2.0 && widest(travel(false, None)) > 3.5);
    let there = by_hand(&[faded_in(440.0, 4 * LEN)], &[Some([170.0, 0.0, 1.0, 1.0])], 0.0);
    let after = 2 * LEN + (0.06 * RATE) as usize..4 * LEN;
    assert!(travel(true, None).part(after.clone()).difference_db(&there.part(after)) < -100.0);
    for room in [None, Some(Room::default())] {
        assert!(travel(true, room).part(LEN..4 * LEN).click_db(RATE) < -64.0);
    }
}

#[test]
fn a_sound_that_starts_with_its_source_keeps_its_attack_and_a_removed_source_is_silent() {
    let (mut player, handle) = player(1);
    for azimuth in [70.0, -120.0] {
        hear(&mut player, &[vec![0.0; LEN]], |_| {});
        let id = handle.add(point(0, at(azimuth, 1.0))).unwrap();
        let expected = by_hand(&[impulse(LEN)], &[Some([azimuth, 0.0, 1.0, 1.0])], 0.0);
        assert!(hear(&mut player, &[impulse(LEN)], |_| {}).difference_db(&expected) < -100.0);
        assert_eq!(handle.remove(id).unwrap().place, at(azimuth, 1.0));
        assert_eq!(hear(&mut player, &[noise(1, LEN)], |_| {}).part(LEN / 2..LEN).peak(), 0.0);
    }
}

#[test]
fn what_cannot_be_played_is_refused_and_changes_nothing() {
    let (mut player, handle) = player(3);
    let (kept, gone) =
        (handle.add(point(1, at(50.0, 1.0))).unwrap(), handle.add(point(0, at(0.0, 1.0))).unwrap());
    handle.remove(gone);
    let pair = |channel| Source::new(channel, SourceKind::Pair(0.0), Place::default());
    let refusals = [
        (handle.add(pair(0)).map(drop), "input channel 1 belongs to another source"),
        (handle.add(pair(2)).map(drop), "needs 4 input channels"),
        (handle.update(kept, |source| source.channel = usize::MAX), "the player has 3"),
        (handle.move_to(gone, Place::default()), "has been removed"),
        (handle.set_head(&kemar_at(48_000.0, None)), "at 44100 Hz, not 3 at 48000 Hz"),
        (
            handle
                .rebuild(&kemar_at(RATE, None), &Variant::parametric(Form::Chain).settings(3, 256)),
            "needs a head with a model",
        ),
    ];
    for (result, cause) in refusals {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(handle.remove(gone).is_none());
    let expected = by_hand(&[noise(1, LEN)], &[Some([50.0, 0.0, 1.0, 1.0])], 0.0);
    assert!(hear(&mut player, &vec![noise(1, LEN); 3], |_| {}).difference_db(&expected) < -100.0);
}

#[test]
fn a_new_head_or_engine_comes_to_play_without_a_dip() {
    let (mut player, handle) = player(1);
    handle.add(point(0, at(60.0, 1.0))).unwrap();
    let tone = [sine(441.0, RATE, 4 * LEN)];
    let ears = hear(&mut player, &tone, |sample| {
        if sample == LEN {
            handle.set_engine(EngineKind::Parametric).unwrap();
        }
    });
    let level = |period: usize| db(ears.part(100 * period..100 * (period + 1)).energy());
    assert!((10..160).all(|period| (level(period) - level(10)).abs() < 1.0));
    assert_eq!(
        [player.renderer().engine(), handle.renderer_info().engine],
        [EngineKind::Parametric; 2]
    );

    let other = Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap();
    handle.rebuild(&other, &Variant::convolution().settings(1, 256)).unwrap();
    let mut renderer = Variant::convolution().renderer(&other, 1, 256);
    renderer.set_direction(0, Direction::new(60.0, 0.0));
    let (input, end) = ([noise(1, 2 * LEN)], LEN..2 * LEN);
    let expected = play(&mut renderer, &input, 256, |_, _| {}).part(end.clone());
    assert!(hear(&mut player, &input, |_| {}).part(end).difference_db(&expected) < -100.0);
}

#[test]
fn a_listener_who_walks_at_sixty_frames_a_second_hears_smooth_motion() {
    let (mut player, handle) = player(1);
    handle.add(point(0, Place::Position([3.5, 1.2, 0.0]))).unwrap();
    let ears = hear(&mut player, &[sine(1000.0, RATE, 200_000)], |sample| {
        let mut listener = Listener::default();
        listener.position[0] = 1.5 * (60 * sample / RATE as usize) as f32 / 60.0;
        handle.set_listener(listener);
    });
    let [far, beside] = [0.2, 2.33]
        .map(|seconds| ears.part((seconds * RATE) as usize..(seconds * RATE) as usize + 441));
    assert!(db(beside.energy() / far.energy()) > 7.0 && beside.itd_us(RATE).abs() > 200.0);
    assert!(motion_noise_db(&ears.left, 1000.0, RATE) < -65.0);
}

/// A tone that leaves no click for a room to go on ringing with.
fn faded_in(hz: f64, len: usize) -> Vec<f32> {
    let fade = |index: usize| {
        (index.min(1024) as f32 * std::f32::consts::FRAC_PI_2 / 1024.0).sin().powi(2)
    };
    sine(hz, RATE, len).iter().enumerate().map(|(index, sample)| sample * fade(index)).collect()
}

#[test]
fn a_source_that_joins_in_mid_sound_fades_in_though_the_head_changes_in_that_block() {
    for is_muted in [false, true] {
        let (mut player, handle) = player(1);
        let mut muted = point(0, at(10.0, 1.0));
        muted.gain = 0.0;
        let id = is_muted.then(|| handle.add(muted).unwrap());
        let ears = hear(&mut player, &[sine(440.0, RATE, 3 * LEN)], |sample| {
            if sample == LEN {
                match id {
                    Some(id) => handle.update(id, |source| source.gain = 1.0).unwrap(),
                    None => _ = handle.add(point(0, at(10.0, 1.0))).unwrap(),
                }
                handle.set_head(&kemar_at(RATE, None)).unwrap();
            }
        });
        assert!(ears.click_db(RATE) < -64.0, "muted: {is_muted}");
    }
}

#[test]
fn hammered_from_two_threads_a_player_neither_allocates_nor_clicks() {
    const BLOCKS: usize = 2000;
    let (mut player, handle) = player(6);
    let model = earfield_dsp::Model::built_in("listen-1040", Form::Parallel).unwrap();
    let other = Head::new(&Hrtf::built_in("listen-1040").unwrap(), RATE).unwrap();
    let heads = [kemar_at(RATE, Some(Form::Parallel)), other.with_model(&model).unwrap()];
    let (changes, is_done) = (AtomicUsize::new(0), AtomicBool::new(false));
    let hammer = |first: usize| {
        let (mut random, mut ids) = (fastrand::Rng::with_seed(first as u64), Vec::new());
        while !is_done.load(SeqCst) {
            let direction = Direction::new(360.0 * random.f32(), 120.0 * random.f32() - 40.0);
            let place = Place::Angles(direction, (4.0 * random.f32() - 1.0).exp2());
            let kind = if random.bool() { SourceKind::Point } else { SourceKind::Pair(90.0) };
            match (random.u32(..100), random.choice(ids.iter().copied())) {
                (0..20, _) => {
                    ids.extend(handle.add(Source::new(first + random.usize(..2), kind, place)))
                }
                (20..25, Some(id)) => _ = (handle.remove(id), ids.retain(|known| *known != id)),
                (25..30, Some(id)) => handle.teleport(id, place).unwrap(),
                (30..75, Some(id)) => handle.move_to(id, place).unwrap(),
                (75..85, Some(id)) => handle
                    .update(id, |source| {
                        (source.gain, source.room_send) = (random.f32(), random.f32())
                    })
                    .unwrap(),
                (85..90, _) => handle.set_room(
                    random.bool().then(|| Room::new(-10.0, 5.0 + 10.0 * random.f32(), 0.3)),
                ),
                (90..96, _) => {
                    let mut listener = Listener::default();
                    listener.orientation =
                        Orientation::new(direction.azimuth(), direction.elevation(), 0.0);
                    handle.set_listener(listener);
                }
                (96..98, _) => handle.set_head(&heads[random.usize(..2)]).unwrap(),
                (98.., _) => handle
                    .set_engine(
                        [EngineKind::Convolution, EngineKind::Parametric][random.usize(..2)],
                    )
                    .unwrap(),
                _ => {}
            }
            changes.fetch_add(1, SeqCst);
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
    };
    let (tone, mut ears) = (faded_in(440.0, 256 * BLOCKS), Ears::silence(256 * BLOCKS));
    std::thread::scope(|scope| {
        for first in [0, 3] {
            scope.spawn(move || hammer(first));
        }
        for (number, (left, right)) in
            ears.left.chunks_mut(256).zip(ears.right.chunks_mut(256)).enumerate()
        {
            // At least one change a block, however busy the machine.
            while changes.load(SeqCst) < number {
                std::thread::yield_now();
            }
            assert_no_alloc(|| player.process(&[&tone[256 * number..]; 6], left, right));
        }
        is_done.store(true, SeqCst);
    });
    let click = ears.click_db(RATE);
    println!("the worst click under {} changes: {click:.1} dB", changes.load(SeqCst));
    assert_eq!(violation_count(), 0);
    assert!(click < -64.0 && ears.energy() > 1e4);
}
