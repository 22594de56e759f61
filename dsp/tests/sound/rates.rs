//! The lowest, the highest and fractional sample rates, against 48 kHz and the measured file.

use earfield_dsp::{Direction, Form, Head, Model, Renderer, Room};
use earfield_measure::{
    Ears, band, db, decay_seconds, energy, gain_at, mean, motion_noise_db, percentile, pink_gain,
    sine, sphere,
};

use crate::rig::{KEMAR, KEMAR_FILE, RATE, Variant, kemar_at, play, response};

const RATES: [f64; 7] = [8000.0, 11_025.0, 12_345.678, 16_000.0, 22_050.0, 44_100.5, 384_000.0];
const USUAL: f64 = 48_000.0;

/// Calls `test` with each engine at each rate, and with the same engine at 48 kHz.
fn at_each_rate(mut test: impl FnMut(&str, f64, [&mut Renderer; 2])) {
    for variant in Variant::engines() {
        for rate in RATES {
            let [mut renderer, mut usual] =
                [rate, USUAL].map(|rate| variant.renderer(&kemar_at(rate, variant.form), 1, 256));
            test(&format!("{variant:?}, {rate} Hz"), rate, [&mut renderer, &mut usual]);
        }
    }
}

#[test]
fn every_engine_keeps_its_spectra_time_differences_and_level() {
    at_each_rate(|name, rate, mut renderers| {
        let pairs: Vec<[Ears; 2]> =
            sphere(40).map(|(a, e)| renderers.each_mut().map(|r| response(r, a, e))).collect();
        let spectra = || pairs.iter().map(|[a, b]| a.spectral_error_db(b, [rate, USUAL]));
        let (spectrum, worst) = (mean(spectra()), percentile(spectra(), 100.0));
        let itds = pairs.iter().map(|[a, b]| (a.itd_us(rate) - b.itd_us(USUAL)).abs());
        let itd = percentile(itds, 100.0);
        let gains = pairs.iter().flat_map(|[ears, _]| ears.both().map(|ear| pink_gain(ear, rate)));
        let level = db(mean(gains));
        println!(
            "rates, {name}: spectra {spectrum:.2} dB, at worst {worst:.2} dB, ITD {itd} µs, level {level:.2} dB"
        );
        assert!(spectrum <= 0.15 && worst <= 0.4 && itd <= 8.0 && level.abs() <= 0.5);
    });
}

#[test]
fn distance_and_the_lfe_keep_their_spectra() {
    at_each_rate(|name, rate, mut renderers| {
        let mut worst: f64 = 0.0;
        let mut gains = |metres: f32, is_lfe: bool, frequencies: &[f64]| {
            [(0, rate), (1, USUAL)].map(|(index, rate)| {
                renderers[index].set_distance(0, metres);
                renderers[index].set_lfe(0, is_lfe);
                let ears = response(renderers[index], 70.0, 0.0);
                let levels = |ear| frequencies.iter().map(move |&hz| db(gain_at(ear, hz, rate)));
                ears.both().into_iter().flat_map(levels).collect::<Vec<_>>()
            })
        };
        let frequencies = [100.0, 500.0, 1000.0, 2500.0];
        let at_a_metre = gains(1.0, false, &frequencies);
        for metres in [0.2, 0.5, 50.0] {
            let [heard, usual] = gains(metres, false, &frequencies);
            for (i, (heard, usual)) in heard.iter().zip(&usual).enumerate() {
                worst = worst.max((heard - at_a_metre[0][i] - (usual - at_a_metre[1][i])).abs());
            }
        }
        let [heard, usual] = gains(1.0, true, &[40.0, 120.0, 240.0]);
        let lfe = percentile(heard.iter().zip(&usual).map(|(a, b)| (a - b).abs()), 100.0);
        println!("rates, {name}: distance within {worst:.2} dB, the LFE within {lfe:.2} dB");
        assert!(worst <= 1.0 && lfe <= 0.1);
    });
}

#[test]
fn the_room_keeps_its_decay_and_level() {
    at_each_rate(|name, rate, [renderer, usual]| {
        let measure = |renderer: &mut Renderer, rate: f64| {
            renderer.set_room(Some(Room::new(6.0, 8.0, 0.5)));
            let ears = response(renderer, 30.0, 0.0);
            let middle = ears.both().map(|ear| band(ear, 350.0, 2000.0, rate));
            // An impulse has less energy in a band, the higher the rate.
            let level = db(rate * (energy(&middle[0]) + energy(&middle[1])));
            (earfield_measure::mean(middle.iter().map(|ear| decay_seconds(ear, rate))), level)
        };
        let (decay, level) = measure(renderer, rate);
        let level = level - measure(usual, USUAL).1;
        println!("rates, {name}: a decay of 0.5 s takes {decay:.3} s, level {level:.2} dB");
        assert!((decay / 0.5 - 1.0).abs() <= 0.03 && level.abs() <= 0.2);
    });
}

#[test]
fn without_equalisation_the_shape_of_the_measured_spectra_is_heard() {
    at_each_rate(|name, rate, [renderer, _]| {
        renderer.set_diffuse_field_eq(false);
        let front = KEMAR_FILE.horizontal().next().unwrap().1;
        let level = |ears: &Ears, rate| rate * energy(&band(&ears.left, 500.0, 2000.0, rate));
        let mut padded = |azimuth| {
            let mut ears = response(renderer, azimuth, 0.0);
            ears.append(&Ears::silence(512));
            ears
        };
        let pink = db(mean((0..12).map(|step| pink_gain(&padded(30.0 * step as f32).left, rate))));
        let gain = (level(front, RATE) / level(&padded(0.0), rate)).sqrt();
        renderer.set_gain(0, gain as f32);
        let error = mean(KEMAR_FILE.horizontal().step_by(6).map(|(azimuth, measured)| {
            response(renderer, azimuth, 0.0).spectral_error_db(measured, [rate, RATE])
        }));
        println!("rates, {name}: unequalised {error:.2} dB from the file, level {pink:.2} dB");
        assert!(error <= if renderer.engine().needs_model() { 1.1 } else { 0.4 });
        assert!(pink.abs() <= 1.2);
    });
}

#[test]
fn a_circling_tone_stays_pure() {
    for variant in Variant::engines().filter(|variant| !variant.is_gpu()) {
        for rate in RATES {
            let mut renderer = variant.renderer(&kemar_at(rate, variant.form), 1, 256);
            let tone = [sine(1000.0, rate, (4.6 * rate) as usize)];
            let ears = play(&mut renderer, &tone, (0.0055 * rate) as usize, |renderer, end| {
                renderer.set_direction(0, Direction::new((90.0 * end as f64 / rate) as f32, 0.0));
            });
            let noise = motion_noise_db(&ears.left, 1000.0, rate);
            println!("rates, {variant:?}, {rate} Hz: motion noise {noise:.1} dB");
            let limit = match variant.form {
                None => -73.0,
                Some(Form::PartialFractions) if rate < 44_100.0 => -60.0,
                Some(_) => -68.0,
            };
            assert!(noise <= limit);
        }
    }
}

#[test]
fn rates_outside_the_range_are_refused() {
    let model = Model::built_in("kemar", Form::Parallel).unwrap();
    for rate in [7999.9, 384_000.1, 0.0, -48_000.0, f64::INFINITY, f64::NAN] {
        let heads =
            [Head::new(&KEMAR, rate), Head::raw(&KEMAR, rate), Head::from_model(&model, rate)];
        for message in heads.map(|head| head.unwrap_err().to_string()) {
            assert!(message.contains("outside the supported 8000 to 384000 Hz"), "{message}");
        }
    }
}
