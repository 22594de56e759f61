//! The open scenes of a process, and the moves of tracks between them.

use std::sync::{Arc, LazyLock, Mutex};

use super::roster::Role;
use super::rules::{Project, Standing, scene_for_new_track};
use super::track::{Seat, Track};
use super::{Scene, random_id};
use crate::sync::locked;

/// The audio thread and the scenes' workers never lock it.
#[derive(Default)]
pub struct Registry(Mutex<Scenes>);

#[derive(Default)]
pub(super) struct Scenes {
    /// The one last used comes first. Each has a track.
    pub open: Vec<Arc<Scene>>,
    /// The ids of scenes that the user does not want to join.
    kept_apart: Vec<[u64; 2]>,
    pub aftermath: Aftermath,
}

/// What is left to do once the registry is unlocked, since it takes long or reaches a host.
#[derive(Default)]
pub(super) struct Aftermath {
    /// Those whose last state that the host has is out of date.
    pub unsaved: Vec<Arc<Track>>,
    pub moved: Vec<Arc<Track>>,
    /// Those whose listener has changed.
    pub changed: Vec<Arc<Scene>>,
    /// Dropping one waits for its worker.
    closed: Vec<Arc<Scene>>,
}

impl Registry {
    /// The process's.
    pub fn shared() -> Arc<Self> {
        static SHARED: LazyLock<Arc<Registry>> = LazyLock::new(Arc::default);
        Arc::clone(&SHARED)
    }

    /// Returns once every track plays what the `change` has led to: a bounce may start at once.
    pub(super) fn change<T>(&self, change: impl FnOnce(&mut Scenes) -> T) -> T {
        let mut scenes = locked(&self.0);
        let (result, aftermath) = (change(&mut scenes), std::mem::take(&mut scenes.aftermath));
        drop(scenes);
        aftermath.changed.iter().for_each(|scene| scene.play_listener());
        aftermath.moved.iter().for_each(|track| track.refresh());
        aftermath.unsaved.iter().for_each(|track| track.host.mark_dirty());
        result
    }

    /// The scenes that may be in the same project as `scene`, which is one of them.
    pub fn neighbours(&self, scene: &Scene) -> Vec<Arc<Scene>> {
        let projects_differ =
            |other: &Scene| other.project().zip(scene.project()).is_some_and(|(a, b)| a != b);
        locked(&self.0).open.iter().filter(|other| !projects_differ(other)).cloned().collect()
    }

    /// Another scene that may have been parted from `scene` by a wrong guess.
    pub fn stray_neighbour(&self, scene: &Scene) -> Option<Arc<Scene>> {
        let (neighbours, kept_apart) = (self.neighbours(scene), locked(&self.0).kept_apart.clone());
        neighbours.into_iter().find(|other| {
            let is_meant =
                [scene, other].iter().any(|each| each.standing() == Standing::ChosenApart)
                    || kept_apart
                        .iter()
                        .any(|pair| pair.contains(&scene.id) && pair.contains(&other.id));
            **other != *scene && !is_meant && other.is_at_work()
        })
    }

    /// The user wants these two scenes to stay two.
    pub fn keep_apart(&self, pair: [&Scene; 2]) {
        self.change(|scenes| {
            scenes.kept_apart.push(pair.map(|scene| scene.id));
            for scene in pair.into_iter().filter(|scene| scene.standing() == Standing::FoundApart) {
                locked(&scene.record).standing = Standing::ChosenApart;
                scenes.aftermath.unsaved.extend(scene.tracks());
            }
        });
    }

    /// Moves `tracks` to `scene`, at the user's wish.
    pub fn move_to(&self, tracks: &[Arc<Track>], scene: &Arc<Scene>) {
        self.change(|scenes| scenes.move_for_user(tracks, scene));
    }

    /// Moves `track` to a scene of its own, which sounds like the one that it leaves.
    pub fn move_apart(&self, track: &Arc<Track>) {
        let copy = track.scene().copy(track.scene().project(), Standing::ChosenApart);
        self.move_to(std::slice::from_ref(track), &copy);
    }

    /// Has new tracks join `scene`.
    pub fn mark_last_used(&self, scene: &Arc<Scene>) {
        locked(&self.0).mark_last_used(scene);
    }

    /// A new track, in the scene that was last used.
    pub(super) fn add_track(self: &Arc<Self>) -> Arc<Track> {
        self.change(|scenes| {
            let scene =
                scenes.for_new_track(None).unwrap_or_else(|| Scene::with_defaults(self, None));
            let track = Arc::new(Track::new(&scene));
            scenes.add(&track, &scene, Seat::new(random_id(), scene.free_number()), Role::Member);
            track
        })
    }

    pub(super) fn remove_track(&self, track: &Arc<Track>) {
        self.change(|scenes| {
            let scene = track.scene();
            if let Some(listener) = scene.listener_displaced_by(track) {
                scene.restore_listener(&listener);
                scenes.aftermath.changed.push(scene);
            }
            scenes.reseat(track, None);
        });
    }

    /// The host has said which project `track` is in. Until then the track could only guess.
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
            scenes.move_along(track, &scene);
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
            self.move_along(track, scene);
            self.aftermath.unsaved.push(Arc::clone(track));
        }
        self.mark_last_used(scene);
    }

    /// Moves `track` to the end of `scene` as a track that the scene has never had.
    pub fn move_along(&mut self, track: &Arc<Track>, scene: &Arc<Scene>) {
        let Seat { has_loaded, saved_revision, .. } = track.seat();
        let seat =
            Seat { has_loaded, saved_revision, ..Seat::new(random_id(), scene.free_number()) };
        self.reseat(track, Some((scene, seat, Role::Member)));
        self.aftermath.unsaved.extend(saved_revision.map(|_| Arc::clone(track)));
    }

    /// Takes `track` out of its scene, and gives it any `new` place.
    pub fn reseat(&mut self, track: &Arc<Track>, new: Option<(&Arc<Scene>, Seat, Role)>) {
        let left = track.scene();
        let (keepers, was_saved) = (left.keepers(), track.seat().saved_revision.is_some());
        left.remove(track);
        if let Some((scene, seat, role)) = new {
            self.add(track, scene, seat, role);
        }
        // A host may save the state that it last got from a track. A keeper's must have the heads, and the newest
        // listener too, now that the track which had those may be gone.
        let needs_saving = |keeper: &Arc<Track>| {
            let is_successor = !keepers.iter().any(|old| Arc::ptr_eq(old, keeper));
            let is_outdated = |revision| is_successor || (was_saved && revision < left.revision());
            !Arc::ptr_eq(keeper, track) && keeper.seat().saved_revision.is_some_and(is_outdated)
        };
        self.aftermath.unsaved.extend(left.keepers().into_iter().filter(needs_saving));
        if left.keepers().is_empty() {
            self.open.retain(|open| *open != left);
            self.aftermath.closed.push(left);
        }
    }

    fn add(&mut self, track: &Arc<Track>, scene: &Arc<Scene>, seat: Seat, role: Role) {
        let holder = scene.with_number(seat.number);
        scene.add(track, seat, role);
        let is_renumbered = |holder: &Arc<Track>| {
            holder.number() != seat.number && holder.seat().saved_revision.is_some()
        };
        self.aftermath.unsaved.extend(holder.filter(is_renumbered));
        if !self.open.contains(scene) {
            self.open.push(Arc::clone(scene));
        }
        self.aftermath.moved.push(Arc::clone(track));
    }
}
