//! The motion noise that slow control leaves.

use earfield_dsp::{Direction, Form, Renderer, Room};
use earfield_measure::{motion_noise_db, sine};

use super::{HEAD, Motion, SOURCE, TIMINGS, Timing, UPDATE_RATES, blocks, sender};
use crate::rig::{RATE, Variant, guard_db, play, play_blocks};

/// The tones in Hz, and the most motion noise for each.
const LIMITS: [(f64, f64); 2] = [(1000.0, -65.0), (4000.0, -55.0)];

/// To and fro between 0.5 and 4 m, at three doublings a second.
const DISTANCE: Motion = |r, time| {
    r.set_direction(0, Direction::new(60.0, 0.0));
    r.set_distance(0, (3.0 * (time % 2.0 - 1.0).abs() - 1.0).exp2() as f32);
};
/// With the figures in the manual.
const MOTIONS: [(&str, Motion, [f64; 2]); 3] = [
    ("source", SOURCE, [-72.0, -58.0]),
    ("head", HEAD, [-72.0, -58.0]),
    ("distance", DISTANCE, [-77.0, -76.0]),
];

fn engines() -> [Variant; 2] {
    [Variant::convolution(), Variant::parametric(Form::Parallel)]
}

/// The motion noise at each tone of [`LIMITS`]. `control` is told where each block starts.
fn noises(variant: Variant, block: usize, control: impl Fn(&mut Renderer, usize)) -> [f64; 2] {
    LIMITS.map(|(hz, _)| {
        let tone = [sine(hz, RATE, 200_000_usize.next_multiple_of(block))];
        let ears =
            play(&mut variant.kemar(1, block), &tone, block, |r, end| control(r, end - block));
        motion_noise_db(&ears.left, hz, RATE)
    })
}

/// The most motion noise over both engines and all timings. `control` is given the sender too.
fn worst_noises(
    block: usize,
    hz: f64,
    control: impl Fn(&mut Renderer, usize, &dyn Fn(usize) -> f64),
) -> [f64; 2] {
    let cases = engines().into_iter().flat_map(|variant| TIMINGS.map(|timing| (variant, timing)));
    let each = cases.map(|(variant, timing)| {
        let sent = sender(hz, timing);
        noises(variant, block, |renderer, start| control(renderer, start, &sent))
    });
    each.fold([f64::MIN; 2], |worst, each| [worst[0].max(each[0]), worst[1].max(each[1])])
}

fn assert_pure(name: &str, noises: [f64; 2], published: [f64; 2]) {
    println!("slow control, {name}: {noises:.1?} dB");
    for ((noise, published), (_, limit)) in noises.into_iter().zip(published).zip(LIMITS) {
        assert!(noise <= guard_db(published).min(limit), "{name}");
    }
}

#[test]
fn a_tone_stays_pure_at_any_update_rate_and_block_length() {
    for (name, motion, published) in MOTIONS {
        for (block, hz) in blocks().flat_map(|block| UPDATE_RATES.map(|hz| (block, hz))) {
            let worst = worst_noises(block, hz, |r, start, sent| motion(r, sent(start)));
            assert_pure(&format!("{name}, block {block}, {hz} Hz"), worst, published);
        }
    }
}

#[test]
fn a_tone_stays_pure_in_blocks_of_random_lengths() {
    for (name, motion, published) in MOTIONS {
        for hz in UPDATE_RATES {
            let noises = LIMITS.map(|(tone_hz, _)| {
                let (sent, tone) = (sender(hz, Timing::Even), [sine(tone_hz, RATE, 200_000)]);
                let (mut random, mut start) = (fastrand::Rng::with_seed(1), 0);
                let control = |renderer: &mut Renderer, end| {
                    motion(renderer, sent(std::mem::replace(&mut start, end)));
                };
                let mut renderer = Variant::convolution().kemar(1, 256);
                let ears = play_blocks(&mut renderer, &tone, || random.usize(0..=256), control);
                motion_noise_db(&ears.left, tone_hz, RATE)
            });
            assert_pure(&format!("{name}, random blocks, {hz} Hz"), noises, published);
        }
    }
}

#[test]
fn a_slow_head_and_a_source_moved_every_block_add_up_and_so_does_the_reverse() {
    for (name, slow, steady) in [("head", HEAD, SOURCE), ("source", SOURCE, HEAD)] {
        for (block, hz) in [(64, 100.0), (256, 30.0), (512, 60.0)] {
            let worst = worst_noises(block, hz, |renderer, start, sent| {
                slow(renderer, 0.7 * sent(start));
                steady(renderer, 0.3 * start as f64 / RATE);
            });
            assert_pure(
                &format!("only the {name} slow, block {block}, {hz} Hz"),
                worst,
                [-73.0, -59.0],
            );
        }
    }
}

#[test]
fn azimuth_and_elevation_may_arrive_a_block_apart() {
    for (block, hz) in [64, 256, 512].into_iter().flat_map(|n| UPDATE_RATES.map(|hz| (n, hz))) {
        let worst = worst_noises(block, hz, |renderer, start, sent| {
            let (azimuth, elevation) = (sent(start), sent(start.saturating_sub(block)));
            let direction = Direction::new(88.0 * azimuth as f32, 18.0 * elevation as f32 - 35.0);
            renderer.set_direction(0, direction);
        });
        assert_pure(&format!("two messages, block {block}, {hz} Hz"), worst, [-73.0, -59.0]);
    }
}

#[test]
fn reflections_follow_a_slow_source_and_speakers_a_slow_head() {
    // At 1 m/s. A faster source shifts the pitch of its reflections by more than the measure's 50 Hz.
    let walk: Motion = |r, time| {
        r.set_direction(0, Direction::new(60.0, 0.0));
        r.set_distance(0, 0.5 + (time % 2.0 - 1.0).abs() as f32);
    };
    for (name, motion) in [("source", SOURCE), ("head", HEAD), ("distance", walk)] {
        for (block, hz) in [(64, 100.0), (256, 30.0), (256, 100.0), (512, 60.0)] {
            let worst = worst_noises(block, hz, |renderer, start, sent| {
                renderer.set_room(Some(Room::default()));
                motion(renderer, sent(start));
            });
            assert_pure(
                &format!("{name} in the studio, block {block}, {hz} Hz"),
                worst,
                [-72.0, -56.0],
            );
        }
    }
}
