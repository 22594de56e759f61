//! The open scenes of a process, and the moves of tracks between them.

use std::sync::{Arc, LazyLock, Mutex};

use super::roster::Role;
use super::rules::{Project, Standing, scene_for_new_track};
use super::track::{Kind, Seat, Track};
use super::{Scene, random_id};
use crate::sync::locked;

/// The open scenes. Audio threads and the scenes' worker threads never lock the registry.
#[derive(Default)]
pub struct Registry(Mutex<Scenes>);

#[derive(Default)]
pub(super) struct Scenes {
    /// The scene last used comes first. Every open scene has at least one track.
    pub open: Vec<Arc<Scene>>,
    /// Pairs of scenes, by id, that the user does not want merged.
    kept_apart: Vec<[u64; 2]>,
    pub deferred: DeferredWork,
}

/// Work to do after the registry is unlocked, because it is slow or calls the host.
#[derive(Default)]
pub(super) struct DeferredWork {
    /// Tracks that the host must save again.
    pub unsaved: Vec<Arc<Track>>,
    pub moved: Vec<Arc<Track>>,
    /// Scenes whose listener has changed.
    pub changed: Vec<Arc<Scene>>,
    /// Scenes to drop. Dropping a scene waits for its worker thread.
    closed: Vec<Arc<Scene>>,
}

impl Registry {
    /// The registry of this process.
    pub fn shared() -> Arc<Self> {
        static SHARED: LazyLock<Arc<Registry>> = LazyLock::new(Arc::default);
        Arc::clone(&SHARED)
    }

    /// Applies `change`, and blocks until every track plays the result, since a bounce may start at once.
    pub(super) fn change<T>(&self, change: impl FnOnce(&mut Scenes) -> T) -> T {
        let mut scenes = locked(&self.0);
        let (result, deferred) = (change(&mut scenes), std::mem::take(&mut scenes.deferred));
        drop(scenes);
        deferred.changed.iter().for_each(|scene| scene.refresh_and_replot());
        deferred.moved.iter().for_each(|track| track.refresh());
        deferred.unsaved.iter().for_each(|track| track.host.mark_dirty());
        result
    }

    /// The scenes that may be in the same project as `scene`, including `scene` itself.
    pub fn neighbours(&self, scene: &Scene) -> Vec<Arc<Scene>> {
        let projects_differ =
            |other: &Scene| other.project().zip(scene.project()).is_some_and(|(a, b)| a != b);
        locked(&self.0).open.iter().filter(|other| !projects_differ(other)).cloned().collect()
    }

    /// Another scene that may have been split from `scene` by a wrong guess.
    pub fn stray_neighbour(&self, scene: &Scene) -> Option<Arc<Scene>> {
        let (neighbours, kept_apart) = (self.neighbours(scene), locked(&self.0).kept_apart.clone());
        neighbours.into_iter().find(|other| {
            let is_meant =
                [scene, other].iter().any(|each| each.standing() == Standing::ChosenApart)
                    || kept_apart
                        .iter()
                        .any(|pair| pair.contains(&scene.id) && pair.contains(&other.id));
            **other != *scene && !is_meant && other.is_established()
        })
    }

    /// Records that the user wants these two scenes to stay separate.
    pub fn keep_apart(&self, pair: [&Scene; 2]) {
        self.change(|scenes| {
            scenes.kept_apart.push(pair.map(|scene| scene.id));
            for scene in pair.into_iter().filter(|scene| scene.standing() == Standing::FoundApart) {
                locked(&scene.record).standing = Standing::ChosenApart;
                scenes.deferred.unsaved.extend(scene.members());
            }
        });
    }

    /// Moves `tracks` to `scene`, at the user's request.
    pub fn move_to(&self, tracks: &[Arc<Track>], scene: &Arc<Scene>) {
        self.change(|scenes| scenes.move_for_user(tracks, scene));
    }

    /// Moves `track` to a new scene, with a copy of its current listener.
    pub fn move_apart(&self, track: &Arc<Track>) {
        let copy = track.scene().copy(track.scene().project(), Standing::ChosenApart);
        self.move_to(std::slice::from_ref(track), &copy);
    }

    /// Makes `scene` the scene that new tracks join.
    pub fn mark_last_used(&self, scene: &Arc<Scene>) {
        locked(&self.0).mark_last_used(scene);
    }

    /// A new track, in the scene that was last used.
    pub(super) fn add_track(self: &Arc<Self>, kind: Kind) -> Arc<Track> {
        self.change(|scenes| {
            let scene =
                scenes.for_new_track(None).unwrap_or_else(|| Scene::with_defaults(self, None));
            let track = Arc::new(Track::new(&scene, kind));
            scenes.add(
                &track,
                &scene,
                Seat::new(random_id(), scene.free_number(kind)),
                Role::Member,
            );
            track
        })
    }

    pub(super) fn remove_track(&self, track: &Arc<Track>) {
        self.change(|scenes| {
            let scene = track.scene();
            if let Some(listener) = scene.listener_displaced_by(track) {
                scene.restore_listener(&listener);
                scenes.deferred.changed.push(scene);
            }
            scenes.reseat(track, None);
        });
    }

    /// Records which project the host says `track` is in, and moves the track if its scene was a wrong guess.
    pub(super) fn set_project(&self, track: &Arc<Track>, project: Project) {
        self.change(|scenes| {
            let (left, seat) = (track.scene(), track.seat());
            if locked(&track.project).replace(project) == Some(project)
                || left.project() == Some(project)
            {
                return;
            }
            let scene = match scenes.for_new_track(Some(project)) {
                Some(scene) => scene,
                None if left.project().is_none() => {
                    return locked(&left.record).project = Some(project);
                }
                None if seat.has_loaded => left.copy(Some(project), left.standing()),
                None => Scene::with_defaults(&left.registry, Some(project)),
            };
            scenes.move_as_new_track(track, &scene);
        });
    }
}

impl Scenes {
    fn for_new_track(&self, project: Option<Project>) -> Option<Arc<Scene>> {
        let index = scene_for_new_track(project, self.open.iter().map(|scene| scene.project()))?;
        Some(Arc::clone(&self.open[index]))
    }

    pub fn mark_last_used(&mut self, scene: &Arc<Scene>) {
        if let Some(index) = self.open.iter().position(|open| open == scene) {
            self.open[..=index].rotate_right(1);
        }
    }

    fn move_for_user(&mut self, tracks: &[Arc<Track>], scene: &Arc<Scene>) {
        // A track may have been deleted since the editor showed it.
        for track in tracks.iter().filter(|track| track.is_listed()) {
            self.move_as_new_track(track, scene);
            self.deferred.unsaved.push(Arc::clone(track));
        }
        self.mark_last_used(scene);
    }

    /// Moves `track` to the end of `scene`, with a new id and a free number.
    pub fn move_as_new_track(&mut self, track: &Arc<Track>, scene: &Arc<Scene>) {
        let Seat { has_loaded, saved_revision, .. } = track.seat();
        let seat = Seat {
            has_loaded,
            saved_revision,
            ..Seat::new(random_id(), scene.free_number(track.kind()))
        };
        self.reseat(track, Some((scene, seat, Role::Member)));
        self.deferred.unsaved.extend(saved_revision.map(|_| Arc::clone(track)));
    }

    /// Removes `track` from its scene, and adds it to the `new` scene if there is one. Closes a scene left empty.
    pub fn reseat(&mut self, track: &Arc<Track>, new: Option<(&Arc<Scene>, Seat, Role)>) {
        let left = track.scene();
        let (keepers, was_saved) = (left.keepers(), track.seat().saved_revision.is_some());
        let has_hosts_changes = left.dismiss_monitor(track);
        left.remove(track);
        if let Some((scene, seat, role)) = new {
            self.add(track, scene, seat, role);
        }
        // The host has saved its changes with the Monitor alone, so the tracks must now take them over.
        if has_hosts_changes && new.is_none_or(|new| *new.0 != left) {
            left.raise_revision(&left.keepers(), 0);
            self.deferred.unsaved.extend(left.keepers());
        }
        if track.kind() == Kind::Monitor {
            left.appoint_monitor();
            self.deferred.changed.push(Arc::clone(&left));
        }
        // A host may reuse the last state that it got from a track. The track that left may have held the heads or
        // the newest listener, so a new or outdated keeper must be saved again.
        let needs_saving = |keeper: &Arc<Track>| {
            let is_successor = !keepers.iter().any(|old| Arc::ptr_eq(old, keeper));
            let is_outdated = |revision| is_successor || (was_saved && revision < left.revision());
            !Arc::ptr_eq(keeper, track) && keeper.seat().saved_revision.is_some_and(is_outdated)
        };
        self.deferred.unsaved.extend(left.keepers().into_iter().filter(needs_saving));
        if left.keepers().is_empty() {
            self.open.retain(|open| *open != left);
            self.deferred.closed.push(left);
        }
    }

    fn add(&mut self, track: &Arc<Track>, scene: &Arc<Scene>, seat: Seat, role: Role) {
        let holder = scene.with_number(track.kind(), seat.number);
        scene.add(track, seat, role);
        let is_renumbered = |holder: &Arc<Track>| {
            holder.number() != seat.number && holder.seat().saved_revision.is_some()
        };
        self.deferred.unsaved.extend(holder.filter(is_renumbered));
        if !self.open.contains(scene) {
            self.open.push(Arc::clone(scene));
        }
        self.deferred.moved.push(Arc::clone(track));
        if track.kind() == Kind::Monitor {
            scene.appoint_monitor();
            self.deferred.changed.push(Arc::clone(scene));
        }
    }
}
