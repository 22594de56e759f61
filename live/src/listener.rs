//! What a scene or the flags say of the listener, in the editor's terms.

use std::path::Path;

use anyhow::{Result, ensure};
use earfield_dsp::EngineKind;
use earfield_flags::SceneFlags;
use earfield_media::{HeadChoice, SceneDescription};
use earfield_project::controls::Control;

use crate::standalone::{HeadSetting, ListenerSettings};

/// The `scene` has the `flags` applied. Only they can ask for what a scene has when it says nothing.
pub fn settings(scene: &SceneDescription, flags: &SceneFlags) -> Result<ListenerSettings> {
    let head = scene.head.as_ref().map(head).transpose()?;
    let is_model = matches!(head, Some(HeadSetting::Model(..)));
    ensure!(
        !is_model || scene.head_rate.is_none(),
        "--hrtf-rate needs the SOFA file, not a fitted model"
    );
    let angles =
        [Control::Yaw, Control::Pitch, Control::Roll].map(|angle| scene.controls().get(&angle));
    Ok(ListenerSettings {
        head,
        head_rate: scene.head_rate,
        head_tone: scene.head_tone.map(|percent| percent as f32),
        headphones: scene.headphones.clone(),
        measured_room: scene.measured_room.clone(),
        engine: Some(scene.engine).filter(|&engine| engine != EngineKind::Auto).or(flags.engine),
        head_angles: (angles != [None; 3])
            .then(|| angles.map(|it| (it.unwrap_or(&0.0) % 360.0) as f32)),
        room: scene.room(),
    })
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
