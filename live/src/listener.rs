//! Turns the listener of a scene file or of the flags into the editor's settings.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use earfield_dsp::EngineKind;
use earfield_flags::SceneFlags;
use earfield_media::{HeadChoice, SceneDescription};
use earfield_project::controls::{Control, SourceControl};

use crate::standalone::{HeadSetting, ListenerSettings};

/// The `scene` already has the `flags` applied. They are needed to tell `--engine auto` or `--centre 0` from no
/// choice. What all the scene's sources share moves from the scene into the settings.
pub fn settings(scene: &mut SceneDescription, flags: &SceneFlags) -> Result<ListenerSettings> {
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
        shared_controls: SourceControl::SHARED_IN_A_MIX
            .into_iter()
            .filter_map(|control| Some((control, take_shared(scene, flags, control)? as f32)))
            .collect(),
    })
}

/// The value for the one parameter that a mix has for `control`, unless the scene leaves that to the user.
///
/// A value that all sources share is taken out of the scene, so that the editor shows the value and can turn it off.
/// Values that differ stay in the scene, and play while the parameter is at its default.
fn take_shared(
    scene: &mut SceneDescription,
    flags: &SceneFlags,
    control: SourceControl,
) -> Option<f64> {
    let default = f64::from(control.row().default);
    let sound = scene.sound().filter(|_| control == SourceControl::Centre);
    let for_all =
        flags.of_all_sources(control).or(sound.map(|sound| (100.0 * sound.centre).into()));
    let points = scene.sources.iter().flat_map(|source| &source.motion.0);
    let mut values = points.map(|(_, values)| values[control]);
    let Some(first) = values.next() else { return for_all };
    if values.any(|plain| plain != first) {
        return Some(default);
    }
    scene.set_for_all_sources(control, default);
    (first != default || for_all.is_some()).then_some(first)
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

#[cfg(test)]
mod tests {
    use clap::Parser;
    use earfield_project::controls::SourceControl::{Centre, DirectBass, RollOff};
    use earfield_project::mix::Mix;
    use earfield_project::sounds::NamedSound;

    use super::*;
    use crate::options::Options;
    use crate::settings::Settings;
    use crate::standalone::Standalone;

    fn options(flags: &str) -> Options {
        Options::try_parse_from(format!("earfield-live {flags}").split_whitespace()).unwrap()
    }

    #[test]
    fn the_sound_flag_sets_what_the_menu_does_and_answers_the_first_runs_offer() {
        let (standalone, sounds) = (Standalone::default(), NamedSound::built_in());
        for (flags, sound, is_offered, shared) in [
            ("--ports quad", "Dry", true, [0.0, 0.0, 6.0]),
            ("--sound natural", "Natural", false, [100.0, 0.0, 6.0]),
            ("--direct-bass 90 --roll-off 3", "Natural", false, [100.0, 90.0, 3.0]),
            ("--sound natural --centre 0 --direct-bass off", "Custom", false, [0.0, 0.0, 3.0]),
            (
                "--room-damping 50 --room-pre-delay 20 --centre 40",
                "Custom",
                false,
                [40.0, 0.0, 3.0],
            ),
            ("--sound dry", "Dry", false, [0.0, 0.0, 3.0]),
        ] {
            options(flags).apply(&standalone, &mut Settings::default()).unwrap();
            let (saved, _services) = Mix::start();
            saved.load(&standalone.save()).unwrap();
            assert_eq!(saved.sound_controls().current(&sounds, ""), sound, "{flags}");
            assert_eq!(saved.listener.offers_sound(), is_offered, "{flags}");
            assert_eq!(
                [Centre, DirectBass, RollOff].map(|each| saved.sources[0][each].value()),
                shared
            );
        }
    }

    #[test]
    fn the_offer_waits_while_a_scene_with_its_own_sound_plays() {
        let (standalone, flags) = (Standalone::default(), options("--sound natural").scene);
        let is_offered = || standalone.save().fields.contains_key("is_new");
        standalone
            .open_file(Vec::new(), settings(&mut flags.applied_to(None).unwrap(), &flags).unwrap());
        assert!(!is_offered());
        standalone.close_file();
        assert!(is_offered());
    }

    #[test]
    fn what_all_sources_of_a_scene_share_becomes_a_setting_and_what_differs_stays_in_the_scene() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        let text = "source = [{ file = 'a.wav', centre = 70, roll_off = 3 }, { file = 'b.wav', centre = 70 }]";
        std::fs::write(&path, text).unwrap();
        let flags = options("").scene;
        let mut scene = flags.applied_to(Some(&path)).unwrap();
        let shared = settings(&mut scene, &flags).unwrap().shared_controls;
        assert_eq!(shared, [(Centre, 70.0), (RollOff, 6.0)].into());
        let first = scene.sources[0].motion.at(0.0);
        assert_eq!([first[Centre], first[RollOff]], [0.0, 3.0]);
    }
}
