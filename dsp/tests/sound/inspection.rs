//! Heads that are wrong, and heads with parts missing.

use earfield_dsp::{Head, Renderer};
use earfield_measure::{Ears, Sofa, noise};

use crate::rig::{KEMAR_FILE, RATE, Variant, read, response};

fn renderer(file: &Sofa) -> Renderer {
    Variant::convolution().renderer(&Head::new(&read(file), RATE).unwrap(), 1, 256)
}

fn changed(change: impl Fn(&mut Sofa)) -> Sofa {
    let mut file = KEMAR_FILE.clone();
    change(&mut file);
    file
}

fn scale(samples: &mut [f32], gain: f32) {
    samples.iter_mut().for_each(|sample| *sample *= gain);
}

/// Takes `share` times its time difference out of each measurement.
fn retime(file: &mut Sofa, share: f64) {
    let delays = |ears: &Ears| {
        [1.0, -1.0].map(|sign| (sign * share * ears.itd_us(RATE) * 1e-6 * RATE).max(0.0))
    };
    file.delays = file.responses.iter().map(delays).collect();
}

#[test]
fn what_can_be_mended_is_mended_and_said() {
    let at = KEMAR_FILE.positions.iter().position(|position| position[..2] == [60.0, 0.0]).unwrap();
    let in_a_room = |file: &mut Sofa| {
        for (seed, ears) in (0..).step_by(2).zip(&mut file.responses) {
            ears.append(&Ears { left: noise(seed, 1500), right: noise(seed + 1, 1500) });
            [&mut ears.left, &mut ears.right]
                .into_iter()
                .for_each(|ear| scale(&mut ear[512..], 0.05));
        }
    };
    let mut whole = Variant::convolution().kemar(1, 256);
    for (file, words) in [
        (
            changed(|file| file.responses.iter_mut().for_each(|ears| scale(&mut ears.left, -1.0))),
            "polarity",
        ),
        (
            changed(|file| file.responses.iter_mut().for_each(|ears| scale(&mut ears.right, 0.3))),
            "10 dB louder",
        ),
        (changed(|file| retime(file, 2.0)), "further ear hears first"),
        (changed(|file| retime(file, 1.0)), "nearly the same time"),
        (
            changed(|file| {
                file.responses[at] = Ears {
                    left: file.responses[at].right.clone(),
                    right: file.responses[at].left.clone(),
                }
            }),
            "1 of its recordings",
        ),
        (changed(|file| scale(&mut file.responses[at].left, 20.0)), "1 of its recordings"),
        (changed(in_a_room), "of a room"),
    ] {
        let warnings = read(&file).warnings().to_vec();
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{words}: {warnings:?}");
        let [heard, expected] =
            [&mut renderer(&file), &mut whole].map(|renderer| response(renderer, 60.0, 0.0));
        let (itd_us, error_db) = (
            heard.itd_us(RATE) - expected.itd_us(RATE),
            heard.spectral_error_db(&expected, [RATE; 2]),
        );
        assert!(itd_us.abs() < 60.0 && error_db < 0.7, "{words}: {itd_us} µs, {error_db} dB");
    }
}

#[test]
fn a_head_that_is_shuffled_or_has_one_ear_twice_says_so() {
    let shuffled = |keeps_sides: bool| {
        changed(|file| {
            let mut places: Vec<usize> = (0..file.positions.len()).collect();
            places.sort_by_key(|&place| keeps_sides && file.positions[place][0] < 180.0);
            let mut others = places.clone();
            let halves = others.chunk_by_mut(|&a, &b| {
                !keeps_sides || (file.positions[a][0] < 180.0) == (file.positions[b][0] < 180.0)
            });
            halves.for_each(|half| fastrand::Rng::with_seed(1).shuffle(half));
            places.into_iter().zip(others).for_each(|(place, other)| {
                file.responses[place] = KEMAR_FILE.responses[other].clone()
            });
        })
    };
    let twice =
        changed(|file| file.responses.iter_mut().for_each(|ears| ears.right = ears.left.clone()));
    for (file, words) in
        [(shuffled(false), "shuffled"), (shuffled(true), "shuffled"), (twice, "not the louder")]
    {
        assert!(read(&file).warnings().concat().contains(words), "{words}");
    }
}

#[test]
fn where_the_sides_or_the_back_are_missing_the_cues_still_grow_to_the_side() {
    let keeps: [fn(f64, f64) -> bool; 5] = [
        |azimuth, _| !(50.1..309.9).contains(&azimuth),
        |azimuth, elevation| elevation == 0.0 && !(30.1..329.9).contains(&azimuth),
        |azimuth, elevation| elevation == 0.0 && !(45.1..134.9).contains(&(azimuth % 180.0)),
        |azimuth, _| azimuth % 180.0 == 0.0,
        |azimuth, _| !(90.1..269.9).contains(&azimuth),
    ];
    let mut whole = Variant::convolution().kemar(1, 256);
    for (number, keep) in keeps.into_iter().enumerate() {
        let mut renderer = renderer(&KEMAR_FILE.clone().filtered(keep));
        let azimuths = [10.0, 30.0, 50.0, 70.0, 90.0, 120.0, 150.0, 170.0];
        let heard = azimuths.map(|azimuth| response(&mut renderer, azimuth, 0.0));
        let (itds, ilds) =
            (heard.each_ref().map(|ears| ears.itd_us(RATE)), heard.each_ref().map(Ears::ild_db));
        println!("{number}: {itds:?} µs, {ilds:.1?} dB");
        assert!(itds[..5].is_sorted() && itds[4..].is_sorted_by(|a, b| a > b));
        assert!(
            number == 4
                || (ilds[..3].is_sorted()
                    && ilds[4] > ilds[2]
                    && ilds[4..].is_sorted_by(|a, b| a > b))
        );
        for (azimuth, itd) in azimuths.into_iter().zip(itds) {
            assert!(
                (itd - response(&mut whole, azimuth, 0.0).itd_us(RATE)).abs() < 90.0,
                "{number}, {azimuth}°"
            );
        }
    }
}

#[test]
fn emitters_and_a_tilted_listener_are_obeyed() {
    let plain = KEMAR_FILE
        .clone()
        .filtered(|azimuth, elevation| azimuth % 90.0 == 0.0 && elevation % 30.0 == 0.0);
    let points: Vec<[f32; 3]> =
        read(&plain).directions().iter().map(|direction| direction.to_xyz()).collect();
    let count = points.len();
    // The source stands behind and faces left, and its emitter moves on its own axes.
    let mut moved = Sofa { is_cartesian: true, positions: vec![[-1.0, 0.0, 0.0]], ..plain.clone() };
    let on_own_axes =
        |axis: usize| points.iter().map(move |&[x, y, z]| f64::from([y, -(x + 1.0), z][axis]));
    moved.variables = vec![
        ("EmitterPosition", vec![1, 3, count], (0..3).flat_map(on_own_axes).collect()),
        ("SourceView", vec![1, 3], vec![0.0, 1.0, 0.0]),
    ];
    // The listener lies on its right side.
    let mut tilted = Sofa {
        is_cartesian: true,
        positions: points.iter().map(|&[x, y, z]| [x, -z, y].map(f64::from)).collect(),
        ..plain.clone()
    };
    tilted.variables.push(("ListenerUp", vec![1, 3], vec![0.0, -1.0, 0.0]));
    for file in [moved, tilted] {
        let hrtf = read(&file);
        assert_eq!((hrtf.warnings(), hrtf.directions().len()), (read(&plain).warnings(), count));
        let is_at = |[x, y, z]: [f32; 3]| {
            hrtf.directions()
                .iter()
                .any(|own| own.to_xyz().iter().zip([x, y, z]).all(|(a, b)| (a - b).abs() < 1e-4))
        };
        assert!(points.iter().copied().all(is_at));
        assert!(
            response(&mut renderer(&file), 0.0, 30.0)
                .spectral_error_db(&response(&mut renderer(&plain), 0.0, 30.0), [RATE; 2])
                < 0.1
        );
    }
}
