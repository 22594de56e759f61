//! What every engine must do, on every instruction set.

use earfield_dsp::{Direction, Form, Orientation, Renderer, Room};
use earfield_measure::{
    Ears, db, gain_at, is_emulated, mean, motion_noise_db, noise, pink_gain, sine, sphere,
};

use crate::rig::{RATE, Variant, guard_db, kemar_at, play, play_blocks, response};

fn spread(renderer: &mut Renderer, sources: usize) {
    for (source, (azimuth, elevation)) in sphere(sources).enumerate() {
        renderer.set_direction(source, Direction::new(azimuth, elevation));
    }
}

#[test]
fn a_source_on_the_left_reaches_the_left_ear_first_and_louder() {
    for variant in Variant::all() {
        let ears = response(&mut variant.kemar(1, 256), 90.0, 0.0);
        assert!((650.0..750.0).contains(&ears.itd_us(RATE)), "{variant:?}");
        assert!(ears.ild_db() > 10.0, "{variant:?}");
    }
}

#[test]
fn an_impulse_is_heard_within_half_a_millisecond_at_any_block_length() {
    for variant in Variant::engines() {
        for block in [1, 64, 4096] {
            let ears = response(&mut variant.kemar(1, block), 0.0, 0.0);
            let peak = ears.left.iter().position(|sample| sample.abs() == ears.peak());
            let peak = peak.or(ears.right.iter().position(|sample| sample.abs() == ears.peak()));
            assert!(peak.unwrap() as f64 / RATE < 0.5e-3, "{variant:?}: sample {peak:?}");
        }
    }
}

#[test]
fn a_static_scene_does_not_depend_on_the_block_length() {
    let inputs: Vec<_> = (0..3).map(|seed| noise(seed, 9000)).collect();
    for variant in Variant::all() {
        let render = |prepared_for: usize, block_len: &mut dyn FnMut() -> usize| {
            let mut renderer = variant.kemar(3, prepared_for);
            spread(&mut renderer, 3);
            renderer.set_diffuse_field_eq(false);
            play_blocks(&mut renderer, &inputs, block_len, |_, _| {})
        };
        let reference = render(256, &mut || 256);
        let mut random = fastrand::Rng::with_seed(1);
        let mut renders = [1, 37, 735, 4096].map(|block| render(block, &mut || block)).to_vec();
        renders.push(render(512, &mut || random.usize(0..1500)));
        let worst = renders
            .iter()
            .map(|ears| ears.difference_db(&reference))
            .fold(f64::NEG_INFINITY, f64::max);
        println!("block lengths, {variant:?}: {worst:.1} dB");
        assert!(worst <= guard_db(-132.0));
    }
}

#[test]
fn a_mix_is_the_sum_of_its_sources() {
    const SOURCES: usize = 70;
    let inputs: Vec<_> = (0..SOURCES).map(|seed| noise(seed as u64, 1500)).collect();
    let direction = |source: usize, end: usize| {
        Direction::new(
            source as f32 * 47.0 + (source % 3 * end) as f32 * 0.01,
            source as f32 - 35.0,
        )
    };
    for variant in Variant::all() {
        let mix = play(&mut variant.kemar(SOURCES, 256), &inputs, 256, |renderer, end| {
            (0..SOURCES).for_each(|source| renderer.set_direction(source, direction(source, end)));
        });
        let (mut sum, mut renderer) = (Ears::silence(1500), variant.kemar(1, 256));
        for source in 0..SOURCES {
            renderer.reset();
            let alone = play(&mut renderer, &inputs[source..=source], 256, |renderer, end| {
                renderer.set_direction(0, direction(source, end));
            });
            let samples = sum.left.iter_mut().chain(&mut sum.right);
            samples.zip(alone.both().concat()).for_each(|(sum, sample)| *sum += sample);
        }
        assert!(mix.difference_db(&sum) < -90.0, "{variant:?}");
    }
}

#[test]
fn a_circling_tone_stays_pure() {
    let cases = [(1000.0, 90.0), (1000.0, 360.0), (4000.0, 90.0), (4000.0, 360.0)];
    for variant in Variant::engines() {
        let published = match variant.form {
            None => [-77.4, -66.4, -62.6, -51.3],
            Some(Form::Parallel) => [-77.6, -66.2, -63.5, -49.7],
            Some(_) => [-75.1, -64.1, -64.6, -52.4],
        };
        for ((hz, degrees_per_second), published) in cases.into_iter().zip(published) {
            let tone = [sine(hz, RATE, 200_000)];
            let ears = play(&mut variant.kemar(1, 256), &tone, 256, |renderer, end| {
                let azimuth = degrees_per_second * end as f64 / RATE;
                renderer.set_direction(0, Direction::new(azimuth as f32, 0.0));
            });
            let noise = motion_noise_db(&ears.left, hz, RATE);
            println!(
                "motion noise, {variant:?}, {hz} Hz at {degrees_per_second}°/s: {noise:.1} dB"
            );
            assert!(noise <= guard_db(published).min(-49.0));
        }
    }
}

/// A tone during which `change` happens, with its own start cut off.
fn across(
    variant: Variant,
    block: usize,
    before: Direction,
    change: impl Fn(&mut Renderer),
) -> Ears {
    let mut renderer = variant.kemar(1, block);
    renderer.set_direction(0, before);
    let ears = play(&mut renderer, &[sine(440.0, RATE, 16_384)], block, |renderer, end| {
        if end > 8192 {
            change(renderer);
        }
    });
    ears.part(4096..16_384)
}

#[test]
fn a_step_from_179_to_minus_179_is_a_move_of_two_degrees() {
    for variant in Variant::engines() {
        let to = |azimuth| move |r: &mut Renderer| r.set_direction(0, Direction::new(azimuth, 0.0));
        let from = Direction::new(179.0, 0.0);
        let stepped = across(variant, 64, from, to(-179.0));
        assert!(stepped.difference_db(&across(variant, 64, from, to(181.0))) < -100.0);
        assert!(stepped.difference_db(&across(variant, 64, from, to(179.0))) < -25.0);
    }
}

#[test]
fn no_change_clicks() {
    type Change = fn(&mut Renderer);
    let changes: [(&str, (f32, f32), Change); 14] = [
        ("across the head", (90.0, 0.0), |r| r.set_direction(0, Direction::new(-90.0, 0.0))),
        ("front to back", (0.0, 0.0), |r| r.set_direction(0, Direction::new(180.0, 0.0))),
        ("over the top", (90.0, 85.0), |r| r.set_direction(0, Direction::new(-90.0, 85.0))),
        ("under the chin", (60.0, -70.0), |r| r.set_direction(0, Direction::new(-120.0, -70.0))),
        ("pole to pole", (0.0, 90.0), |r| r.set_direction(0, Direction::new(0.0, -90.0))),
        ("away", (30.0, 0.0), |r| r.set_distance(0, 50.0)),
        ("close", (80.0, 0.0), |r| r.set_distance(0, 0.15)),
        ("turn", (30.0, 0.0), |r| r.set_orientation(Orientation::new(170.0, 40.0, -30.0))),
        ("room", (30.0, 0.0), |r| r.set_room(Some(Room::new(0.0, 10.0, 1.0)))),
        ("to the LFE", (30.0, 0.0), |r| r.set_lfe(0, true)),
        ("louder", (30.0, 0.0), |r| r.set_gain(0, 4.0)),
        ("mute", (30.0, 0.0), |r| r.set_gain(0, 0.0)),
        ("head size", (90.0, 0.0), |r| r.set_head_size(1.3)),
        ("equalisation", (30.0, 0.0), |r| r.set_diffuse_field_eq(false)),
    ];
    for variant in Variant::engines() {
        for (name, (azimuth, elevation), change) in changes {
            let click = |block| {
                across(variant, block, Direction::new(azimuth, elevation), change).click_db(RATE)
            };
            // Single samples take minutes on a device, and every block does under an emulator.
            let blocks = [256, 64, 1024, if variant.is_gpu() { 32 } else { 1 }];
            let blocks = blocks.into_iter().take(if is_emulated() { 1 } else { 4 });
            let worst = blocks.map(click).fold(f64::MIN, f64::max);
            println!("click, {variant:?}, {name}: {worst:.1} dB");
            assert!(worst <= guard_db(-64.0));
        }
    }
}

#[test]
fn a_muted_source_fades_back_in() {
    for variant in Variant::engines() {
        let ears =
            play(&mut variant.kemar(1, 64), &[sine(440.0, RATE, 8192)], 64, |renderer, end| {
                renderer.set_gain(0, f32::from(end > 4096));
            });
        assert_eq!(ears.part(0..4096).peak(), 0.0);
        assert!(ears.click_db(RATE) <= guard_db(-64.0), "{variant:?}");
    }
}

#[test]
fn a_note_that_starts_with_a_jump_starts_where_it_was_sent() {
    for variant in Variant::engines() {
        let mut renderer = variant.kemar(1, 256);
        let expected = response(&mut renderer, -90.0, 0.0);
        let input = [vec![0.0; 512], earfield_measure::impulse(expected.left.len())].concat();
        let ears = play(&mut variant.kemar(1, 256), &[input], 256, |renderer, end| {
            renderer.set_direction(0, Direction::new(if end > 512 { -90.0 } else { 90.0 }, 0.0));
        });
        assert!(ears.part(512..ears.left.len()).difference_db(&expected) < -100.0, "{variant:?}");
    }
}

#[test]
fn pink_noise_and_deep_bass_keep_their_level_at_every_rate() {
    for variant in Variant::engines() {
        let rates = [44_100.0, 22_050.0, 48_000.0, 96_000.0, 192_000.0];
        for rate in rates.into_iter().take(if is_emulated() { 1 } else { rates.len() }) {
            let mut renderer = variant.renderer(&kemar_at(rate, variant.form), 1, 256);
            let responses: Vec<_> =
                sphere(200).map(|(a, e)| response(&mut renderer, a, e)).collect();
            for ear in 0..2 {
                let pink = db(mean(responses.iter().map(|ears| pink_gain(ears.both()[ear], rate))));
                let bass = responses.iter().map(|ears| db(gain_at(ears.both()[ear], 50.0, rate)));
                let bass = bass.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap();
                println!(
                    "level, {variant:?}, {rate} Hz: pink {pink:.2} dB, worst 50 Hz {bass:.2} dB"
                );
                assert!(pink.abs() <= 0.4 && bass.abs() <= 1.6);
            }
            renderer.set_diffuse_field_eq(false);
            let pink = db(mean(
                sphere(100).map(|(a, e)| pink_gain(&response(&mut renderer, a, e).left, rate)),
            ));
            assert!(pink.abs() <= 1.0, "unequalised at {rate} Hz: {pink} dB");
        }
    }
}

#[test]
fn head_size_scales_the_ear_delay() {
    for variant in Variant::engines() {
        let mut renderer = variant.kemar(1, 256);
        let [small, usual, large] = [0.7, 1.0, 1.3].map(|size| {
            renderer.set_head_size(size);
            response(&mut renderer, 90.0, 0.0).itd_us(RATE)
        });
        assert!((0.24..0.31).contains(&(large / usual - 1.0)), "{variant:?}: {large} / {usual}");
        assert!((large - usual - (usual - small)).abs() < 5.0, "{variant:?}");
    }
}

#[test]
fn the_reported_tail_holds_the_whole_sound() {
    for variant in Variant::engines() {
        let mut renderer = variant.kemar(1, 256);
        renderer.set_head_size(1.3);
        renderer.set_diffuse_field_eq(false);
        renderer.set_direction(0, Direction::new(90.0, 0.0));
        let end = 256 + renderer.tail_samples();
        let ears =
            play(&mut renderer, &[[noise(1, 256), vec![0.0; 8192]].concat()], 256, |_, _| {});
        assert!(db(ears.part(end..8448).energy() / ears.energy()) < -100.0, "{variant:?}");
        assert_eq!(ears.part(end + 512..8448).peak(), 0.0, "{variant:?}");
    }
}
