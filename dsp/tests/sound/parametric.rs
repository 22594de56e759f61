//! How close the parametric engine comes to the convolution engine, on the papers' heads.

use std::ops::ControlFlow;

use earfield_dsp::{Form, Head, Hrtf, Model};
use earfield_measure::{corpus, db, mean, percentile, pink_gain, sphere};

use crate::rig::{KEMAR, RATE, Variant, kemar_at, response};

/// The mean spectral error, the worst ITD error and the difference in level over `directions`.
fn compare(head: &Head, form: Form, directions: impl Iterator<Item = (f32, f32)>) -> [f64; 3] {
    let rate = head.sample_rate();
    let mut convolution = Variant::convolution().renderer(head, 1, 256);
    let mut parametric = Variant::parametric(form).renderer(head, 1, 256);
    let errors: Vec<_> = directions
        .map(|(azimuth, elevation)| {
            let expected = response(&mut convolution, azimuth, elevation);
            let ears = response(&mut parametric, azimuth, elevation);
            let level = db(pink_gain(&ears.left, rate) / pink_gain(&expected.left, rate));
            [
                ears.spectral_error_db(&expected, [rate; 2]),
                (ears.itd_us(rate) - expected.itd_us(rate)).abs(),
                level,
            ]
        })
        .collect();
    let column = |index: usize| errors.iter().map(move |errors| errors[index]);
    [mean(column(0)), percentile(column(1), 100.0), mean(column(2))]
}

fn meets_the_limits(name: &str, hrtf: &Hrtf, model_of: impl Fn(Form) -> Model) {
    let heads =
        [44_100.0, 48_000.0, 96_000.0, 192_000.0].map(|rate| Head::new(hrtf, rate).unwrap());
    for (form, limits) in [(Form::Parallel, [0.5, 1.0]), (Form::Chain, [1.0, 1.2])] {
        let model = model_of(form);
        let share =
            model.to_bytes().len() as f64 / (hrtf.directions().len() * 2 * hrtf.taps() * 4) as f64;
        println!("{name}, {form}: {:.1} % of the size", 100.0 * share);
        assert!(share <= 0.1);
        for head in &heads {
            let head = head.with_model(&model).unwrap();
            let measured = hrtf.directions().iter().step_by((hrtf.directions().len() / 60) | 1);
            let [fitted, ..] = compare(&head, form, measured.map(|d| (d.azimuth(), d.elevation())));
            let [anywhere, itd, level] = compare(&head, form, sphere(80));
            let rate = head.sample_rate();
            println!(
                "{name}, {form}, {rate} Hz: fitted {fitted:.2} dB, anywhere {anywhere:.2} dB, ITD {itd} µs, level {level:.2} dB"
            );
            assert!(
                fitted <= limits[0] && anywhere <= limits[1] && itd <= 30.0 && level.abs() < 0.3
            );
        }
    }
}

#[test]
fn the_built_in_kemar_models_meet_the_limits() {
    meets_the_limits("KEMAR", &KEMAR, |form| Model::built_in("kemar", form).unwrap());
}

fn a_fresh_fit_meets_the_limits(file: &str) {
    let Some(corpus) = corpus() else { return };
    let hrtf = Hrtf::open(corpus.join(file)).unwrap();
    meets_the_limits(file, &hrtf, |form| {
        Model::fit(&hrtf, form, form.default_sections(), |_| ControlFlow::Continue(())).unwrap().0
    });
}

#[test]
fn listen_1007_meets_the_limits() {
    a_fresh_fit_meets_the_limits("listen_irc1007.sofa");
}

#[test]
fn cipic_003_meets_the_limits() {
    a_fresh_fit_meets_the_limits("cipic_003.sofa");
}

#[test]
fn there_is_no_seam_behind_the_head_or_at_the_poles() {
    let behind = (-18..=18).map(|step| (180.0 + 0.7 * step as f32, 3.0)).collect::<Vec<_>>();
    let around =
        |elevation: f32| (0..24).map(|step| (15.0 * step as f32, elevation)).collect::<Vec<_>>();
    for form in [Form::Parallel, Form::Chain] {
        let head = kemar_at(RATE, Some(form));
        for direction in [behind.clone(), around(86.0), around(-86.0)].concat() {
            let [error, ..] = compare(&head, form, [direction].into_iter());
            assert!(error < 0.7, "{form} at {direction:?}: {error} dB");
        }
    }
}

#[test]
fn partial_fractions_sound_like_their_chain_everywhere() {
    let [mut chain, mut expanded] =
        [Form::Chain, Form::PartialFractions].map(|form| Variant::parametric(form).kemar(1, 256));
    for (azimuth, elevation) in sphere(1000) {
        let error = response(&mut expanded, azimuth, elevation)
            .difference_db(&response(&mut chain, azimuth, elevation));
        assert!(error < -80.0, "{azimuth}, {elevation}: {error} dB");
    }
}
