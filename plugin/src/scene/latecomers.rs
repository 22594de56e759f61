//! Tells a second copy of a project from duplicates, pastes and undos in the first.
//!
//! A host that does not say which project an instance is in loads the copy's tracks one by one, and each
//! looks like a duplicate. Only the last shows that they are a whole set.

use std::collections::BTreeMap;

use super::rules::Whereabouts;

/// The tracks that a scene had when a state was saved. States that were saved together have the same.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Batch {
    /// Of the tracks' ids.
    pub fingerprint: u64,
    pub tracks: usize,
}

/// The tracks that have come one after the other, all from one batch, into a scene that was whole already.
pub struct Latecomers<T> {
    batch: Batch,
    /// By the id in each one's state, with where the track of that id was then.
    by_id: BTreeMap<u64, (T, Whereabouts)>,
}

impl<T> Default for Latecomers<T> {
    fn default() -> Self {
        Self { batch: Batch::default(), by_id: BTreeMap::new() }
    }
}

impl<T> Latecomers<T> {
    /// Returns whether `track` is the first of its batch.
    pub fn add(&mut self, batch: Batch, id: u64, whereabouts: Whereabouts, track: T) -> bool {
        if std::mem::replace(&mut self.batch, batch) != batch {
            self.by_id.clear();
        }
        let is_first = self.by_id.is_empty();
        self.by_id.insert(id, (track, whereabouts));
        is_first
    }

    /// Whether one more track would make a second set. One track is no set, and tracks that mostly come back
    /// from being deleted are the first.
    pub fn is_completed_by(&self, batch: Batch, id: u64, whereabouts: Whereabouts) -> bool {
        let count = |wanted| {
            let all = self.by_id.values().map(|each| each.1).chain([whereabouts]);
            all.filter(|&each| each == wanted).count()
        };
        (batch, batch.tracks) == (self.batch, self.by_id.len() + 1)
            && batch.tracks > 1
            && !self.by_id.contains_key(&id)
            && count(Whereabouts::Present) > count(Whereabouts::Deleted)
    }

    pub fn tracks(&self) -> impl Iterator<Item = &T> {
        self.by_id.values().map(|each| &each.0)
    }
}
