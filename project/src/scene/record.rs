//! A scene's bookkeeping: its tracks, its listener's revision, and how far its project has loaded.

use std::sync::Arc;

use super::latecomers::{Batch, Latecomers};
use super::roster::{Role, Roster};
use super::rules::{Project, Standing, Whereabouts};
use super::saved::{SavedListener, SavedScene};
use super::track::{Kind, Seat, Track};
use super::{REPAINT, Scene};
use crate::controls::Control;
use crate::head::HeadReference;
use crate::sync::locked;

/// While a record is locked, the only other locks to take are a track's `scene` and `seat`.
pub struct Record {
    pub project: Option<Project>,
    pub standing: Standing,
    /// Counts the changes to the listener. Among the tracks' states, the highest revision wins.
    pub revision: u64,
    /// The head that the state names, until some track's state supplies it.
    pub missing_head: Option<HeadReference>,
    pub roster: Roster,
    /// How many tracks the project has, while they are still loading. Otherwise zero.
    pub awaited_tracks: usize,
    /// The batch of the loaded states, until the scene changes.
    loaded_batch: Option<Batch>,
    pub latecomers: Latecomers<(Arc<Track>, Arc<SavedScene>)>,
    /// The listener from before the latecomers, kept only if a latecomer has replaced it with a newer revision.
    pub listener_before_latecomers: Option<SavedListener>,
    pub was_used_before_latecomers: bool,
    /// A cache of whether any track has remote control on, with the network's wake count when that was computed.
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
    /// The instances of `Earfield Track`.
    pub fn tracks(&self) -> Vec<Arc<Track>> {
        self.members().into_iter().filter(|member| member.kind() == Kind::Track).collect()
    }

    /// The tracks and the Monitors. The keepers come first.
    pub fn members(&self) -> Vec<Arc<Track>> {
        locked(&self.record).roster.tracks().cloned().collect()
    }

    pub(super) fn keepers(&self) -> Vec<Arc<Track>> {
        locked(&self.record).roster.keepers()
    }

    pub(super) fn with_number(&self, kind: Kind, number: usize) -> Option<Arc<Track>> {
        locked(&self.record).roster.with_number(kind, number)
    }

    pub(super) fn free_number(&self, kind: Kind) -> usize {
        locked(&self.record).roster.free_number(kind)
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

    /// Whether any track has loaded a state or been used. Otherwise the tracks may still be waiting for their
    /// states.
    pub(super) fn is_established(&self) -> bool {
        let roster = &mut locked(&self.record).roster;
        roster.loaded_tracks() > 0 || roster.is_used()
    }

    /// Cached, since every track asks many times a second. Anything that changes the answer also wakes the network.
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
        self.on_roster_change(track);
    }

    pub(super) fn remove(&self, track: &Track) {
        let mut record = locked(&self.record);
        record.roster.remove(track);
        track.set_member(false);
        if track.seat().has_loaded {
            record.end_loading();
        }
        drop(record);
        self.on_roster_change(track);
    }

    /// If `track` is a latecomer whose batch replaced the listener that the user was working with, takes that
    /// earlier listener. The caller restores it when `track` is removed.
    pub(super) fn listener_displaced_by(&self, track: &Arc<Track>) -> Option<SavedListener> {
        let record = &mut *locked(&self.record);
        let mut latecomers = record.latecomers.tracks();
        let is_going = |_: &mut _| {
            record.was_used_before_latecomers
                && latecomers.any(|(other, _)| Arc::ptr_eq(other, track))
        };
        record.listener_before_latecomers.take_if(is_going)
    }

    /// Call this after adding or removing `track`.
    fn on_roster_change(&self, track: &Track) {
        if track.params[Control::RemoteControl].is_on() {
            self.listener.ports.network.wake();
        }
        REPAINT.request_repaint();
    }

    /// Records that a track has joined with a state from `batch`. `is_original` is false if the track needed a new
    /// id.
    pub(super) fn note_loaded(&self, batch: Batch, is_original: bool) {
        let mut record = locked(&self.record);
        record.loaded_batch.take_if(|loaded| *loaded != batch || !is_original);
        if record.awaited_tracks > 0 {
            let awaited = record.awaited_tracks.max(batch.tracks);
            record.awaited_tracks =
                if record.roster.loaded_tracks() < awaited { awaited } else { 0 };
        }
    }

    /// The batch to save. A track that `has_loaded` a state saves the same bytes, even before the other tracks
    /// load.
    pub(super) fn batch_to_save(&self, has_loaded: bool) -> Batch {
        let record = locked(&self.record);
        let present = record.roster.batch();
        record
            .loaded_batch
            .filter(|loaded| has_loaded && present.tracks <= loaded.tracks)
            .unwrap_or(present)
    }

    /// Raises the listener's revision by one, or to `at_least`. The host saves the change with the `carriers`'
    /// states.
    pub(super) fn raise_revision(&self, carriers: &[Arc<Track>], at_least: u64) {
        let mut record = locked(&self.record);
        let before = record.revision;
        carriers
            .iter()
            .for_each(|track| track.change_seat(|seat| _ = seat.undoes_to.get_or_insert(before)));
        record.revision = before.saturating_add(1).max(at_least);
        record.end_loading();
    }
}
