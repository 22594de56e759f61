//! How close the parametric engine comes to the convolution engine, on the papers' heads.

use std::ops::ControlFlow;

use earfield_dsp::{FitReport, Form, Head, Hrtf, Model};
use earfield_measure::{corpus, db, is_emulated, mean, percentile, pink_gain, sphere};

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
    for (form, limits) in [(Form::Parallel, [0.38, 0.38]), (Form::Chain, [0.56, 0.52])] {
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
                fitted <= limits[0] && anywhere <= limits[1] && itd <= 15.0 && level.abs() < 0.3
            );
        }
    }
}

#[test]
fn the_built_in_kemar_models_meet_the_limits() {
    meets_the_limits("KEMAR", &KEMAR, |form| Model::built_in("kemar", form).unwrap());
}

/// A head's rows in the manual's table of errors: mean, 95 %, worst and left out in dB, and kB.
type Rows = [[f32; 5]; 4];

/// Fits the four models of the table. Returns the parallel model and the chain with most sections.
fn fits_as_published(hrtf: &Hrtf, rows: Rows) -> Vec<Model> {
    let fits = [(Form::Parallel, 16), (Form::Chain, 12), (Form::Parallel, 6), (Form::Chain, 6)];
    let fit = |((form, sections), published): ((Form, usize), [f32; 5])| {
        let (model, FitReport { fitted, left_out, .. }) =
            Model::fit(hrtf, form, sections, |_| ControlFlow::Continue(())).unwrap();
        let kilobytes = (model.to_bytes().len() / 1000) as f32;
        let row = [fitted.mean_db, fitted.p95_db, fitted.worst_db, left_out.mean_db, kilobytes];
        println!("{} directions, {form}, {sections}: {row:.2?}", hrtf.directions().len());
        assert!(row.iter().zip(published).all(|(value, figure)| *value <= 1.1 * figure));
        model
    };
    let mut models: Vec<Model> = fits.into_iter().zip(rows).map(fit).collect();
    models.truncate(2);
    models
}

#[test]
fn kemar_fits_as_published() {
    // Four fits take minutes under an emulator.
    if !is_emulated() {
        fits_as_published(
            &KEMAR,
            [
                [0.29, 0.48, 0.59, 0.43, 73.0],
                [0.41, 0.64, 1.00, 0.51, 51.0],
                [0.55, 0.87, 1.10, 0.66, 33.0],
                [0.66, 1.07, 1.38, 0.74, 30.0],
            ],
        );
    }
}

fn a_fresh_fit_meets_the_limits(file: &str, rows: Rows) {
    let Some(corpus) = corpus() else { return };
    let hrtf = Hrtf::open(corpus.join(file)).unwrap();
    let models = fits_as_published(&hrtf, rows);
    meets_the_limits(file, &hrtf, |form| models[usize::from(form == Form::Chain)].clone());
}

#[test]
fn listen_1007_meets_the_limits() {
    a_fresh_fit_meets_the_limits(
        "listen_irc1007.sofa",
        [
            [0.37, 0.56, 0.71, 0.98, 26.0],
            [0.55, 0.95, 1.16, 1.14, 19.0],
            [0.72, 1.20, 1.45, 1.14, 12.0],
            [0.83, 1.31, 1.61, 1.29, 11.0],
        ],
    );
}

#[test]
fn cipic_003_meets_the_limits() {
    a_fresh_fit_meets_the_limits(
        "cipic_003.sofa",
        [
            [0.33, 0.59, 1.69, 0.51, 133.0],
            [0.48, 0.84, 1.37, 0.62, 95.0],
            [0.64, 1.03, 1.67, 0.79, 62.0],
            [0.79, 1.30, 1.99, 0.91, 57.0],
        ],
    );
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
