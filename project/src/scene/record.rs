//! What a scene knows of its tracks and of its own past.

use std::sync::Arc;

use super::latecomers::{Batch, Latecomers};
use super::roster::{Role, Roster};
use super::rules::{Project, Standing, Whereabouts};
use super::saved::{SavedListener, SavedScene};
use super::track::{Seat, Track};
use super::{REPAINT, Scene};
use crate::controls::Control;
use crate::head::HeadReference;
use crate::sync::locked;

/// Only a track's scene and seat are locked while this is.
pub struct Record {
    pub project: Option<Project>,
    pub standing: Standing,
    /// Counts the changes to the listener. Of the tracks' states, that with the highest holds.
    pub revision: u64,
    /// The head that the state asks for, while no track has brought it.
    pub missing_head: Option<HeadReference>,
    pub roster: Roster,
    /// How many tracks the project has, while they are still loading. Otherwise zero.
    pub awaited_tracks: usize,
    /// That of the loaded states, while the scene is still as they describe it.
    loaded_batch: Option<Batch>,
    pub latecomers: Latecomers<(Arc<Track>, Arc<SavedScene>)>,
    /// Only if one of them has brought a newer listener.
    pub listener_before_latecomers: Option<SavedListener>,
    pub was_used_before_latecomers: bool,
    /// Whether any track has remote control on, as of this count of the network's wakes.
    has_remote_control: Option<(bool, u64)>,
}

impl Record {
    pub fn new(project: Option<Project>, standing: Standing) -> Self {
        Self {
            project,
            standing,
            revision: 0,
            missing_head: None,
            roster: Roster::default(),
            awaited_tracks: 0,
            loaded_batch: None,
            latecomers: Latecomers::default(),
            listener_before_latecomers: None,
            was_used_before_latecomers: false,
            has_remote_control: None,
        }
    }

    pub fn awaiting(self, batch: Batch) -> Self {
        Self { awaited_tracks: batch.tracks, loaded_batch: Some(batch), ..self }
    }

    /// The user has done something, so whatever project was loading has finished.
    fn end_loading(&mut self) {
        (self.awaited_tracks, self.loaded_batch) = (0, None);
        (self.latecomers, self.listener_before_latecomers) = Default::default();
    }
}

impl Scene {
    /// The keepers come first.
    pub fn tracks(&self) -> Vec<Arc<Track>> {
        locked(&self.record).roster.tracks().cloned().collect()
    }

    pub(super) fn keepers(&self) -> Vec<Arc<Track>> {
        locked(&self.record).roster.keepers()
    }

    pub(super) fn with_number(&self, number: usize) -> Option<Arc<Track>> {
        locked(&self.record).roster.with_number(number)
    }

    pub(super) fn free_number(&self) -> usize {
        locked(&self.record).roster.free_number()
    }

    pub(super) fn whereabouts(&self, id: u64) -> Whereabouts {
        locked(&self.record).roster.whereabouts(id)
    }

    pub(super) fn project(&self) -> Option<Project> {
        locked(&self.record).project
    }

    pub(super) fn standing(&self) -> Standing {
        locked(&self.record).standing
    }

    pub(super) fn revision(&self) -> u64 {
        locked(&self.record).revision
    }

    /// Whether it has more than new instances that may be waiting for their states.
    pub(super) fn is_at_work(&self) -> bool {
        let roster = &mut locked(&self.record).roster;
        roster.loaded_tracks() > 0 || roster.is_used()
    }

    /// Every track asks this many times a second. Whatever changes the answer also wakes the network.
    pub fn has_remote_control(&self) -> bool {
        let (mut record, now) = (locked(&self.record), self.listener.ports.network.wakes());
        let known = record.has_remote_control.filter(|&(_, then)| then == now);
        let look = || {
            (record.roster.tracks().any(|track| track.params[Control::RemoteControl].is_on()), now)
        };
        let found = known.unwrap_or_else(look);
        record.has_remote_control.insert(found).0
    }

    pub(super) fn add(self: &Arc<Self>, track: &Arc<Track>, seat: Seat, role: Role) {
        let mut record = locked(&self.record);
        track.take_seat(self, record.roster.add(track, seat, role));
        drop(record);
        self.follow_roster(track);
    }

    pub(super) fn remove(&self, track: &Track) {
        let mut record = locked(&self.record);
        record.roster.remove(track);
        if track.seat().has_loaded {
            record.end_loading();
        }
        drop(record);
        self.follow_roster(track);
    }

    /// The listener that the user was working with before `track` and its fellows brought a newer one, from
    /// another copy of the project. It holds again when they go.
    pub(super) fn listener_displaced_by(&self, track: &Arc<Track>) -> Option<SavedListener> {
        let record = &mut *locked(&self.record);
        let mut latecomers = record.latecomers.tracks();
        let is_going = |_: &mut _| {
            record.was_used_before_latecomers
                && latecomers.any(|(other, _)| Arc::ptr_eq(other, track))
        };
        record.listener_before_latecomers.take_if(is_going)
    }

    /// `track` has come or gone.
    fn follow_roster(&self, track: &Track) {
        if track.params[Control::RemoteControl].is_on() {
            self.listener.ports.network.wake();
        }
        REPAINT.request_repaint();
    }

    /// A track has joined with a state from `batch`. It `is_original` unless it needed a new id.
    pub(super) fn note_loaded(&self, batch: Batch, is_original: bool) {
        let mut record = locked(&self.record);
        record.loaded_batch.take_if(|loaded| *loaded != batch || !is_original);
        if record.awaited_tracks > 0 {
            let awaited = record.awaited_tracks.max(batch.tracks);
            record.awaited_tracks =
                if record.roster.loaded_tracks() < awaited { awaited } else { 0 };
        }
    }

    /// A track that `has_loaded` a state saves the same bytes, also before its fellows have loaded theirs.
    pub(super) fn batch_to_save(&self, has_loaded: bool) -> Batch {
        let record = locked(&self.record);
        let present = record.roster.batch();
        record
            .loaded_batch
            .filter(|loaded| has_loaded && present.tracks <= loaded.tracks)
            .unwrap_or(present)
    }

    /// The listener changes, and the host saves that with the `carriers`. The revision becomes `at_least` so high.
    pub(super) fn count_change(&self, carriers: &[Arc<Track>], at_least: u64) {
        let mut record = locked(&self.record);
        let before = record.revision;
        carriers
            .iter()
            .for_each(|track| track.change_seat(|seat| _ = seat.undoes_to.get_or_insert(before)));
        record.revision = before.saturating_add(1).max(at_least);
        record.end_loading();
    }
}
