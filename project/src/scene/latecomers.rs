//! Tells a second copy of a project from duplicates, pastes and undos in the first.
//!
//! A host that does not say which project an instance is in loads the copy's tracks one by one, and each
//! looks like a duplicate. A host that loads a project into instances that are at work already makes each
//! look like a preset. Only the last shows that they are a whole set.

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

    /// With one more track, how many of a whole batch were [present](Whereabouts::Present) already and how
    /// many come back from being deleted. `None` unless that track completes the batch. One track is no set.
    pub fn complete_with(
        &self,
        batch: Batch,
        id: u64,
        whereabouts: Whereabouts,
    ) -> Option<[usize; 2]> {
        let count = |wanted| {
            let all = self.by_id.values().map(|each| each.1).chain([whereabouts]);
            all.filter(|&each| each == wanted).count()
        };
        let is_complete = (batch, batch.tracks) == (self.batch, self.by_id.len() + 1)
            && batch.tracks > 1
            && !self.has(id);
        is_complete.then(|| [Whereabouts::Present, Whereabouts::Deleted].map(count))
    }

    pub fn has(&self, id: u64) -> bool {
        self.by_id.contains_key(&id)
    }

    pub fn tracks(&self) -> impl Iterator<Item = &T> {
        self.by_id.values().map(|each| &each.0)
    }
}
