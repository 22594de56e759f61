//! A *preset* is the values of one source: its place, its motion and its sound. A preset never holds the listener, a
//! name, a mute or a solo. A project stores only the values, so the current preset is found by comparing them.

mod factory;
mod saved;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use self::factory::{FACTORY_PRESETS, FactoryPreset};
use crate::controls::SourceControl::{self, Gain, Mute, Path, Solo};
use crate::parameters::{Override, Parameter, SourceParameters};
use crate::path::{DrawnPoints, Shape};
use crate::saved_files::{Named, SavedFiles};

pub type Preset = Named<PresetValues>;
pub type SavedPresets = SavedFiles<PresetValues>;

#[derive(Clone, Debug, PartialEq)]
pub struct PresetValues {
    /// Plain values. A control that is left out goes to its default, except that the gain stays as it is.
    settings: BTreeMap<SourceControl, f32>,
    /// Without points, a source keeps its own drawing, which is not heard on any other path.
    drawn_path: Option<DrawnPoints>,
}

/// The controls that a preset can hold.
fn controls() -> impl Iterator<Item = SourceControl> {
    SourceControl::ALL.into_iter().filter(|control| ![Mute, Solo].contains(control))
}

impl PresetValues {
    /// The present values of `source`, without the host's modulation.
    pub fn of(source: &SourceParameters) -> Self {
        let is_drawn = Shape::of(source[Path].own_value().into()) == Shape::Drawn;
        Self {
            settings: controls().map(|control| (control, source[control].own_value())).collect(),
            drawn_path: is_drawn.then(|| source.drawn.points()),
        }
    }

    pub fn drawn_path(&self) -> Option<&DrawnPoints> {
        self.drawn_path.as_ref()
    }

    /// Calls `set` with each parameter of `source` and its plain value, and takes those back from remote control. The
    /// caller sets the [`Self::drawn_path`].
    pub fn choose(&self, source: &SourceParameters, mut set: impl FnMut(&Arc<Parameter>, f32)) {
        source.remote.release(&Override::PLACE);
        source.remote.release(&[Override::Width]);
        if self.settings.contains_key(&Gain) {
            source.remote.release(&[Override::Gain]);
        }
        self.values_for(source).for_each(|(parameter, plain)| set(parameter, plain));
    }

    /// Gives `source` the whole preset, without telling the host.
    pub fn load_into(&self, source: &SourceParameters) {
        self.drawn_path.iter().for_each(|points| source.drawn.set(points.clone()));
        self.choose(source, |parameter, plain| _ = parameter.set(plain));
    }

    /// Whether choosing the preset would leave `source` as it is.
    pub fn is_on(&self, source: &SourceParameters) -> bool {
        self.values_for(source).all(|(parameter, plain)| parameter.has_value(plain))
            && self.drawn_path.iter().all(|points| *points == source.drawn.points())
    }

    /// What a mix's sources share is no one source's own, and is left out.
    fn values_for<'s>(
        &self,
        source: &'s SourceParameters,
    ) -> impl Iterator<Item = (&'s Arc<Parameter>, f32)> {
        let is_in_a_mix = source[Gain].source_number.is_some();
        let is_own =
            move |control: &_| !is_in_a_mix || !SourceControl::SHARED_IN_A_MIX.contains(control);
        controls().filter(is_own).filter_map(|control| {
            let (parameter, given) = (&source[control], self.settings.get(&control).copied());
            Some((parameter, given.or((control != Gain).then_some(parameter.default))?))
        })
    }
}
