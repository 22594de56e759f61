//! Moving a track into a scene or out of it, with its number and the duty of keeping the heads.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::track::{Membership, TRACKS, Track};
use super::{Scene, random_id};
use crate::sync::locked;

/// Held while any track changes its scene or its number.
pub static JOINING: Mutex<()> = Mutex::new(());

pub fn free_number(tracks: &[Arc<Track>]) -> usize {
    let taken: BTreeSet<usize> = tracks.iter().map(|track| track.number()).collect();
    (1..).find(|number| !taken.contains(number)).unwrap_or_default()
}

pub fn others(scene: &Scene, track: &Arc<Track>) -> Vec<Arc<Track>> {
    scene.tracks().into_iter().filter(|other| !Arc::ptr_eq(other, track)).collect()
}

/// Gives `track` a new membership, and makes it a keeper if that comes with true. Without one, it leaves.
pub(super) fn relist(track: &Arc<Track>, new: Option<(Membership, bool)>) {
    let left = track.scene();
    let keepers = left.keepers();
    let is_first = new.map(|(membership, is_first)| {
        *locked(&track.membership) = membership;
        is_first
    });
    let mut all = locked(&TRACKS);
    all.retain(|other| !Arc::ptr_eq(other, track));
    let end = all.len();
    is_first.inspect(|&is_first| all.insert(if is_first { 0 } else { end }, Arc::clone(track)));
    drop(all);
    // A host may save the state that it last got from a track, which had no heads.
    let successors = left
        .keepers()
        .into_iter()
        .filter(|now| !Arc::ptr_eq(now, track) && !keepers.iter().any(|old| Arc::ptr_eq(old, now)));
    successors.filter(|now| now.membership().is_settled).for_each(|now| now.host.mark_dirty());
    left.link.repaint.request_repaint();
}

/// Puts `track` into `scene`, with the `number` that it wants unless a settled track has that.
pub fn join(track: &Arc<Track>, scene: &Arc<Scene>, (id, number): (u64, usize), is_keeper: bool) {
    let others = others(scene, track);
    let holder = others.iter().find(|other| other.number() == number);
    let is_taken = holder.is_some_and(|holder| holder.membership().is_settled);
    let number = if is_taken { free_number(&others) } else { number };
    let membership =
        Membership { scene: scene.clone(), id, number, is_settled: true, arrival: None };
    relist(track, Some((membership, is_keeper)));
    if let Some(holder) = holder.filter(|_| !is_taken) {
        let free = free_number(&scene.tracks());
        locked(&holder.membership).number = free;
    }
    track.params.place.remote.release_all();
    scene.mark_used();
}

/// Returns once the tracks of `scene` play its listener: a bounce may start at once.
pub fn start(scene: &Scene) {
    scene.refresh();
    scene.listener.params.head_worker.wake();
    scene.listener.tracker.ports.network.wake();
}

/// A scene with no tracks yet, whose listener is set as that of `original`.
pub fn copy_of(original: &Scene) -> Arc<Scene> {
    let (scene, listener) = (Scene::new(random_id()), original.save_listener(true));
    let heads = listener.heads.as_ref().and_then(|heads| heads.open_all().ok());
    scene.load_listener(&listener, heads.as_ref());
    locked(&scene.history).revision = listener.revision;
    scene
}

/// Moves `track` to `scene`, or without one to a scene of its own that sounds like the one it leaves.
pub fn move_to(track: &Arc<Track>, scene: Option<Arc<Scene>>) {
    let joining = locked(&JOINING);
    let scene = scene.unwrap_or_else(|| copy_of(&track.scene()));
    join(track, &scene, (random_id(), free_number(&others(&scene, track))), false);
    drop(joining);
    track.host.mark_dirty();
    start(&scene);
}
