//! Detects a whole project that loads beside or over an open scene, as opposed to duplicates, pastes and presets.
//!
//! A *latecomer* is a track that loads a state after its scene has finished loading. If the host does not say which
//! project an instance is in, each track of a second copy looks like a duplicate. If the host loads a project into
//! tracks that have already loaded a state or been used, each state looks like a preset. Only the last latecomer shows
//! that the latecomers are a whole project. `loading.rs` then moves the latecomers to a new scene.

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
    /// Keyed by the track id in the latecomer's state. The whereabouts say whether, when the latecomer arrived, the
    /// scene had a track with that id, had lost that track, or had never had one.
    by_id: BTreeMap<u64, (T, Whereabouts)>,
}

impl<T> Default for Latecomers<T> {
    fn default() -> Self {
        Self { batch: Batch::default(), by_id: BTreeMap::new() }
    }
}

impl<T> Latecomers<T> {
    /// Records `track`, and forgets the latecomers of any other batch. Returns whether `track` is the first of `batch`.
    pub fn add(&mut self, batch: Batch, id: u64, whereabouts: Whereabouts, track: T) -> bool {
        if std::mem::replace(&mut self.batch, batch) != batch {
            self.by_id.clear();
        }
        let is_first = self.by_id.is_empty();
        self.by_id.insert(id, (track, whereabouts));
        is_first
    }

    /// If adding `id` would complete the batch, returns how many of the batch's ids were
    /// [present](Whereabouts::Present) in the scene, and how many had been deleted. Adds nothing. A batch of one track
    /// never counts as complete.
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
