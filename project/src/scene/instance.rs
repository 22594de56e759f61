//! One instance of `Earfield Track` or `Earfield Monitor`: it joins the scene that was last used, saves and loads its
//! state, and leaves.

use std::sync::Arc;

use super::monitor_processor::MonitorProcessor;
use super::processor::TrackProcessor;
use super::registry::Registry;
use super::rules::{Project, Purpose};
use super::saved::SavedScene;
use super::track::{Kind, Track};
use crate::controls::{MONITORED_CONTROLS, SourceControl};
use crate::playing::{Processor, Stream};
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
        Self::of_kind(registry, Kind::Track)
    }

    pub fn of_kind(registry: &Arc<Registry>, kind: Kind) -> Self {
        let _network = Network::shared();
        Self { track: registry.add_track(kind), registry: Arc::clone(registry), _network }
    }

    /// Creates the audio thread's processor, which lasts until [`Self::deactivate`].
    pub fn activate(&self, stream: Stream) -> Box<dyn Processor> {
        match self.track.kind() {
            Kind::Track => Box::new(TrackProcessor::new(&self.track, stream)),
            Kind::Monitor => Box::new(MonitorProcessor::new(&self.track, stream)),
        }
    }

    pub fn deactivate(&self) {
        self.track.set_active(false);
        self.track.builder.close();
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
        self.own_state()
            .with_optional("snapshot", self.track.host.hidden_snapshot())
            .with("scene", &self.registry.change(|_| SavedScene::of(&self.track)))
    }

    /// Loads all of `state`, or changes nothing.
    pub fn load(&self, state: &State, purpose: Purpose) -> Result<(), Refusal> {
        let track = &self.track;
        state.check(&track.host.parameters)?;
        let (name, mut scene) = (state.field("name")?, state.field::<SavedScene>("scene")?);
        scene.check(&track.scene())?;
        if track.kind() == Kind::Monitor {
            self.load_monitor(state, scene, purpose);
            return Ok(());
        }
        let drawn_points = state.field_or_default("drawn_path")?;
        let hidden_snapshot = state.hidden_snapshot(&track.host.parameters)?;
        scene.tracks_snapshot.clone_from(&hidden_snapshot);
        let (saved_id, own_id) = (scene.track, track.seat().id);

        let (before, mut params) = (self.own_state(), state.params.clone());
        // A preset is often saved while its track is soloed, and must not silence the scene where it is loaded.
        if purpose == Purpose::Preset {
            let solo = &track.source[SourceControl::Solo];
            params.insert(solo.id(), solo.to_saved(solo.own_value()));
        }
        track.host.parameters.load(&params);
        track.source.drawn.set(drawn_points);
        *locked(&track.users_name) = name;
        track.source.remote.release_all();
        let has_same_values = self.own_state() == before;
        self.registry
            .change(|scenes| scenes.load(track, Arc::new(scene), purpose, has_same_values));
        // A track that loads another's state and stays itself has loaded a preset, which goes only to what plays.
        let is_preset =
            purpose == Purpose::Preset || (saved_id != own_id && track.seat().id == own_id);
        if !is_preset {
            track.host.replace_hidden_snapshot(hidden_snapshot);
        }
        Ok(())
    }

    /// A Monitor's parameters change the listener, so they are loaded only once the Monitor is in the right scene.
    fn load_monitor(&self, state: &State, scene: SavedScene, purpose: Purpose) {
        let (track, mut params) = (&self.track, state.params.clone());
        let has_same_values = track.host.parameters.save() == params;
        let sets_listener = self
            .registry
            .change(|scenes| scenes.load(track, Arc::new(scene), purpose, has_same_values));
        if !sets_listener {
            let kept = track.params.select(&MONITORED_CONTROLS);
            params.extend(kept.map(|each| (each.id(), each.to_saved(each.own_value()))));
        }
        track.host.parameters.load(&params);
        // A bounce may start as soon as loading returns.
        track.scene().refresh();
    }
}

impl Drop for TrackInstance {
    fn drop(&mut self) {
        self.registry.remove_track(&self.track);
    }
}
