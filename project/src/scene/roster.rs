//! The list of a scene's tracks, its Monitors included. Adding or removing a track does not visit the others, so a
//! project opens in linear time.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::latecomers::Batch;
use super::rules::Whereabouts;
use super::track::{Kind, Seat, Track};

/// How many tracks save the scene's heads. With two, either can be deleted from a saved project.
const KEEPERS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A keeper saves the scene's heads and files in its state, and tells the host when the listener changes.
    Keeper,
    /// A member's state only names the heads. A member becomes a keeper when there are too few keepers.
    Member,
}

#[derive(Default)]
pub struct Roster {
    /// The keepers have the lowest ranks.
    by_rank: BTreeMap<i64, Arc<Track>>,
    by_number: BTreeMap<(Kind, usize), Arc<Track>>,
    /// Every track number up to this one is taken.
    taken_numbers: usize,
    whereabouts: HashMap<u64, Whereabouts>,
    fingerprint: u64,
    loaded_tracks: usize,
    /// A cache of whether any track is used, with the [`Track::first_uses`] count when that was computed.
    is_used: Option<(bool, usize)>,
}

impl Roster {
    /// Adds `track` and returns its final seat. If `seat`'s number is taken, the track gets the lowest free number.
    /// But a saved number wins over an unused track whose number is not saved, and that track is renumbered.
    pub fn add(&mut self, track: &Arc<Track>, mut seat: Seat, role: Role) -> Seat {
        let kind = track.kind();
        let yields = |holder: &Arc<Track>| {
            seat.has_saved_number && !holder.seat().has_saved_number && !holder.is_used()
        };
        if self.by_number.get(&(kind, seat.number)).is_some_and(|holder| !yields(holder)) {
            (seat.number, seat.has_saved_number) = (self.free_number(kind), false);
        }
        if let Some(holder) = self.by_number.insert((kind, seat.number), Arc::clone(track)) {
            let number = self.free_number(kind);
            holder.change_seat(|seat| seat.number = number);
            self.by_number.insert((kind, number), holder);
        }
        seat.rank = match role {
            Role::Keeper => self.by_rank.keys().next().map_or(0, |first| first - 1),
            Role::Member => self.by_rank.keys().next_back().map_or(0, |last| last + 1),
        };
        self.by_rank.insert(seat.rank, Arc::clone(track));
        self.whereabouts.insert(seat.id, Whereabouts::Present);
        self.fingerprint ^= seat.id;
        self.loaded_tracks += usize::from(seat.has_loaded);
        self.is_used.take_if(|_| track.is_used());
        seat
    }

    pub fn remove(&mut self, track: &Track) {
        let seat = track.seat();
        self.by_rank.remove(&seat.rank);
        self.by_number.remove(&(track.kind(), seat.number));
        if track.kind() == Kind::Track {
            self.taken_numbers = self.taken_numbers.min(seat.number - 1);
        }
        match seat.saved_revision.is_some() {
            true => self.whereabouts.insert(seat.id, Whereabouts::Deleted),
            false => self.whereabouts.remove(&seat.id),
        };
        self.fingerprint ^= seat.id;
        self.loaded_tracks -= usize::from(seat.has_loaded);
        self.is_used.take_if(|_| track.is_used());
    }

    /// A new track fills the first gap. A new Monitor comes last, so that it never takes the lead from another.
    pub fn free_number(&mut self, kind: Kind) -> usize {
        if kind == Kind::Monitor {
            let last = self.by_number.keys().next_back().filter(|last| last.0 == kind);
            return last.map_or(1, |last| last.1 + 1);
        }
        while self.by_number.contains_key(&(kind, self.taken_numbers + 1)) {
            self.taken_numbers += 1;
        }
        self.taken_numbers + 1
    }

    /// The keepers come first.
    pub fn tracks(&self) -> impl Iterator<Item = &Arc<Track>> {
        self.by_rank.values()
    }

    pub fn keepers(&self) -> Vec<Arc<Track>> {
        self.tracks().take(KEEPERS).cloned().collect()
    }

    /// In the order of their numbers.
    pub fn monitors(&self) -> impl Iterator<Item = &Arc<Track>> {
        self.by_number.range((Kind::Monitor, 0)..).map(|(_, monitor)| monitor)
    }

    pub fn with_number(&self, kind: Kind, number: usize) -> Option<Arc<Track>> {
        self.by_number.get(&(kind, number)).cloned()
    }

    pub fn whereabouts(&self, id: u64) -> Whereabouts {
        self.whereabouts.get(&id).copied().unwrap_or(Whereabouts::Unknown)
    }

    pub fn batch(&self) -> Batch {
        Batch { fingerprint: self.fingerprint, tracks: self.by_rank.len() }
    }

    pub fn loaded_tracks(&self) -> usize {
        self.loaded_tracks
    }

    /// Whether any track has been used. Audio threads cannot update the roster, so this scans the tracks, but only
    /// if [`Track::first_uses`] has changed since the last scan.
    pub fn is_used(&mut self) -> bool {
        let now = Track::first_uses();
        let known = self.is_used.filter(|&(is_used, then)| is_used || then == now);
        let look = || (self.tracks().any(|track| track.is_used()), now);
        let found = known.unwrap_or_else(look);
        self.is_used.insert(found).0
    }
}
