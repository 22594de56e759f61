//! One instance of `Earfield Track`: it joins the scene that was last used, saves and loads its state, and leaves.

use std::sync::Arc;

use super::registry::Registry;
use super::rules::{Project, Purpose};
use super::saved::SavedScene;
use super::track::Track;
use crate::remote::Network;
use crate::state::{Refusal, State};
use crate::sync::locked;

/// Keeps a track in a scene until this is dropped.
pub struct TrackInstance {
    pub track: Arc<Track>,
    registry: Arc<Registry>,
    /// Keeps the ports open while the instance lives.
    _network: Arc<Network>,
}

impl TrackInstance {
    pub fn new(registry: &Arc<Registry>) -> Self {
        let _network = Network::shared();
        Self { track: registry.add_track(), registry: Arc::clone(registry), _network }
    }

    pub fn set_project(&self, project: Project) {
        self.registry.set_project(&self.track, project);
    }

    /// The state without its scene.
    fn own_state(&self) -> State {
        State::new(&self.track.host.parameters)
            .with("name", &*locked(&self.track.users_name))
            .with_optional("drawn_path", self.track.source.drawn.saved())
    }

    pub fn save(&self) -> State {
        self.own_state().with("scene", &self.registry.change(|_| SavedScene::of(&self.track)))
    }

    /// Loads all of `state`, or changes nothing.
    pub fn load(&self, state: &State, purpose: Purpose) -> Result<(), Refusal> {
        let track = &self.track;
        state.check(&track.host.parameters)?;
        let (name, scene) = (state.field("name")?, state.field::<SavedScene>("scene")?);
        scene.check(&track.scene())?;
        let drawn_points = state.field_or_default("drawn_path")?;

        let before = self.own_state();
        track.host.parameters.load(&state.params);
        track.source.drawn.set(drawn_points);
        *locked(&track.users_name) = name;
        track.source.remote.release_all();
        let has_same_values = self.own_state() == before;
        self.registry
            .change(|scenes| scenes.load(track, Arc::new(scene), purpose, has_same_values));
        Ok(())
    }
}

impl Drop for TrackInstance {
    fn drop(&mut self) {
        self.registry.remove_track(&self.track);
    }
}
