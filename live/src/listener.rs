//! Turns the listener of a scene file or of the flags into the editor's settings.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use earfield_dsp::EngineKind;
use earfield_flags::SceneFlags;
use earfield_media::{HeadChoice, SceneDescription};
use earfield_project::controls::Control;

use crate::standalone::{HeadSetting, ListenerSettings};

/// The `scene` already has the `flags` applied. They are needed to tell `--engine auto` from no choice.
pub fn settings(scene: &SceneDescription, flags: &SceneFlags) -> Result<ListenerSettings> {
    let head = scene.head.as_ref().map(head).transpose()?;
    let is_model = matches!(head, Some(HeadSetting::Model(..)));
    ensure!(
        !is_model || scene.head_rate.is_none(),
        "--hrtf-rate needs the SOFA file, not a fitted model"
    );
    Ok(ListenerSettings {
        head,
        head_rate: scene.head_rate,
        head_tone: scene.head_tone.map(|percent| percent as f32),
        headphones: scene.headphones.clone(),
        measured_room: scene.measured_room.clone(),
        engine: Some(scene.engine).filter(|&engine| engine != EngineKind::Auto).or(flags.engine),
        controls: controls(scene),
    })
}

/// The scene's controls, as values for the parameters.
fn controls(scene: &SceneDescription) -> BTreeMap<Control, f32> {
    let mut given = scene.controls().clone();
    // The head's angles go together: giving one sets the others to 0. A parameter holds only one turn.
    let angles = [Control::Yaw, Control::Pitch, Control::Roll];
    if angles.iter().any(|angle| given.contains_key(angle)) {
        for angle in angles {
            let degrees = given.entry(angle).or_default();
            *degrees = (*degrees + 180.0).rem_euclid(360.0) - 180.0;
        }
    }
    given.into_iter().map(|(control, plain)| (control, plain as f32)).collect()
}

fn head(choice: &HeadChoice) -> Result<HeadSetting> {
    Ok(match (choice, choice.stored_model()?) {
        (_, Some(model)) => HeadSetting::Model(choice.name().display().to_string(), model),
        (HeadChoice::BuiltIn(name), _) => HeadSetting::BuiltIn(name),
        (HeadChoice::File(path), _) => {
            choice.ensure_known()?;
            HeadSetting::File(path.clone())
        }
    })
}

pub fn is_head(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sofa"))
}
