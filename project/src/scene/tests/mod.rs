//! Tests of scenes, with a simulated host. Each test has its own registry.

mod audio_threads;
mod random;
mod rules;
mod stories;

use std::sync::Arc;

use super::{Registry, TrackInstance};
use crate::controls::{Control, SourceControl};
use crate::scene::rules::{Project, Purpose};
use crate::state::State;

/// What a host reports when it loads a state.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Host {
    Silent,
    /// Reports only that it has no undo.
    Ardour,
    /// Reports whether the state is a preset, a duplicate or a project.
    WithContext,
    /// Reports the project, and whether the state is a preset or an undo.
    Reaper,
}

const HOSTS: [Host; 4] = [Host::Silent, Host::Ardour, Host::WithContext, Host::Reaper];

struct Studio {
    registry: Arc<Registry>,
    host: Host,
    /// The active project tab.
    tab: usize,
}

impl Studio {
    fn new(host: Host) -> Self {
        Self { registry: Arc::default(), host, tab: 1 }
    }

    fn insert(&self) -> TrackInstance {
        let track = TrackInstance::new(&self.registry);
        if self.host == Host::Reaper {
            track.set_project(Project(self.tab));
        }
        track
    }

    /// Loads `state`, passing on as much of the `purpose` as this host reports.
    fn load(&self, track: &TrackInstance, state: &State, purpose: Purpose) {
        let told = match (self.host, purpose) {
            (Host::Ardour, _) => Purpose::NotUndo,
            (Host::WithContext, Purpose::Preset | Purpose::Duplicate | Purpose::Project)
            | (Host::Reaper, Purpose::Preset | Purpose::Undo) => purpose,
            _ => Purpose::Unknown,
        };
        assert!(track.load(state, told).is_ok());
    }

    fn insert_with(&self, state: &State, purpose: Purpose) -> TrackInstance {
        let track = self.insert();
        self.load(&track, state, purpose);
        track
    }

    fn open(&self, states: &[State]) -> Vec<TrackInstance> {
        states.iter().map(|state| self.insert_with(state, Purpose::Project)).collect()
    }

    /// Makes `tracks` tracks that have been played, in a room of `room_size`.
    fn song(&self, tracks: usize, room_size: f32) -> Vec<TrackInstance> {
        let tracks: Vec<_> = (0..tracks).map(|_| self.insert()).collect();
        play(&tracks);
        set_room(&tracks[0], room_size);
        tracks
    }
}

fn play(tracks: &[TrackInstance]) {
    tracks.iter().for_each(|each| each.track.mark_played(&[&[0.5]]));
}

fn save(tracks: &[TrackInstance]) -> Vec<State> {
    tracks.iter().map(TrackInstance::save).collect()
}

fn bytes(state: &State) -> String {
    serde_json::to_string(state).unwrap()
}

/// Sets the room size as the editor of `track` would.
fn set_room(TrackInstance { track, .. }: &TrackInstance, size: f32) {
    let scene = track.scene();
    let param = &scene.listener.params[Control::RoomSize];
    track.mark_used();
    track.host.edit(&scene.link, param, size);
    track.host.end_gestures();
}

fn set_azimuth(TrackInstance { track, .. }: &TrackInstance, degrees: f32) {
    track.source[SourceControl::Azimuth].set(degrees);
}

fn numbers(tracks: &[TrackInstance]) -> Vec<usize> {
    tracks.iter().map(|each| each.track.number()).collect()
}

/// The room's size, if the `tracks` are one whole scene and each has a number of its own.
fn room(tracks: &[TrackInstance]) -> Option<f32> {
    let (scene, mut numbers) = (tracks[0].track.scene(), numbers(tracks));
    numbers.sort();
    numbers.dedup();
    let is_whole = [scene.tracks().len(), numbers.len()] == [tracks.len(); 2];
    (is_whole && tracks.iter().all(|each| each.track.scene() == scene))
        .then(|| scene.listener.params[Control::RoomSize].value().round())
}
