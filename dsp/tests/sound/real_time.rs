//! What an audio thread needs of a renderer, whatever it is fed.

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use earfield_dsp::{Direction, Orientation, Place, Room, SourceKind};
use earfield_measure::{Ears, noise};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::rig::{RATE, Variant, kemar_at, play, scene_of};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

#[test]
fn the_allocation_guard_notices_an_allocation() {
    assert_no_alloc(|| drop(std::hint::black_box(Box::new(1))));
    assert_eq!(violation_count(), 2);
}

#[test]
fn processing_never_allocates_or_frees() {
    let inputs: Vec<_> = (0..5).map(|seed| noise(seed, 5000)).collect();
    let mut ears = Ears::silence(5000);
    for variant in Variant::all() {
        let mut renderer = variant.kemar(5, 256);
        assert_no_alloc(|| {
            for (round, len) in [256, 1, 0, 5000, 37, 256, 5000, 256].into_iter().enumerate() {
                renderer.set_direction(round % 5, Direction::new(round as f32 * 100.0, 40.0));
                renderer.set_gain(round % 3, round as f32 % 2.0);
                renderer.set_head_size(0.7 + round as f32 / 10.0);
                renderer.set_distance(round % 4, [0.2, 30.0, 1.0][round % 3]);
                renderer.set_lfe(4, round > 3);
                renderer.set_orientation(Orientation::new(round as f32, 5.0, 0.0));
                renderer.set_room((round % 7 > 0).then(|| Room::new(0.0, 5.0 * round as f32, 0.2)));
                renderer.set_diffuse_field_eq(round % 2 == 0);
                renderer.process(
                    &inputs[round % 6..],
                    &mut ears.left[..len],
                    &mut ears.right[..len],
                );
            }
            renderer.reset();
        });
        assert_eq!(violation_count(), 0, "{variant:?}");
        assert!(ears.energy() > 0.0);
    }
}

#[test]
fn a_wild_slow_sender_neither_allocates_nor_leaves_bounds() {
    let (input, mut ears) = ([noise(1, 700)], Ears::silence(700));
    for variant in Variant::engines().filter(|variant| !variant.is_gpu()) {
        let (mut renderer, mut random) = (variant.kemar(1, 256), fastrand::Rng::with_seed(1));
        renderer.set_room(Some(Room::default()));
        let mut walks = [0.0_f32; 6];
        assert_no_alloc(|| {
            for _ in 0..10_000 {
                for walk in walks.iter_mut() {
                    if random.u8(..6) == 0 {
                        *walk = (*walk + 2.0 * random.f32() - 1.0).clamp(-5.0, 5.0);
                    }
                }
                let [azimuth, elevation, yaw, pitch, roll, _] = walks.map(|walk| 36.0 * walk);
                renderer.set_direction(0, Direction::new(azimuth, elevation));
                renderer.set_orientation(Orientation::new(yaw, pitch, roll));
                renderer.set_distance(0, (1.5 + walks[5]).exp2());
                let len = random.usize(..700) >> random.u8(..6);
                renderer.process(&input, &mut ears.left[..len], &mut ears.right[..len]);
                assert!(ears.peak() < 8.0);
            }
        });
        assert_eq!(violation_count(), 0, "{variant:?}");
    }
}

#[test]
fn a_pairs_wild_controls_and_garbage_input_neither_allocate_nor_leave_a_trace() {
    let (mut inputs, mut ears) = ([noise(1, 700), noise(1, 700)], Ears::silence(700));
    (inputs[0][5], inputs[1][77], inputs[1][300]) = (f32::NAN, f32::INFINITY, f32::MAX);
    for (variant, rate) in
        Variant::engines().filter(|variant| !variant.is_gpu()).zip([RATE, 8000.0])
    {
        let mut player = variant.player(&kemar_at(rate, variant.form), 4, 256);
        let (mut scene, mut random) =
            (scene_of(SourceKind::Pair(60.0), 0.0, 1.0), fastrand::Rng::with_seed(1));
        assert_no_alloc(|| {
            for _ in 0..3000 {
                let value = match random.u8(..12) {
                    0 => f32::NAN,
                    1 => 1e30,
                    2 => 0.0,
                    _ => 1.4 * random.f32() - 0.2,
                };
                let (source, room) = (&mut scene.sources[0], scene.room.get_or_insert_default());
                match random.u8(..24) {
                    0 => source.centre = value,
                    1 => source.tone = value,
                    2 => source.direct_bass_hz = (value != 0.0).then_some(300.0 * value),
                    3 => source.roll_off_db = 12.0 * value,
                    4 => source.kind = SourceKind::Pair(360.0 * value),
                    5 => {
                        source.place =
                            Place::Angles(Direction::new(500.0 * value, 0.0), 3.0 * random.f32())
                    }
                    6 => source.channel = random.usize(..4),
                    7 => (room.damping, room.pre_delay_ms) = (value, 200.0 * value),
                    8 => source.doppler = value,
                    _ => {}
                }
                player.set_scene(&scene);
                let len = random.usize(..700) >> random.u8(..4);
                let inputs = [&inputs[0], &inputs[1], &inputs[0], &inputs[1]];
                player.process(&inputs, &mut ears.left[..len], &mut ears.right[..len]);
                assert!(ears.peak() < 16.0);
            }
            let blocks = (player.renderer().tail_samples() + rate as usize / 4) / 700;
            (0..blocks).for_each(|_| player.process(&[[]; 0], &mut ears.left, &mut ears.right));
        });
        assert!(violation_count() == 0 && player.renderer().is_at_rest() && ears.peak() == 0.0);
    }
}

#[test]
fn samples_that_are_not_finite_count_as_silence() {
    let (mut dirty, mut clean) = (noise(1, 2048), noise(1, 2048));
    for (index, bad) in
        [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX].into_iter().enumerate()
    {
        (dirty[300 + 67 * index], clean[300 + 67 * index]) = (bad, 0.0);
    }
    for variant in Variant::all() {
        let render = |input: &Vec<f32>| {
            play(&mut variant.kemar(1, 256), std::slice::from_ref(input), 250, |_, _| {})
        };
        assert_eq!(render(&dirty), render(&clean), "{variant:?}");
    }
}

#[test]
fn settings_that_are_not_finite_leave_no_trace() {
    for variant in Variant::all() {
        let render = |bad: Option<f32>| {
            play(&mut variant.kemar(1, 256), &[noise(1, 2048)], 256, |renderer, end| {
                let or_bad = |good| bad.filter(|_| end == 1024).unwrap_or(good);
                renderer.set_direction(0, Direction::new(or_bad(20.0), 10.0));
                renderer.set_direction(0, Direction::new(20.0, or_bad(10.0)));
                renderer.set_gain(0, or_bad(0.5));
                renderer.set_distance(0, or_bad(3.0));
                renderer.set_orientation(Orientation::new(0.0, or_bad(10.0), 0.0));
                renderer.set_room(Some(Room::new(-6.0, or_bad(5.0), 0.5)));
                renderer.set_head_size(or_bad(1.1));
            })
        };
        for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            assert_eq!(render(Some(bad)), render(None), "{variant:?}");
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_path_in_any_blocks_stays_bounded(
        moves in prop::collection::vec((prop_oneof![-400.0_f32..400.0, prop::num::f32::ANY], -100.0_f32..100.0, 0.0_f32..2.0, 0_usize..700), 1..40),
        prepared_for in 0_usize..2000,
    ) {
        let input = [noise(1, 700)];
        for variant in Variant::engines().filter(|variant| !variant.is_gpu()) {
            let mut renderer = variant.kemar(1, prepared_for);
            for &(azimuth, elevation, head_size, len) in &moves {
                let mut ears = Ears::silence(len);
                renderer.set_direction(0, Direction::new(azimuth, elevation));
                renderer.set_head_size(head_size);
                renderer.process(&input, &mut ears.left, &mut ears.right);
                prop_assert!(ears.peak() < 4.0, "{variant:?}: {}", ears.peak());
            }
        }
    }
}
