//! Which scene a track belongs to: when it is new, when its state is loaded, and when it is moved.
//!
//! Hosts do not say which project an instance is in, or why they load a state. A state that names a
//! track which is already there is a duplicate if it is what that track would save now. Otherwise it is
//! from a second copy of the project, which gets a scene of its own.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::saved::SavedScene;
use super::track::{Membership, TRACKS, Track};
use super::{LAST_USED, Scene, random_id};
use crate::head::OpenedHeads;
use crate::remote::Network;
use crate::sync::locked;

/// After so long without a new track, a project has finished loading.
const LOADING: Duration = Duration::from_secs(60);
/// Duplicates that follow one another within this were made at once.
const AT_ONCE: Duration = Duration::from_secs(2);

/// Held while any track changes its scene or its number.
static JOINING: Mutex<()> = Mutex::new(());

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
        let scene = scene.unwrap_or_else(|| Scene::new(random_id()));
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

fn free_number(tracks: &[Arc<Track>]) -> usize {
    let taken: BTreeSet<usize> = tracks.iter().map(|track| track.number()).collect();
    (1..).find(|number| !taken.contains(number)).unwrap_or_default()
}

fn others(scene: &Scene, track: &Arc<Track>) -> Vec<Arc<Track>> {
    scene.tracks().into_iter().filter(|other| !Arc::ptr_eq(other, track)).collect()
}

/// Gives `track` a new membership, and makes it a keeper if that comes with true. Without one, it leaves.
fn relist(track: &Arc<Track>, new: Option<(Membership, bool)>) {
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
fn join(track: &Arc<Track>, scene: &Arc<Scene>, (id, number): (u64, usize), is_keeper: bool) {
    let others = others(scene, track);
    let holder = others.iter().find(|other| other.number() == number);
    let is_taken = holder.is_some_and(|holder| holder.membership().is_settled);
    let number = if is_taken { free_number(&others) } else { number };
    let membership =
        Membership { scene: scene.clone(), id, number, is_settled: true, duplicate_of: None };
    relist(track, Some((membership, is_keeper)));
    if let Some(holder) = holder.filter(|_| !is_taken) {
        let free = free_number(&scene.tracks());
        locked(&holder.membership).number = free;
    }
    track.params.place.remote.release_all();
    scene.mark_used();
}

/// Returns once the tracks of `scene` play its listener: a bounce may start at once.
fn start(scene: &Scene) {
    scene.refresh();
    scene.listener.params.head_worker.wake();
    scene.listener.tracker.ports.network.wake();
}

/// A scene with no tracks yet, whose listener is set as that of `original`.
fn copy_of(original: &Scene, id: u64) -> Arc<Scene> {
    let (scene, listener) = (Scene::new(id), original.save_listener(true));
    let heads = listener.heads.as_ref().and_then(|heads| heads.open_all().ok());
    scene.load_listener(&listener, heads.as_ref());
    locked(&scene.history).revision = listener.revision;
    scene
}

/// Moves `track` to `scene`, or without one to a scene of its own that sounds like the one it leaves.
pub fn move_to(track: &Arc<Track>, scene: Option<Arc<Scene>>) {
    let joining = locked(&JOINING);
    let scene = scene.unwrap_or_else(|| copy_of(&track.scene(), random_id()));
    join(track, &scene, (random_id(), free_number(&others(&scene, track))), false);
    drop(joining);
    track.host.mark_dirty();
    start(&scene);
}

fn save(track: &Arc<Track>) -> Value {
    let joining = locked(&JOINING);
    locked(&track.membership).is_settled = true;
    let Membership { scene, id, number, .. } = track.membership();
    let is_keeper = scene.keepers().iter().any(|keeper| Arc::ptr_eq(keeper, track));
    drop(joining);
    let listener = scene.save_listener(is_keeper);
    let saved = SavedScene { id: scene.id, opening: scene.opening, track: id, number, listener };
    serde_json::to_value(saved).unwrap_or_default()
}

/// The `state` has been checked. That of a refused state is only the reason.
fn load(track: &Arc<Track>, state: Value) {
    track.status.report(|status| status.error = state.as_str().map(str::to_owned));
    let Ok(saved) = serde_json::from_value::<SavedScene>(state) else { return };
    let heads = saved.listener.heads.as_ref().and_then(|heads| heads.open_all().ok());

    let joining = locked(&JOINING);
    let own = track.membership();
    let is_own = (own.scene.id, own.id) == (saved.id, saved.track);
    let (scene, is_duplicate) =
        match is_own.then_some((own.scene, false)).or_else(|| find_scene(track, &saved)) {
            Some(found) => found,
            None => (Scene::new(saved.id), false),
        };
    if is_duplicate {
        // It may be a preset from a neighbour, and then the track keeps its puck.
        let number = if scene == track.scene() { own.number } else { saved.number };
        join(track, &scene, (random_id(), number), false);
        locked(&track.membership).duplicate_of = Some((saved.track, Instant::now()));
        part_if_all_are_duplicated(&scene);
    } else {
        take_listener(&scene, &saved, heads.as_ref(), is_own);
        join(track, &scene, (saved.track, saved.number), heads.is_some());
    }
    drop(joining);
    start(&track.scene());
}

/// The scene that `saved` belongs to, if it is open, and whether `saved` is a duplicate of a track there.
fn find_scene(track: &Arc<Track>, saved: &SavedScene) -> Option<(Arc<Scene>, bool)> {
    let mut scenes = Scene::all();
    // A scene of only new instances is what is left of a project that has been closed.
    let is_open =
        |scene: &Scene| others(scene, track).iter().any(|other| other.membership().is_settled);
    scenes.retain(|scene| scene.id == saved.id && is_open(scene));
    // Of several copies, the one that is loading comes first.
    scenes.sort_by_key(|scene| std::cmp::Reverse(locked(&scene.history).loaded));
    scenes.into_iter().find_map(|scene| {
        let is_there =
            others(&scene, track).iter().any(|other| other.membership().id == saved.track);
        let history = locked(&scene.history);
        let is_loading = history.loaded.is_some_and(|time| time.elapsed() < LOADING);
        let fits = match is_there {
            true => scene.opening == saved.opening && history.revision == saved.listener.revision,
            false => is_loading || history.revision >= saved.listener.revision,
        };
        drop(history);
        fits.then_some((scene, is_there))
    })
}

/// The newest listener holds. A keeper's own older state is the host's undo, and holds too.
fn take_listener(scene: &Scene, saved: &SavedScene, heads: Option<&OpenedHeads>, is_own: bool) {
    let mut history = locked(&scene.history);
    let (now, brought) = (history.revision, saved.listener.revision);
    let is_undo = is_own && heads.is_some() && brought < now;
    history.revision = if is_undo { now.saturating_add(1) } else { now.max(brought) };
    if scene.opening != saved.opening && brought >= now {
        history.loaded = Some(Instant::now());
    }
    let missing_head = history.missing_head.clone();
    drop(history);
    if is_undo || brought >= now {
        scene.load_listener(&saved.listener, heads);
    } else if let Some(head) = missing_head {
        scene.play_head(head);
    }
}

/// A project that is opened a second time just as it was saved looks like a duplicate of each track.
fn part_if_all_are_duplicated(scene: &Scene) {
    let (mut duplicates, mut originals) = (Vec::new(), Vec::new());
    for track in scene.tracks() {
        let mut membership = locked(&track.membership);
        membership.duplicate_of.take_if(|(_, time)| time.elapsed() > AT_ONCE);
        match membership.duplicate_of {
            Some((original, _)) => {
                membership.duplicate_of = Some((original, Instant::now()));
                duplicates.push((original, Arc::clone(&track)));
            }
            None if membership.is_settled => originals.push((membership.id, membership.number)),
            None => {}
        }
    }
    duplicates.sort_by_key(|duplicate| duplicate.0);
    originals.sort_unstable();
    if originals.len() > 1
        && duplicates.iter().map(|each| each.0).eq(originals.iter().map(|each| each.0))
    {
        let copy = copy_of(scene, scene.id);
        for ((_, track), original) in duplicates.iter().zip(originals) {
            join(track, &copy, original, false);
        }
    }
}
