//! Finds the source controls that a scene sets where they can have no effect, so that the user is told.

use earfield_dsp::{Renderer, Source, SourceKind};
use earfield_project::controls::SourceControl::{self, Centre, DirectBass, Doppler, RollOff, Tone};

use super::{SceneDescription, SourceDescription};

/// Whether `control` can change how a source of this `kind` sounds.
pub fn acts_on(control: SourceControl, kind: &SourceKind) -> bool {
    match (control, kind) {
        (Centre, kind) => matches!(kind, SourceKind::Pair(_) | SourceKind::Speaker(_)),
        (Tone | DirectBass, SourceKind::Field(_) | SourceKind::Binaural) => false,
        (RollOff | Doppler, SourceKind::Binaural) => false,
        _ => true,
    }
}

impl SceneDescription {
    /// The name of each of the `controls` that the user set for any source, as a list for a message.
    pub fn names_of_set(&self, controls: &[SourceControl]) -> Option<String> {
        let is_set = |control| self.sources.iter().any(|source| self.is_set(source, control));
        names(controls.iter().copied().filter(|&control| is_set(control)))
    }

    /// A centre that came with the sound does not count, since a sound is meant for sources of every kind.
    fn is_set(&self, source: &SourceDescription, control: SourceControl) -> bool {
        let unset = [control.row().default.into(), self.source_defaults()[control]];
        source.motion.0.iter().any(|(_, values)| !unset.contains(&values[control]))
    }

    /// The warnings for a `source` whose file plays as these `kinds`. `has_pair` is whether the centre acts anywhere
    /// in the scene, in which case a flag that also sets it for mono sources is no mistake.
    pub(crate) fn warnings_of_no_effect(
        &self,
        source: &SourceDescription,
        kinds: &[SourceKind],
        has_pair: bool,
    ) -> Vec<String> {
        let is_binaural = kinds.iter().all(|kind| *kind == SourceKind::Binaural);
        let is_points = kinds.contains(&SourceKind::Point);
        let what = match (is_binaural, is_points) {
            (true, _) => "binaural sound",
            (_, true) => "sound with no left and right channel",
            _ => "a sound field",
        };
        let has_no_effect = |&control: &SourceControl| {
            self.is_set(source, control)
                && !kinds.iter().any(|kind| acts_on(control, kind))
                && !(control == Centre && is_points && has_pair)
        };
        let idle =
            names([Centre, Tone, DirectBass, RollOff, Doppler].into_iter().filter(has_no_effect));
        let mut warnings = Vec::from_iter(idle.map(|idle| format!("{what} ignores {idle}")));
        if is_binaural && self.sound().is_some_and(|sound| sound.room.is_some()) {
            warnings.push("it is binaural already, so it gets no head tone, centre or room".into());
        }
        // A line from -50 to 50 m that passes the head ends a little beyond 50 m, which nobody would hear.
        let (furthest, limit) = (source.motion.furthest(), *Renderer::DISTANCES.end());
        if furthest > 1.02 * limit {
            warnings.push(format!(
                "it is up to {furthest:.0} m away, and beyond {limit} m it sounds as it does at {limit} m"
            ));
        }
        let (speed, highest) =
            (source.motion.highest_doppler_speed(), Source::HIGHEST_DOPPLER_SPEED);
        if !is_binaural && speed > highest.into() {
            warnings.push(format!("its path reaches {speed:.0} m/s, and has no Doppler shift while it is faster than {highest} m/s"));
        }
        warnings
    }
}

/// Such as `centre, tone and direct bass`, unless there are no `controls`.
fn names(controls: impl Iterator<Item = SourceControl>) -> Option<String> {
    let mut names: Vec<_> = controls.map(|control| control.row().name.to_lowercase()).collect();
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
}
