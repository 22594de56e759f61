//! A track's life in the process: it starts in the scene that was last used, and is saved and loaded.

use std::sync::Arc;

use nice_plug::prelude::PluginState;

use super::registry::Registry;
use super::saved::SavedScene;
use super::track::Track;
use crate::host::{Project, Purpose};
use crate::remote::Network;
use crate::state::{self, Refusal};

/// A track is in a scene until this is dropped.
pub struct Presence {
    pub track: Arc<Track>,
    /// The ports are served while any instance holds it.
    _network: Arc<Network>,
}

impl Presence {
    pub fn new(registry: &Arc<Registry>) -> Self {
        let _network = Network::shared();
        Self { track: registry.add_track(), _network }
    }

    pub fn set_project(&self, project: Project) {
        self.track.registry.set_project(&self.track, project);
    }

    pub fn save(&self) -> PluginState {
        let scene = self.track.registry.change(|_| SavedScene::of(&self.track));
        let mut state = self.track.host.parameters.save();
        state.fields.extend(serde_json::to_string(&scene).map(|text| ("scene".into(), text)));
        state
    }

    /// Takes a `state` whole, or changes nothing.
    pub fn load(&self, state: &PluginState, purpose: Purpose) -> Result<(), Refusal> {
        let (track, parameters) = (&self.track, &self.track.host.parameters);
        state::check(state, parameters)?;
        serde_json::from_str::<String>(state::field(state, "name"))?;
        let scene = SavedScene::open(state::field(state, "scene"))?;

        let own_values = || serde_json::to_string(&parameters.save()).ok();
        let before = own_values();
        parameters.load(state);
        track.params.place.remote.release_all();
        let has_same_values = own_values() == before;
        track
            .registry
            .change(|scenes| scenes.load(track, Arc::new(scene), purpose, has_same_values));
        Ok(())
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.track.registry.remove_track(&self.track);
    }
}
