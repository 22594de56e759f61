//! Automation that a host stamps within a block, in both plugins and both formats.

use earfield_host::{Format, Lane, Plugin, Product, Profile, Song};
use earfield_measure::{Ears, db, energy, impulse, noise, sine};

use crate::probe::*;
use crate::rig::*;

const LONG_BLOCK: usize = 4096;
const SONG_LEN: usize = 6 * LONG_BLOCK;

/// A host, and a plugin in it.
type Case = (Profile, Product);

/// Each way of stamping: CLAP's events, VST3's points, and Ardour's points at the edges of each block.
fn cases() -> impl Iterator<Item = Case> {
    with_both_plugins([
        Profile::plain(Format::Clap),
        Profile::plain(Format::Vst3),
        Profile::ardour(Format::Vst3),
    ])
}

/// A point in a playing song.
fn started((profile, product): Case, block: usize, is_offline: bool) -> Plugin {
    let mut plugin = Plugin::create(product, profile);
    plugin.set_offline(is_offline);
    plugin.set(&plugin.source("Width"), 0);
    plugin.idle();
    plugin.start(RATE, block);
    plugin.song = Some(Song { quarters: 0.0, tempo: 120.0, signature: (4, 4) });
    plugin
}

/// Plays `samples` with a `lane` on one of the source's parameters.
fn automated(case: Case, block: usize, (parameter, lane): (&str, &Lane), samples: &[f32]) -> Ears {
    let mut plugin = started(case, block, false);
    plugin.automate(&plugin.source(parameter), lane);
    plugin.hear(samples)
}

fn samples_in(milliseconds: usize) -> usize {
    milliseconds * RATE as usize / 1000
}

#[test]
fn a_step_is_heard_from_its_sample_and_never_before() {
    const STEP: usize = 3 * LONG_BLOCK - 100;
    alone_with_each(cases(), |case| {
        for (parameter, before, after) in [("Gain", 0.0, -20.0), ("Azimuth", 60.0, -60.0)] {
            for block in [64, 1000, LONG_BLOCK] {
                let [old, new, stepped] =
                    [&[(0, before)][..], &[(0, after)], &[(0, before), (STEP, after)]].map(
                        |points| {
                            automated(
                                case,
                                block,
                                (parameter, &Lane::steps(points)),
                                &noise(1, SONG_LEN),
                            )
                        },
                    );
                let from = |reference: &Ears, start: usize, len: usize| {
                    stepped
                        .part(start..start + len)
                        .difference_db(&reference.part(start..start + len))
                };
                let (early, begun) =
                    (from(&old, STEP - LONG_BLOCK, LONG_BLOCK), from(&old, STEP, samples_in(3)));
                // No glide is faster than 180° in 60 ms.
                let done = from(&new, STEP + samples_in(50), 1000);
                println!(
                    "{parameter}, block {block}: {early:.1} dB before, {begun:.1} in 3 ms, {done:.1} left after 50"
                );
                assert!(early < -100.0 && begun > -40.0 && done < -60.0);
            }
        }
    });
}

/// A name, and the lanes of some parameters.
type Story = (&'static str, Vec<(String, Lane)>);

fn stories(plugin: &Plugin) -> Vec<Story> {
    let [azimuth, distance, gain] = ["Azimuth", "Distance", "Gain"].map(|name| plugin.source(name));
    let only = |parameter: &str, lane| vec![(parameter.to_owned(), lane)];
    let wave = |spacing| Lane::stream(spacing, SONG_LEN, |at| 100.0 * (at as f64 / 3000.0).sin());
    let jumps =
        Lane::steps(&[(0, 60.0), (3001, -60.0), (8191, 150.0), (12_289, 10.0), (12_400, 90.0)]);
    let cut = Lane::steps(&[(0, 0.0), (10_388, -60.0), (11_828, 0.0)]);
    let approach = Lane::ramps(&[(0, 8.0), (1500, 8.0), (9000, 0.3), (20_000, 2.0)]);
    let mut stories = vec![
        ("jumps", only(&azimuth, jumps.clone())),
        ("a short cut", only(&gain, cut.clone())),
        (
            "steps at the start of a short block",
            only(&azimuth, Lane::steps(&[(0, 60.0), (6400, -60.0)])),
        ),
        ("a slow ramp", only(&azimuth, Lane::ramps(&[(0, -80.0), (SONG_LEN, 80.0)]))),
        (
            "short ramps",
            only(&gain, Lane::ramps(&[(0, 0.0), (5000, 0.0), (5700, -30.0), (8500, 6.0)])),
        ),
        ("a point at every sample", only(&azimuth, wave(1))),
        ("a point every 64 samples", only(&azimuth, wave(64))),
        ("a point every 100 samples", only(&azimuth, wave(100))),
        ("three lanes", vec![(azimuth, jumps), (gain, cut), (distance, approach)]),
    ];
    stories.extend(match plugin.product {
        Product::Earfield => [
            ("a turning head", only("Yaw", wave(32))),
            ("a room that comes in", only("Room Level", Lane::steps(&[(0, -30.0), (7000, 0.0)]))),
        ],
        Product::Track | Product::Monitor => [
            ("spin", only("Spin", Lane::steps(&[(0, 2.0)]))),
            ("a change of spin", only("Spin", Lane::steps(&[(0, 1.0), (9000, -3.0)]))),
        ],
    });
    stories
}

#[test]
fn a_bounce_in_long_blocks_matches_one_in_short_blocks() {
    if !is_alone(&[]) {
        return;
    }
    let (_prepared, mut faults) = (keep_head_prepared(), Vec::new());
    for case in cases() {
        for (name, lanes) in stories(&started(case, 64, false)) {
            let [short, long, long_offline] =
                [(64, false), (LONG_BLOCK, false), (LONG_BLOCK, true)].map(
                    |(block, is_offline)| {
                        let mut plugin = started(case, block, is_offline);
                        lanes.iter().for_each(|(parameter, lane)| plugin.automate(parameter, lane));
                        plugin.hear(&noise(1, SONG_LEN))
                    },
                );
            let worst = long.difference_db(&short).max(long_offline.difference_db(&short));
            let report = format!(
                "{:?}, {:?}, {}, {name}: {worst:.1} dB",
                case.1, case.0.format, case.0.name
            );
            println!("{report}");
            faults.extend((worst > -60.0).then_some(report));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_new_value_at_the_start_of_each_block_glides_over_that_block() {
    alone_with_each(with_both_plugins(Format::ALL.map(Profile::plain)), |case| {
        let (mut plugin, tone) =
            (started(case, LONG_BLOCK, false), sine(RATE / 64.0, RATE, LONG_BLOCK));
        let blocks = [9, 6, 3, 0].map(|gain| {
            plugin.set(&plugin.source("Gain"), gain);
            plugin.hear(&tone).left
        });
        let level_db = |start: usize| {
            db(energy(&blocks[3][start..][..64]) / energy(&blocks[2][LONG_BLOCK - 64..]))
        };
        let levels = [0, 1024, 2048, 3072, 4032].map(level_db);
        let is_on_the_line =
            |(quarter, level): (u8, f64)| (level + 0.75 * f64::from(quarter)).abs() < 0.3;
        assert!((0..).zip(levels).all(is_on_the_line), "{levels:?}");
    });
}

/// When the sweeps below begin.
const SWEEP_START: usize = 9000;

/// Holds `from`, goes straight to `to`, and holds that.
fn sweep(from: f64, to: f64, len: usize) -> Lane {
    Lane::ramps(&[(0, from), (SWEEP_START, from), (SWEEP_START + len, to)])
}

#[test]
fn a_quick_ramp_between_the_ends_of_the_range_stays_behind_the_head() {
    alone_with_each(cases(), |case| {
        let parameters = match case.1 {
            Product::Earfield => &["Source 1 Azimuth", "Yaw"][..],
            Product::Track | Product::Monitor => &["Azimuth"],
        };
        for parameter in parameters {
            for block in [64, 512, LONG_BLOCK] {
                for (from, to, milliseconds) in
                    [(176.0, -172.0, 21), (-173.0, 179.0, 43), (177.0, -175.0, 85)]
                {
                    let mut plugin = started(case, block, false);
                    plugin.automate(parameter, &sweep(from, to, samples_in(milliseconds)));
                    let ears = plugin.hear(&noise(1, SONG_LEN));
                    let ild_db =
                        |start: usize| ears.part(start..start + samples_in(10)).ild_db().abs();
                    let worst = (LONG_BLOCK..SONG_LEN - LONG_BLOCK)
                        .step_by(100)
                        .map(ild_db)
                        .fold(0.0, f64::max);
                    assert!(
                        worst < 4.5,
                        "{parameter}, block {block}, {milliseconds} ms: one ear is {worst:.1} dB louder"
                    );
                }
            }
        }
    });
}

#[test]
fn a_slower_or_smaller_sweep_goes_through_the_front_as_its_lane_says() {
    alone_with_each(cases(), |case| {
        let [ahead, behind] = [0.0, 180.0].map(|azimuth| expected(&[(azimuth, 0.0, 1.0)]));
        for block in [64, 512, LONG_BLOCK] {
            for (end, milliseconds) in [(176.0, 200), (-176.0, 300), (120.0, 80)] {
                let len = samples_in(milliseconds);
                let halfway = SWEEP_START + len / 2;
                let lane = sweep(end, -end, len);
                let ears = automated(case, block, ("Azimuth", &lane), &noise(1, SONG_LEN));
                let ild_db =
                    |start: usize| end.signum() * ears.part(start..start + samples_in(10)).ild_db();
                let (first, second) = (ild_db(halfway - len / 4), ild_db(halfway + len / 4));
                assert!(
                    first > 4.5 && second < -4.5,
                    "block {block}, {milliseconds} ms: {first:.1} and {second:.1} dB"
                );

                // The two ways round are mirror images, which only the tone of a click tells apart.
                let click = [vec![0.0; halfway], impulse(LEN)].concat();
                let heard =
                    automated(case, block, ("Azimuth", &lane), &click).part(halfway..halfway + LEN);
                let error_db = |place: &Ears| heard.spectral_error_db(place, [RATE; 2]);
                assert!(error_db(&ahead) < error_db(&behind), "block {block}, {milliseconds} ms");
            }
        }
    });
}
