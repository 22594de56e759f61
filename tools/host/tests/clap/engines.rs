//! Choosing and changing engines, and heads that have to be fitted first.

use std::ops::ControlFlow;

use earfield_dsp::{Form, Head, Hrtf, Model};
use earfield_host::Instance;
use earfield_measure::{Ears, Sofa, impulse, sine};

use crate::rig::*;

const AT_60: &[(f32, f32, f32)] = &[(60.0, 0.0, 1.0)];

fn modelled(model: &Model) -> Ears {
    expected_of(&Head::from_model(model, RATE).unwrap(), AT_60)
}

#[test]
fn each_model_form_comes_to_play_when_chosen() {
    let mut playback = start(&[("Source 1 Azimuth", "60"), ("Engine", "Parametric")]);
    for (text, form) in [
        ("Chain", Form::Chain),
        ("Parallel", Form::Parallel),
        ("Partial Fractions", Form::PartialFractions),
    ] {
        set(&mut playback, &[("Model Form", text)]);
        wait_until_heard(&mut playback, &modelled(&Model::built_in("kemar", form).unwrap()));
    }
    set(&mut playback, &[("Engine", "Convolution")]);
    wait_until_heard(&mut playback, &expected(AT_60));
}

#[test]
fn switching_engines_neither_clicks_nor_dips() {
    let changes = [
        ("Engine", "Parametric"),
        ("Model Form", "Chain"),
        ("Model Form", "Partial Fractions"),
        ("Engine", "Convolution"),
    ];
    let mut instance = Instance::new().unwrap();
    // Offline, each change is heard in the block that brings it.
    instance.set_offline().unwrap();
    instance.set("Source 1 Azimuth", 60).unwrap();
    let ears = automate(
        &mut instance.start(RATE, 128).unwrap(),
        &[sine(441.0, RATE, 5 * 8192)],
        |plugin, sample| {
            if sample > 0 && sample % 8192 == 0 {
                set(plugin, &[changes[sample / 8192 - 1]]);
            }
        },
    );
    assert!(ears.part(4096..5 * 8192).click_db(RATE) < -60.0);
    let periods: Vec<f64> =
        (40..400).map(|period| ears.part(100 * period..100 * (period + 1)).energy()).collect();
    assert!(periods.iter().all(|energy| earfield_measure::db(energy / periods[0]).abs() < 1.0));
    assert!(
        ears.part(12_000..13_000).difference_db(&ears.part(4000..5000)) > -70.0,
        "the engine changed"
    );
}

#[test]
fn another_head_is_fitted_in_the_background_and_a_bounce_waits_for_it() {
    let file = Sofa::kemar()
        .filtered(|azimuth, elevation| azimuth % 20.0 == 0.0 && elevation % 20.0 == 0.0);
    let hrtf = Hrtf::from_bytes(&file.to_bytes()).unwrap();
    let state = state_with_head(&hrtf, &[("Source 1 Azimuth", "60"), ("Engine", "Parametric")]);
    let stored = Hrtf::from_bytes(&hrtf.to_bytes()).unwrap();
    let fitted = modelled(
        &Model::fit(&stored, Form::Parallel, 16, |_| ControlFlow::Continue(())).unwrap().0,
    );
    let first_sound = |state: &[u8], is_offline: bool| {
        let mut instance = Instance::new().unwrap();
        if is_offline {
            instance.set_offline().unwrap();
        }
        let mut playback = instance.start(RATE, 256).unwrap();
        playback.load(state).unwrap();
        (play(&mut playback, &[impulse(LEN), impulse(LEN)]), playback)
    };

    assert_same(&first_sound(&state, true).0, &fitted);

    let (meanwhile, mut live) = first_sound(&state, false);
    let convolved = expected_of(&Head::new(&stored, RATE).unwrap(), AT_60);
    assert!(meanwhile.difference_db(&convolved).min(meanwhile.difference_db(&fitted)) < -80.0);
    wait_until_heard(&mut live, &fitted);

    // The model is saved with the project, and then plays at once.
    let with_model = live.save().unwrap();
    drop(live);
    assert_same(&first_sound(&with_model, false).0, &fitted);
}
