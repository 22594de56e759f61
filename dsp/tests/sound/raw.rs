//! Raw mode against the file, and against the papers' equations taken literally.

use earfield_dsp::{Direction, Head};
use earfield_measure::{Ears, Sofa, db, difference_db, gain_at, noise};

use crate::rig::{KEMAR, KEMAR_FILE, RATE, Variant, guard_db, play, read, response};

/// The four measurements around a direction with their weights, found by search.
fn four_neighbours(file: &Sofa, (azimuth, elevation): (f32, f32)) -> Vec<(&Ears, f64)> {
    let (azimuth, elevation) = (f64::from(azimuth).rem_euclid(360.0), f64::from(elevation));
    let below = (elevation / 10.0).floor() * 10.0;
    let w_c = (elevation - below) / 10.0;
    let on_ring = |(ring_elevation, ring_weight): (f64, f64)| {
        let measurements = file.positions.iter().zip(&file.responses);
        let ring: Vec<_> = measurements.filter(|(p, _)| p[1] == ring_elevation).collect();
        let place = azimuth / 360.0 * ring.len() as f64;
        let (before, w_a) = (place as usize, place.fract());
        [(before, 1.0 - w_a), (before + 1, w_a)]
            .map(|(index, weight)| (ring[index % ring.len()].1, ring_weight * weight))
    };
    [(below, 1.0 - w_c), (below + 10.0, w_c)].into_iter().flat_map(on_ring).collect()
}

/// Sixteen convolutions a source in the time domain, then the crossfade. `path` gives the
/// direction of a source at the end of a block.
fn papers(
    inputs: &[Vec<f32>],
    block: usize,
    path: impl Fn(usize, usize) -> (f32, f32),
) -> Vec<f64> {
    let len = inputs[0].len();
    let mut output = vec![0.0; 2 * len];
    for (source, input) in inputs.iter().enumerate() {
        for start in (0..len).step_by(block) {
            let [old, new] = [start.max(block), start + block].map(|end| path(source, end));
            for (is_new, direction) in [(false, old), (true, new)] {
                for (ears, weight) in four_neighbours(&KEMAR_FILE, direction) {
                    for (ear, taps) in ears.both().into_iter().enumerate() {
                        for time in start..start + block {
                            let past = input[..=time].iter().rev().zip(taps);
                            let sum: f64 = past.map(|(&x, &h)| f64::from(x) * f64::from(h)).sum();
                            let f = (time - start + 1) as f64 / block as f64;
                            output[ear * len + time] +=
                                if is_new { f } else { 1.0 - f } * weight * sum;
                        }
                    }
                }
            }
        }
    }
    output
}

#[test]
fn raw_mode_is_the_papers_sixteen_convolutions_and_crossfade() {
    let head = Head::raw(&KEMAR, RATE).unwrap();
    for (block, degrees_per_sample) in
        [(256, 0.0), (64, 0.02), (256, 0.02), (735, 0.1), (1024, 0.1)]
    {
        let inputs: Vec<_> = (0..3).map(|seed| noise(seed, block * (4096 / block))).collect();
        let path = |source: usize, end: usize| {
            let (offset, turned) = (source as f32, degrees_per_sample * end as f32);
            (171.3 + 97.0 * offset + turned, 23.0 + 60.0 * (offset + turned / 40.0).sin())
        };
        let reference = papers(&inputs, block, path);
        for variant in Variant::all().filter(|variant| !variant.engine.needs_model()) {
            let ears =
                play(&mut variant.renderer(&head, 3, block), &inputs, block, |renderer, end| {
                    for source in 0..3 {
                        let (azimuth, elevation) = path(source, end);
                        renderer.set_direction(source, Direction::new(azimuth, elevation));
                    }
                });
            let error = difference_db(&ears.both().concat(), &reference);
            println!(
                "raw, {variant:?}, block {block}, {degrees_per_sample}°/sample: {error:.1} dB"
            );
            assert!(error <= guard_db(-129.0));
        }
    }
}

#[test]
fn a_measured_direction_returns_the_files_response_from_sample_zero() {
    let mut renderer = Variant::convolution().renderer(&Head::raw(&KEMAR, RATE).unwrap(), 1, 256);
    for (position, measured) in KEMAR_FILE.positions.iter().zip(&KEMAR_FILE.responses) {
        let error =
            response(&mut renderer, position[0] as f32, position[1] as f32).difference_db(measured);
        assert!(error < -100.0, "{position:?}: {error} dB");
    }
}

#[test]
fn resampling_keeps_the_frequency_response_and_the_time_difference() {
    let (azimuth, measured) = KEMAR_FILE.horizontal().nth(12).unwrap();
    for rate in [22_050.0, 48_000.0, 96_000.0] {
        let head = Head::raw(&KEMAR, rate).unwrap();
        let ears = response(&mut Variant::convolution().renderer(&head, 1, 256), azimuth, 0.0);
        for hz in [200.0, 1000.0, 2500.0, 6000.0, 9500.0] {
            let change = db(gain_at(&ears.left, hz, rate) / gain_at(&measured.left, hz, RATE));
            assert!(change.abs() < 0.1, "{hz} Hz at {rate}: {change} dB");
        }
        assert!((ears.itd_us(rate) - measured.itd_us(RATE)).abs() <= 3.0);
    }
}

#[test]
fn the_files_delay_field_is_applied() {
    let mut file = KEMAR_FILE.clone().filtered(|_, elevation| elevation == 0.0);
    file.delays = vec![[3.0, 13.5]];
    let head = Head::raw(&read(&file), RATE).unwrap();
    let ears = response(&mut Variant::convolution().renderer(&head, 1, 256), 0.0, 0.0);
    assert!(difference_db(&ears.left[3..515], &file.responses[0].left) < -100.0);
    assert!((ears.itd_us(RATE) - 10.5e6 / RATE).abs() <= 2.0);
}
