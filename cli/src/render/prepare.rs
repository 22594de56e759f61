//! Prepares the head that a render's engine needs.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use earfield_dsp::{EngineKind, Head, MeasuredRoom, Model, Settings, Sound};
use earfield_media::{HeadChoice, Inputs, SceneDescription, named, with_headphones};
use earfield_project::controls::SourceControl::{Centre, DirectBass, Tone};
use earfield_project::frontal_room::is_frontal;

use super::Options;
use crate::head;
use crate::warnings::{printing_warnings, warn};

/// Also settles `settings.engine`, where that depends on the head. Returns the head, and the measured room's path if that
/// room has loudspeakers only in front.
pub fn head<'s>(
    scene: &'s SceneDescription,
    options: &Options,
    inputs: &Inputs,
    settings: &mut Settings,
) -> Result<(Head, Option<&'s Path>)> {
    let mut frontal_room = None;
    let head = match &scene.measured_room {
        None => {
            let choice = scene.head.clone().unwrap_or_default();
            let head = measured_or_modelled(&choice, scene.head_rate, options, inputs, settings)?;
            let percent =
                scene.head_tone.filter(|_| !(options.raw && scene.has_head_tone_of_sound()));
            let head = head.with_tone(percent.unwrap_or(100.0) as f32 / 100.0)?;
            if options.raw {
                warn_of_raw(scene, &options.input);
            }
            head
        }
        Some(path) => {
            let room = MeasuredRoom::open(path).with_context(named(path))?;
            room.warnings().iter().for_each(|warning| warn(path, warning));
            warn_of_measured_room(scene, options, path);
            frontal_room = is_frontal(&room).then_some(path.as_path());
            Head::from_room(&room, inputs.sample_rate().into()).with_context(named(path))?
        }
    };
    let head = printing_warnings(|warnings| {
        with_headphones(&head, scene.headphones.as_deref(), warnings)
    })?;
    Ok((head, frontal_room))
}

/// Says what raw mode leaves out.
fn warn_of_raw(scene: &SceneDescription, input: &Path) {
    if scene.sound().is_some_and(|sound| sound != Sound::DRY) {
        warn(
            input,
            "--raw plays what was measured, so the sound's head tone and centre are left out",
        );
    }
    if let Some(names) = scene.names_of_set(&[Centre, Tone, DirectBass]) {
        warn(input, format!("--raw plays what was measured, and ignores {names}"));
    }
}

/// Says what the measured room in `path` leaves out.
fn warn_of_measured_room(scene: &SceneDescription, options: &Options, path: &Path) {
    let has_head = !matches!(scene.head, None | Some(HeadChoice::BuiltIn("kemar")))
        || options.form.is_some()
        || scene.head_rate.is_some();
    let has_tone = scene.head_tone.is_some() && !scene.has_head_tone_of_sound();
    let has_room =
        scene.room().is_some() && scene.room() != scene.sound().and_then(|sound| sound.room);
    if has_head || has_tone || has_room || !scene.listener().has_diffuse_field_eq || options.raw {
        warn(path, "it takes the place of head and room, so their settings have no effect");
    }
    if scene.sound().is_some_and(|sound| sound != Sound::DRY) {
        warn(
            path,
            "it has a sound of its own, so the chosen sound's head tone, centre and room have no effect",
        );
    }
    if let Some(names) = scene.names_of_set(&[Centre, Tone]) {
        warn(path, format!("a measured room ignores {names}"));
    }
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
