//! What conditioning keeps of a measurement, and what it mends.

use earfield_dsp::Head;
use earfield_measure::{Ears, db, gain_at, mean, sphere};

use crate::rig::{KEMAR_FILE, RATE, Variant, kemar_at, read, response};

#[test]
fn directions_left_out_of_a_15_degree_ring_come_back() {
    let is_kept = |azimuth: f64, elevation: f64| elevation != 0.0 || azimuth % 15.0 == 0.0;
    let thinned = Head::new(&read(&KEMAR_FILE.clone().filtered(is_kept)), RATE).unwrap();
    let mut thinned = Variant::convolution().renderer(&thinned, 1, 256);
    let mut whole = Variant::convolution().kemar(1, 256);
    let left_out = KEMAR_FILE.horizontal().filter(|(azimuth, _)| !is_kept((*azimuth).into(), 0.0));
    let error = mean(left_out.map(|(azimuth, _)| {
        let measured = response(&mut whole, azimuth, 0.0);
        response(&mut thinned, azimuth, 0.0).spectral_error_db(&measured, [RATE; 2])
    }));
    println!("left-out directions: {error:.2} dB");
    assert!(error <= 0.6);
}

#[test]
fn the_measured_time_difference_is_kept() {
    for rate in [22_050.0, RATE, 96_000.0] {
        let mut renderer = Variant::convolution().renderer(&kemar_at(rate, None), 1, 256);
        let moved = mean(KEMAR_FILE.horizontal().map(|(azimuth, measured)| {
            (response(&mut renderer, azimuth, 0.0).itd_us(rate) - measured.itd_us(RATE)).abs()
        }));
        println!("ITD moved at {rate} Hz: {moved:.1} µs");
        assert!(moved <= 20.0);
    }
}

#[test]
fn without_equalisation_the_measured_spectra_are_heard() {
    let mut renderer = Variant::convolution().kemar(1, 256);
    renderer.set_diffuse_field_eq(false);
    let front = KEMAR_FILE.horizontal().next().unwrap().1;
    let level = |ear: &[f32]| earfield_measure::energy(ear).sqrt() as f32;
    let gain = level(&front.left) / level(&response(&mut renderer, 0.0, 0.0).left);
    renderer.set_gain(0, gain);
    let error = mean(KEMAR_FILE.horizontal().map(|(azimuth, measured)| {
        response(&mut renderer, azimuth, 0.0).spectral_error_db(measured, [RATE; 2])
    }));
    println!("unequalised against the file: {error:.2} dB");
    assert!(error <= 0.33);
}

#[test]
fn the_mean_over_all_directions_is_flat() {
    let mut renderer = Variant::convolution().kemar(1, 256);
    let responses: Vec<_> = sphere(400).map(|(a, e)| response(&mut renderer, a, e)).collect();
    for hz in (0..20).map(|step| 20.0 * (f64::from(step) / 2.0).exp2()) {
        let level = db(mean(responses.iter().map(|ears| gain_at(&ears.left, hz, RATE))));
        assert!(level.abs() < 1.0, "{hz:.0} Hz: {level:.2} dB");
    }
}

#[test]
fn a_head_sounds_the_same_at_every_rate() {
    let mut reference = Variant::convolution().kemar(1, 256);
    for rate in [48_000.0, 96_000.0, 192_000.0] {
        let mut renderer = Variant::convolution().renderer(&kemar_at(rate, None), 1, 256);
        let error = mean(sphere(30).map(|(a, e)| {
            response(&mut renderer, a, e)
                .spectral_error_db(&response(&mut reference, a, e), [rate, RATE])
        }));
        assert!(error < 0.15, "{rate} Hz: {error} dB");
    }
}

#[test]
fn the_unmeasured_cap_continues_smoothly_to_a_centred_pole() {
    let mut renderer = Variant::convolution().kemar(1, 256);
    let mut meridian = |top: f32| -> Vec<_> {
        (0..=25).map(|step| response(&mut renderer, 90.0, top - 2.0 * step as f32)).collect()
    };
    let (measured, cap) = (meridian(10.0), meridian(-40.0));
    let largest_step = |responses: &[Ears]| {
        let steps = responses.windows(2).map(|pair| pair[0].spectral_error_db(&pair[1], [RATE; 2]));
        steps.fold(0.0, f64::max)
    };
    assert!(largest_step(&cap) < largest_step(&measured));
    for pair in cap.windows(2) {
        assert!((10.0..35.0).contains(&(pair[0].itd_us(RATE) - pair[1].itd_us(RATE))));
    }
    let pole = &cap[25];
    assert!(pole.itd_us(RATE).abs() < 5.0 && pole.ild_db().abs() < 0.2);
}

#[test]
fn the_level_and_the_delay_of_a_file_do_not_matter() {
    let mut file = KEMAR_FILE.clone();
    file.delays = vec![[250.0, 250.0]];
    for ears in &mut file.responses {
        ears.left.iter_mut().chain(&mut ears.right).for_each(|sample| *sample /= 1024.0);
    }
    let mut changed =
        Variant::convolution().renderer(&Head::new(&read(&file), RATE).unwrap(), 1, 256);
    let original = response(&mut Variant::convolution().kemar(1, 256), 50.0, 10.0);
    assert!(response(&mut changed, 50.0, 10.0).difference_db(&original) < -80.0);
}
