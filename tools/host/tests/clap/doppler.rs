//! The Doppler effect of a lane, in both plugins and both formats.

use earfield_host::{Format, Lane, Plugin, Product, Profile};
use earfield_measure::{ExpectedTone, impulse, sine};

use crate::probe::*;
use crate::rig::*;

const SONG_LEN: usize = 70_560;

fn cases() -> impl Iterator<Item = (Profile, Product)> {
    with_both_plugins([
        Profile::plain(Format::Clap),
        Profile::plain(Format::Vst3),
        Profile::ardour(Format::Vst3),
    ])
}

/// A point so many `metres` ahead, with this `percent` of the effect.
fn started(
    (profile, product): (Profile, Product),
    block: usize,
    metres: f64,
    percent: u8,
) -> Plugin {
    let mut plugin = Plugin::create(product, profile);
    plugin.set(&plugin.source("Width"), 0);
    plugin.set(&plugin.source("Distance"), metres);
    plugin.set("Doppler", percent);
    plugin.idle();
    plugin.start(RATE, block);
    plugin
}

/// The worst error of pitch in cents, and the noise in dB, of a tone that one lane takes past the head at 5 m.
fn fly_by(case: (Profile, Product), block: usize, speed: f64) -> (f64, f64) {
    let expected =
        ExpectedTone::new(1000.0, RATE, SONG_LEN, |seconds| (speed * (0.8 - seconds)).hypot(5.0));
    let hear = |percent: u8, samples: &[f32]| {
        let mut plugin = started(case, block, 5.0, percent);
        plugin.automate(
            &plugin.source("Offset Y"),
            &Lane::ramps(&[(0, 0.8 * speed), (SONG_LEN, -0.8 * speed)]),
        );
        plugin.hear(samples).left
    };
    let (ear, reference) = (hear(100, &sine(1000.0, RATE, SONG_LEN)), hear(0, &expected.samples()));
    let cents = expected.cents_above(&ear, &reference, 0.4);
    (cents.into_iter().map(f64::abs).fold(0.0, f64::max), expected.noise_db(&ear, 0.4))
}

#[test]
fn one_lane_is_a_clean_fly_by_with_the_pitch_of_the_physics() {
    alone_with_each(cases(), |case| {
        for block in [256, 441, 4096] {
            let (cents, noise_db) = (fly_by(case, block, 50.0).0, fly_by(case, block, 20.0).1);
            assert!(
                cents < 1.0 && noise_db < -70.0,
                "blocks of {block}: {cents:.1} cents, {noise_db:.0} dB"
            );
        }
    });
}

#[test]
fn a_far_sound_is_late_by_its_flight_and_the_tail_says_so_from_the_start() {
    alone_with_each(cases(), |case| {
        let [mut plain, mut delayed] = [0, 100].map(|percent| started(case, 256, 34.3, percent));
        let (latency, tail) = delayed.latency_and_tail();
        let (late, at_once) = (delayed.hear(&impulse(4410 + LEN)), plain.hear(&impulse(LEN)));
        assert!(late.part(4410..4410 + LEN).difference_db(&at_once) < -50.0);
        assert!(latency == 0 && tail >= 4410 + plain.latency_and_tail().1);
        assert_eq!(delayed.latency_and_tail().1, tail);
    });
}
