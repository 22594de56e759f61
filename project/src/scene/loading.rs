//! Carries out what the [rules](super::rules) decide for a track that has loaded a state.

use std::collections::HashSet;
use std::sync::Arc;

use super::registry::Scenes;
use super::roster::Role;
use super::rules::{
    Decision, Purpose, SceneFacts, Standing, StateFacts, TrackFacts, Whereabouts, decide,
};
use super::saved::SavedScene;
use super::track::{Seat, Track};
use super::{Scene, random_id};
use crate::sync::locked;

impl Scenes {
    /// Puts `track` in the right scene. `saved` is the scene's part of a state whose parameters and name the track has
    /// just loaded. `has_same_values` means that loading changed neither.
    ///
    /// Returns whether the state may set the listener's values through a Monitor's parameters. It may if the Monitor
    /// stays where it is, as with a preset, or gets its own seat back and no state has a newer listener. A host's
    /// change of those parameters raises no revision, so among equals the Monitor's state is the newest.
    pub fn load(
        &mut self,
        track: &Arc<Track>,
        saved: Arc<SavedScene>,
        purpose: Purpose,
        has_same_values: bool,
    ) -> bool {
        let (own, seat) = (track.scene(), track.seat());
        let facts = TrackFacts {
            scene: self.open.iter().position(|scene| *scene == own).unwrap_or(0),
            id: seat.id,
            project: *locked(&track.project),
            activity: track.activity(),
            has_loaded: seat.has_loaded,
            undoes_to: seat.undoes_to,
        };
        let state = StateFacts {
            purpose,
            scene: saved.id,
            track: saved.track,
            revision: saved.listener.revision,
            standing: saved.standing,
            has_same_values,
        };
        let scenes: Vec<_> = self.open.iter().map(|scene| scene.facts(track, &saved)).collect();
        let decision = decide(&facts, &state, &scenes);
        let is_undone = decision == Decision::StayAndTakeListener;
        match decision {
            Decision::Stay => {
                if purpose != Purpose::Preset && !own.is_named_by(&saved) {
                    own.note_latecomer(track, &saved, false);
                }
                self.look_for_files(&own, &saved);
            }
            Decision::StayAndTakeListener => self.undo_or_redo_listener(track, &saved),
            Decision::Join { scene, takes_listener } => {
                let scene = Arc::clone(&self.open[scene]);
                if scene.is_named_by(&saved) && !scene.awaits(&saved) {
                    scene.note_latecomer(track, &saved, takes_listener);
                }
                self.join(track, &scene, &saved, takes_listener);
            }
            Decision::Start { standing, replaces } => {
                self.start(track, &saved, standing, replaces.map(|index| self.open[index].clone()));
            }
            Decision::SplitOff { scene } => {
                self.split_off(&self.open[scene].clone(), track, saved.clone())
            }
        }
        track.change_seat(|seat| seat.saved_revision = Some(saved.listener.revision));
        let scene = track.scene();
        let is_keeper = scene.keepers().iter().any(|keeper| Arc::ptr_eq(keeper, track));
        let is_stale = is_keeper && saved.listener.revision < scene.revision();
        // Marking the track dirty after an undo would add a step to the host's history, and lose its redo.
        if (scene.id, track.seat().id, track.number()) != (saved.id, saved.track, saved.number)
            || (is_stale && !is_undone)
        {
            self.deferred.unsaved.push(Arc::clone(track));
        }
        let is_newest =
            (track.seat().id, scene.revision()) == (saved.track, saved.listener.revision);
        is_newest || is_undone || decision == Decision::Stay
    }

    /// Checks whether `saved` supplies a file that `scene` is missing.
    fn look_for_files(&mut self, scene: &Arc<Scene>, saved: &SavedScene) {
        if saved.listener.heads.is_some() {
            scene.look_for_missing_head(&saved.listener);
            self.deferred.changed.push(Arc::clone(scene));
        }
    }

    fn undo_or_redo_listener(&mut self, track: &Arc<Track>, saved: &SavedScene) {
        let scene = track.scene();
        // Both keepers (the tracks that report the listener's changes to the host) get the undo. Apply the undo once.
        if !scene.has_listener(&saved.listener) || saved.listener.revision > scene.revision() {
            scene.raise_revision(std::slice::from_ref(track), saved.listener.revision);
            scene.load_listener(&saved.listener);
            self.deferred.changed.push(Arc::clone(&scene));
        }
        track.mark_used();
        self.mark_last_used(&scene);
    }

    fn join(
        &mut self,
        track: &Arc<Track>,
        scene: &Arc<Scene>,
        saved: &SavedScene,
        takes_listener: bool,
    ) {
        let (listener, has_heads) = (&saved.listener, saved.listener.heads.is_some());
        let is_original =
            scene.is_named_by(saved) && scene.whereabouts(saved.track) != Whereabouts::Present;
        if takes_listener {
            locked(&scene.record).revision = listener.revision;
            scene.load_listener(listener);
            self.deferred.changed.push(Arc::clone(scene));
        } else {
            // The listener may have come from a track that is not a keeper, whose state names the heads but lacks them.
            if is_original && listener.revision == scene.revision() {
                scene.load_heads(listener);
            }
            self.look_for_files(scene, saved);
        }

        let seat = match is_original {
            true => Seat { has_saved_number: true, ..Seat::new(saved.track, saved.number) },
            false if track.scene() == *scene => Seat::new(random_id(), track.number()),
            false => Seat::new(random_id(), scene.free_number(track.kind())),
        };
        let seat = Seat {
            has_loaded: true,
            saved_revision: Some(listener.revision),
            came_without_heads: !has_heads,
            ..seat
        };
        let role = if is_original && has_heads { Role::Keeper } else { Role::Member };
        self.reseat(track, Some((scene, seat, role)));
        scene.note_loaded(saved.batch(), is_original);
        // New tracks join the scene last used, `open[0]`. A partly loaded scene, such as a track template from another
        // project, must not take that place from a scene whose tracks have loaded a state or been used.
        if locked(&scene.record).awaited_tracks == 0 || !self.open[0].is_established() {
            self.mark_last_used(scene);
        }
    }

    fn start(
        &mut self,
        track: &Arc<Track>,
        saved: &SavedScene,
        standing: Standing,
        replaced: Option<Arc<Scene>>,
    ) {
        let is_rival =
            |scene: &Arc<Scene>| scene.id == saved.id && Some(scene) != replaced.as_ref();
        let id = if self.open.iter().any(is_rival) { random_id() } else { saved.id };
        let scene =
            Scene::for_state(&track.scene().registry, id, saved, *locked(&track.project), standing);
        self.join(track, &scene, saved, true);
        replaced
            .iter()
            .flat_map(|old| old.members())
            .for_each(|other| self.move_as_new_track(&other, &scene));
    }

    /// Moves the [latecomers](super::latecomers) of `original`, and the `last` track of their batch, to a new scene.
    /// If a latecomer replaced the listener of `original`, restores that listener.
    fn split_off(&mut self, original: &Arc<Scene>, last: &Arc<Track>, saved: Arc<SavedScene>) {
        let (latecomers, listener_before) = {
            let mut record = locked(&original.record);
            (std::mem::take(&mut record.latecomers), record.listener_before_latecomers.take())
        };
        self.start(last, &saved, saved.standing.unwrap_or(Standing::Main), None);
        let copy = last.scene();
        for (track, state) in latecomers.tracks() {
            self.join(track, &copy, state, state.listener.revision > copy.revision());
            track.host.replace_hidden_snapshot(state.tracks_snapshot.clone());
            self.deferred.unsaved.push(Arc::clone(track));
        }
        if let Some(listener) = listener_before {
            original.restore_listener(&listener);
            self.deferred.changed.push(Arc::clone(original));
        }
    }
}

impl Scene {
    fn is_named_by(&self, saved: &SavedScene) -> bool {
        self.id == saved.id || self.origin == Some(saved.id)
    }

    /// Whether the scene's project is still loading, and lacks the track that `saved` came from.
    fn awaits(&self, saved: &SavedScene) -> bool {
        let record = locked(&self.record);
        record.awaited_tracks > 0 && record.roster.whereabouts(saved.track) != Whereabouts::Present
    }

    /// What the rules need to know about this scene when `track` loads `saved`.
    fn facts(&self, track: &Arc<Track>, saved: &SavedScene) -> SceneFacts {
        let mut record = locked(&self.record);
        let (saved_track, is_used) =
            (record.roster.whereabouts(saved.track), record.roster.is_used());
        let latecomers = || record.latecomers.tracks().map(|(track, _)| track);
        let counts = record.latecomers.complete_with(saved.batch(), saved.track, saved_track);
        let is_set_complete = counts.is_some_and(|[present, deleted]| {
            if !self.is_named_by(saved) {
                // The states are another project's, unless one track loaded several as presets, or every track got a
                // factory reset (revision 0).
                let instances: HashSet<_> = latecomers().chain([track]).map(Arc::as_ptr).collect();
                return instances.len() == saved.batch().tracks && saved.listener.revision > 0;
            }
            // The latecomers are a second copy of this project, except in two cases. If most of the saved tracks had
            // been deleted, the deletion is being undone. If a latecomer is already used (has had sound or a click),
            // the tracks were pasted one by one, unless a latecomer brought a newer listener.
            let is_second = present > deleted || (deleted == 0 && is_used);
            is_second
                && (record.listener_before_latecomers.is_some()
                    || !latecomers().any(|it| it.is_used()))
        });
        SceneFacts {
            id: self.id,
            origin: self.origin,
            project: record.project,
            standing: record.standing,
            revision: record.revision,
            has_loaded: record.roster.loaded_tracks() > 0,
            is_used,
            saved_track,
            is_set_complete,
        }
    }

    /// Records `track` as a latecomer, so that it can be split off if it turns out to belong to another project.
    fn note_latecomer(&self, track: &Arc<Track>, saved: &Arc<SavedScene>, takes_listener: bool) {
        let mut record = locked(&self.record);
        let whereabouts = record.roster.whereabouts(saved.track);
        // Another scene's state that arrives twice is a preset, not part of a project, so forget the latecomers.
        if !self.is_named_by(saved) && record.latecomers.has(saved.track) {
            record.latecomers = Default::default();
        }
        if record.latecomers.add(
            saved.batch(),
            saved.track,
            whereabouts,
            (track.clone(), saved.clone()),
        ) {
            record.listener_before_latecomers = None;
            record.was_used_before_latecomers = record.roster.is_used();
        }
        let needs_listener = takes_listener && record.listener_before_latecomers.is_none();
        drop(record);
        if needs_listener {
            let listener = self.save_listener(Role::Keeper);
            locked(&self.record).listener_before_latecomers = Some(listener);
        }
    }
}
