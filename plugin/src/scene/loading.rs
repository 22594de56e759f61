//! Which scene a track goes to when its state is loaded, and what becomes of the listener there.
//!
//! Hosts do not say which project an instance is in, or why they load a state. A state that names a
//! track which is already there is a duplicate if it is what that track would save now. Otherwise it is
//! from a second copy of the project, which gets a scene of its own.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::joining::{JOINING, copy_of, join, others, start};
use super::saved::SavedScene;
use super::track::{Arrival, Kinship, Track};
use super::{Scene, random_id};
use crate::head::OpenedHeads;
use crate::sync::locked;

/// No project takes longer to load.
const LONGEST_LOAD: Duration = Duration::from_secs(600);
/// A host may save some tracks as it last got them, in an earlier opening. So a state that follows
/// another this soon is taken to be of the same project.
const SAME_LOAD: Duration = Duration::from_secs(5);

/// The `state` has been checked.
pub fn load(track: &Arc<Track>, state: Value) {
    let Ok(saved) = serde_json::from_value::<SavedScene>(state) else { return };
    let joining = locked(&JOINING);
    arrive(track, Arc::new(saved));
    drop(joining);
    start(&track.scene());
}

fn arrive(track: &Arc<Track>, saved: Arc<SavedScene>) {
    let own = track.membership();
    let is_stray = own.arrival.as_ref().is_some_and(|arrival| Arc::ptr_eq(&arrival.state, &saved));
    let is_own = own.id == saved.track && is_kin(&own.scene, &saved) && !is_stray;
    let found =
        is_own.then(|| (own.scene.clone(), Kinship::Member)).or_else(|| find_scene(track, &saved));
    let is_new = found.is_none();
    let (scene, kind) = found.unwrap_or_else(|| {
        let is_copy = open_scenes(track, &saved).iter().any(|scene| scene.id == saved.id);
        (Scene::new(if is_copy { random_id() } else { saved.id }), Kinship::Member)
    });

    let heads = saved.listener.heads.as_ref().and_then(|heads| heads.open_all().ok());
    match kind {
        Kinship::Member => take_listener(&scene, &saved, heads.as_ref(), is_own),
        _ => scene.look_for_missing_head(),
    }
    let seat = match kind {
        // It may be a preset from a neighbour, and then the track keeps its puck.
        Kinship::Duplicate if scene == own.scene => (random_id(), own.number),
        Kinship::Duplicate => (random_id(), saved.number),
        _ => (saved.track, saved.number),
    };
    join(track, &scene, seat, kind == Kinship::Member && heads.is_some());
    locked(&track.membership).arrival =
        Some(Arrival { state: saved.clone(), time: Instant::now(), kind });
    if (scene.id, seat.0) != (saved.id, saved.track) {
        track.host.mark_dirty();
    }

    if is_new {
        // Those that came before it from the same project belong here after all.
        for (stray, state) in arrived(Kinship::Stray, &saved) {
            arrive(&stray, state);
        }
    } else if kind == Kinship::Duplicate {
        part_if_all_are_duplicated(&scene, &saved);
    }
}

/// The tracks that have lately arrived as this `kind` with a state that was saved along with `saved`.
fn arrived(kind: Kinship, saved: &SavedScene) -> Vec<(Arc<Track>, Arc<SavedScene>)> {
    let is_fellow = |Arrival { state, time, kind: own }: &Arrival| {
        *own == kind
            && time.elapsed() < LONGEST_LOAD
            && (state.opening, state.tracks) == (saved.opening, saved.tracks)
    };
    let with_state = |track: Arc<Track>| {
        Some((track.clone(), track.membership().arrival.filter(is_fellow)?.state))
    };
    Track::all().into_iter().filter_map(with_state).collect()
}

fn is_kin(scene: &Scene, saved: &SavedScene) -> bool {
    scene.id == saved.id || locked(&scene.history).sources.iter().any(|source| source.0 == saved.id)
}

/// Those of the project that `saved` is from, and of its copies. A scene of only new instances is what is
/// left of a project that has been closed.
fn open_scenes(track: &Arc<Track>, saved: &SavedScene) -> Vec<Arc<Scene>> {
    let is_open =
        |scene: &Scene| others(scene, track).iter().any(|other| other.membership().is_settled);
    Scene::all().into_iter().filter(|scene| is_kin(scene, saved) && is_open(scene)).collect()
}

fn find_scene(track: &Arc<Track>, saved: &SavedScene) -> Option<(Arc<Scene>, Kinship)> {
    let fits = open_scenes(track, saved).into_iter().filter_map(|scene| {
        let mut settled: Vec<_> =
            others(&scene, track).iter().map(|other| other.membership()).collect();
        settled.retain(|other| other.is_settled);
        let history = locked(&scene.history);
        let (is_live, is_source) =
            (scene.opening == saved.opening, history.sources.contains(&(saved.id, saved.opening)));
        let is_loading = history.loaded.is_some_and(|time| time.elapsed() < SAME_LOAD);
        let kind = if settled.iter().any(|other| other.id == saved.track) {
            let is_same = |arrival: &Arrival| arrival.state.track == saved.track;
            let is_one_preset =
                is_source && settled.iter().filter_map(|other| other.arrival.as_ref()).all(is_same);
            (is_live && history.revision == saved.listener.revision || is_one_preset)
                .then_some(Kinship::Duplicate)
        } else if is_live || is_source || is_loading {
            Some(Kinship::Member)
        } else {
            (history.revision >= saved.listener.revision).then_some(Kinship::Stray)
        };
        let closeness = (is_live, is_source, history.loaded);
        drop(history);
        Some((scene, kind?, closeness))
    });
    fits.min_by_key(|fit| Reverse(fit.2)).map(|(scene, kind, _)| (scene, kind))
}

/// The newest listener holds. A keeper's own older state is the host's undo, and holds too.
fn take_listener(scene: &Scene, saved: &SavedScene, heads: Option<&OpenedHeads>, is_own: bool) {
    let mut history = locked(&scene.history);
    let (now, brought) = (history.revision, saved.listener.revision);
    let is_undo = is_own && heads.is_some() && brought < now;
    history.revision = if is_undo { now.saturating_add(1) } else { now.max(brought) };
    if scene.opening != saved.opening {
        history.loaded = Some(Instant::now());
        history.sources.retain(|source| source.1 != saved.opening);
        history.sources.push((saved.id, saved.opening));
    }
    drop(history);
    match is_undo || brought >= now {
        true => scene.load_listener(&saved.listener, heads),
        false => scene.look_for_missing_head(),
    }
}

/// A project that is opened a second time just as it was saved looks like a duplicate of each track.
fn part_if_all_are_duplicated(scene: &Scene, saved: &SavedScene) {
    let duplicates = arrived(Kinship::Duplicate, saved);
    let originals: BTreeSet<u64> = duplicates.iter().map(|(_, state)| state.track).collect();
    if saved.tracks > 1 && originals.len() == saved.tracks {
        let copy = copy_of(scene);
        for (track, state) in duplicates {
            join(&track, &copy, (random_id(), state.number), false);
            track.host.mark_dirty();
        }
    }
}
