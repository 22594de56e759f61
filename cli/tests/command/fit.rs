//! `earfield fit`, and rendering with what it writes.

use earfield_measure::{Sofa, impulse};

use crate::rig::{Folder, RATE};

fn with_head() -> Folder {
    let folder = Folder::new();
    folder.write_wav("click.wav", RATE, &[impulse(1)]);
    folder.write(
        "me.sofa",
        Sofa::kemar().filtered(|a, e| a % 30.0 == 0.0 && e % 30.0 == 0.0).to_bytes(),
    );
    folder
}

#[test]
fn a_fitted_model_is_reported_drawn_and_played() {
    let folder = with_head();
    let outcome = folder.run("fit me.sofa -o me.model --plot me.svg --json");
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((&report["form"], &report["sections"]), (&"parallel".into(), &16.into()));
    assert_eq!(report["model_bytes"], folder.read("me.model").len());
    assert!(
        report["fitted"]["mean_db"].as_f64().unwrap() < 0.5
            && report["left_out"]["worst_db"].is_f64()
    );
    assert!(
        String::from_utf8(folder.read("me.svg")).unwrap().matches("<polyline").count() > 5 * 16
    );

    let modelled = folder.render("click.wav --azimuth 60 --hrtf me.model");
    assert_eq!(
        modelled,
        folder.render("click.wav --azimuth 60 --hrtf me.sofa --engine parametric")
    );
    let error = modelled
        .spectral_error_db(&folder.render("click.wav --azimuth 60 --hrtf me.sofa"), [RATE; 2]);
    assert!((0.02..0.7).contains(&error), "{error} dB");
}

#[test]
fn every_form_of_the_built_in_head_plays() {
    let folder = with_head();
    let convolved = folder.render("click.wav --azimuth -40");
    for form in ["parallel", "chain", "partial-fractions"] {
        let ears =
            folder.render(&format!("click.wav --azimuth -40 --engine parametric --form {form}"));
        assert!((0.02..1.0).contains(&ears.spectral_error_db(&convolved, [RATE; 2])), "{form}");
    }
}

#[test]
fn a_model_that_cannot_serve_is_refused_by_name() {
    let folder = with_head();
    assert_eq!(folder.run("fit me.sofa -o me.model --form chain --sections 3").code, Some(0));
    let mut model = folder.read("me.model");
    folder.write("cut.model", &model[..model.len() - 9]);
    model[8] = 7;
    folder.write("new.model", model);
    for (flags, words) in [
        ("cut.model", ["cut.model", "damaged"]),
        ("new.model", ["new.model", "newer"]),
        ("me.model --form parallel", ["me.model", "cannot play as parallel"]),
        ("me.model --engine convolution", ["me.model", "need the SOFA file"]),
    ] {
        folder.assert_fails(&format!("render click.wav -o out.wav --hrtf {flags}"), &words);
    }
    folder.assert_fails("fit me.sofa -o me.sofa", &["overwrite"]);
    folder.assert_fails("fit me.model -o again.model", &["me.model", "measured head"]);
}
