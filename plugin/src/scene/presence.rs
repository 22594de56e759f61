//! A track's life in the process: it starts in the scene that was last used, and is saved and loaded.

use std::sync::Arc;

use serde_json::Value;

use super::joining::{JOINING, free_number, relist};
use super::loading::load;
use super::saved::SavedScene;
use super::track::{Membership, TRACKS, Track};
use super::{LAST_USED, Scene, random_id};
use crate::remote::Network;
use crate::sync::locked;

/// A track is in a scene until this is dropped.
pub struct Presence {
    pub track: Arc<Track>,
    network: Arc<Network>,
}

impl Presence {
    /// A new track, in the scene that was last used.
    pub fn new() -> Self {
        let (network, _joining) = (Network::shared(), locked(&JOINING));
        let (last_used, mut scenes) = (locked(&LAST_USED).upgrade(), Scene::all());
        let scene = last_used.filter(|scene| scenes.contains(scene)).or_else(|| scenes.pop());
        let scene = scene.unwrap_or_else(|| {
            let new = Scene::new(random_id());
            new.listener.take_defaults();
            new
        });
        let track = Arc::new(Track::new(scene.clone(), free_number(&scene.tracks())));
        let (saved, loaded) = (Arc::downgrade(&track), Arc::downgrade(&track));
        let slot = &track.params.scene;
        _ = slot
            .save
            .set(Box::new(move || saved.upgrade().map(|track| save(&track)).unwrap_or_default()));
        _ = slot
            .load
            .set(Box::new(move |state| _ = loaded.upgrade().map(|track| load(&track, state))));
        locked(&TRACKS).push(Arc::clone(&track));
        track.publish();
        scene.link.repaint.request_repaint();
        Self { track, network }
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        let _joining = locked(&JOINING);
        relist(&self.track, None);
        self.network.waker.wake();
    }
}

fn save(track: &Arc<Track>) -> Value {
    let joining = locked(&JOINING);
    locked(&track.membership).is_settled = true;
    let Membership { scene, id, number, .. } = track.membership();
    let is_keeper = scene.keepers().iter().any(|keeper| Arc::ptr_eq(keeper, track));
    let tracks = scene.tracks().len();
    drop(joining);
    let listener = scene.save_listener(is_keeper);
    let saved =
        SavedScene { id: scene.id, opening: scene.opening, track: id, number, tracks, listener };
    serde_json::to_value(saved).unwrap_or_default()
}
