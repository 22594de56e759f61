//! Fitting, and model files.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use earfield_dsp::{EngineKind, Error, FitReport, Form, Head, Hrtf, Model, Renderer, Settings};
use earfield_measure::mean;

use crate::rig::{KEMAR, KEMAR_FILE, RATE, Variant, read, response};

/// The parallel model of [`SPARSE`], as the first release wrote it. It is never written again.
const VERSION_1: &[u8] = include_bytes!("../stored/version-1.model");

static SPARSE: LazyLock<Hrtf> = LazyLock::new(|| {
    read(
        &KEMAR_FILE
            .clone()
            .filtered(|azimuth, elevation| azimuth % 30.0 == 0.0 && elevation % 30.0 == 0.0),
    )
});

fn fit(form: Form, sections: usize) -> (Model, FitReport) {
    Model::fit(&SPARSE, form, sections, |_| ControlFlow::Continue(())).unwrap()
}

/// The mean spectral error at the measured directions, from what the two engines play.
fn heard_error_db(model: &Model) -> f64 {
    let head = Head::new(&SPARSE, RATE).unwrap().with_model(model).unwrap();
    let [mut convolution, mut parametric] =
        [Variant::convolution(), Variant::parametric(model.form())]
            .map(|variant| variant.renderer(&head, 1, 256));
    mean(SPARSE.directions().iter().map(|direction| {
        let [a, b] = [&mut convolution, &mut parametric]
            .map(|r| response(r, direction.azimuth(), direction.elevation()));
        a.spectral_error_db(&b, [RATE; 2])
    }))
}

#[test]
fn the_same_input_gives_the_same_model_and_a_file_gives_it_back() {
    let (model, _) = fit(Form::PartialFractions, 6);
    assert_eq!(model.to_bytes(), fit(Form::PartialFractions, 6).0.to_bytes());
    assert_eq!(Model::from_bytes(&model.to_bytes()).unwrap(), model);
}

#[test]
fn the_report_tells_what_is_heard_and_more_sections_fit_better() {
    for form in [Form::Parallel, Form::Chain] {
        let errors = [2, 6, 16].map(|sections| {
            let (model, report) = fit(form, sections);
            assert!(
                (f64::from(report.fitted.mean_db) - heard_error_db(&model)).abs() < 0.05,
                "{form}, {sections}"
            );
            assert!(
                report.fitted.mean_db < report.left_out.mean_db
                    && report.fitted.p95_db <= report.fitted.worst_db
            );
            report.fitted.mean_db
        });
        assert!(errors[0] > errors[1] && errors[1] > errors[2], "{form}: {errors:?}");
    }
}

#[test]
fn a_fit_tells_its_progress_and_can_be_cancelled() {
    let mut told = Vec::new();
    let result = Model::fit(&SPARSE, Form::Parallel, 4, |done| {
        told.push(done);
        if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert!(matches!(result, Err(Error::Cancelled)));
    assert!(told.len() > 10 && told.is_sorted() && told[told.len() - 1] < 0.6);
}

#[test]
fn a_stored_model_of_version_1_still_sounds_like_its_head() {
    let model = Model::from_bytes(VERSION_1).unwrap();
    assert_eq!((model.form(), model.sections()), (Form::Parallel, 16));
    assert!(heard_error_db(&model) < 0.5);
}

#[test]
fn a_damaged_or_newer_model_is_refused() {
    let refusal = |bytes: &[u8]| Model::from_bytes(bytes).unwrap_err().to_string();
    for place in (12..VERSION_1.len()).step_by(97) {
        assert!(refusal(&VERSION_1[..place]).contains("damaged"));
        let mut flipped = VERSION_1.to_vec();
        flipped[place] ^= 0x10;
        assert!(refusal(&flipped).contains("damaged"));
    }
    let mut newer = VERSION_1.to_vec();
    newer[8] = 2;
    assert!(refusal(&newer).contains("version 2 model, from a newer Earfield"));
    assert!(refusal(b"RIFF").contains("not an Earfield model"));
}

#[test]
fn an_engine_needs_its_kind_of_head() {
    let model = Model::built_in("kemar", Form::Chain).unwrap();
    let only_model = Head::from_model(&model, 48_000.0).unwrap();
    let mut settings = Settings::new(1, 256);
    assert_eq!(Renderer::new(&only_model, &settings).unwrap().engine(), EngineKind::Parametric);
    settings.engine = EngineKind::Convolution;
    assert!(
        Renderer::new(&only_model, &settings).unwrap_err().to_string().contains("only a model")
    );
    assert!(Head::raw(&KEMAR, RATE).unwrap().with_model(&model).is_err());
    assert!(model.with_form(Form::Parallel).is_err());
}
