//! Prepares the head that a render's engine needs.

use anyhow::{Context, Result, ensure};
use earfield_dsp::{EngineKind, Head, MeasuredRoom, Model, Settings};
use earfield_media::{HeadChoice, Inputs, SceneDescription, named, with_headphones};

use super::Options;
use crate::head;
use crate::warnings::{printing_warnings, warn};

/// Also settles `settings.engine`, where that depends on the head.
pub fn head(
    scene: &SceneDescription,
    options: &Options,
    inputs: &Inputs,
    settings: &mut Settings,
) -> Result<Head> {
    let head = match &scene.measured_room {
        None => measured_or_modelled(
            &scene.head.clone().unwrap_or_default(),
            scene.head_rate,
            options,
            inputs,
            settings,
        )?
        .with_tone(scene.head_tone.unwrap_or(100.0) as f32 / 100.0)?,
        Some(path) => {
            let room = MeasuredRoom::open(path).with_context(named(path))?;
            room.warnings().iter().for_each(|warning| warn(path, warning));
            let has_head = !matches!(scene.head, None | Some(HeadChoice::BuiltIn("kemar")))
                || options.form.is_some()
                || scene.head_rate.is_some();
            if has_head
                || scene.head_tone.is_some()
                || scene.room().is_some()
                || !scene.listener().has_diffuse_field_eq
                || options.raw
            {
                warn(path, "it takes the place of head and room, so their settings have no effect");
            }
            Head::from_room(&room, inputs.sample_rate().into()).with_context(named(path))?
        }
    };
    printing_warnings(|warnings| with_headphones(&head, scene.headphones.as_deref(), warnings))
}

fn measured_or_modelled(
    choice: &HeadChoice,
    true_rate: Option<f64>,
    options: &Options,
    inputs: &Inputs,
    settings: &mut Settings,
) -> Result<Head> {
    let sample_rate = f64::from(inputs.sample_rate());
    // Asking for a form is asking for a model.
    if settings.engine == EngineKind::Auto && options.form.is_some() {
        settings.engine = EngineKind::Parametric;
    }
    if let Some(model) = choice.stored_model()? {
        let needs_measurements = options.raw
            || true_rate.is_some()
            || !(settings.engine.needs_model() || settings.engine == EngineKind::Auto);
        let name = choice.name().display();
        ensure!(
            !needs_measurements,
            "{name}: it is a fitted model; convolution, --raw and --hrtf-rate need the SOFA file"
        );
        let form = options.form.unwrap_or(model.form());
        let model = model.with_form(form).with_context(named(choice.name()))?;
        return Head::from_model(&model, sample_rate).with_context(named(inputs.first_path()));
    }

    let hrtf = head::load(choice, true_rate)?;
    let prepare = if options.raw { Head::raw } else { Head::new };
    let head = prepare(&hrtf, sample_rate).with_context(named(inputs.first_path()))?;
    let choice_of_engine = settings.choose_engine(&head)?;
    (settings.engine, settings.devices) = (choice_of_engine.engine, choice_of_engine.devices);
    if !settings.engine.needs_model() {
        return Ok(head);
    }
    ensure!(!options.raw, "--raw plays measured responses, which a parametric engine cannot");
    let form = options.form.unwrap_or_default();
    let model = match choice {
        HeadChoice::BuiltIn(name) if true_rate.is_none() => Model::built_in(name, form)?,
        _ => head::fit(&hrtf, form, form.default_sections())?.0,
    };
    Ok(head.with_model(&model)?)
}
