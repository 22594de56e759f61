//! Tells a second copy of a project from duplicates, pastes and undos in the first.
//!
//! A *latecomer* is a track that loads a state after its scene has finished loading. If the host does not say which
//! project an instance is in, each track of a second copy looks like a duplicate. If the host loads a project into
//! established tracks, each state looks like a preset. Only the last latecomer shows that together they are a whole
//! project.

use std::collections::BTreeMap;

use super::rules::Whereabouts;

/// Identifies the set of tracks that a scene had when a state was saved. States saved together have the same batch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Batch {
    /// The XOR of the tracks' ids.
    pub fingerprint: u64,
    pub tracks: usize,
}

/// The latecomers of one scene that have arrived in a row from the same batch.
pub struct Latecomers<T> {
    batch: Batch,
    /// Keyed by the saved track id, with the whereabouts of that id when the latecomer arrived.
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

    /// If the track with `id` completes the batch, returns how many of the batch's tracks were already
    /// [present](Whereabouts::Present) and how many had been deleted. A batch of one track never counts as
    /// complete.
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
