//! A head by its name and checksum, for a track that leaves the head itself to another track's state.
//!
//! So that such a state also works alone, as a preset or a template, the head goes into the user's
//! cache folder as well.

use std::path::PathBuf;
use std::sync::Arc;

use earfield_dsp::Hrtf;
use serde::{Deserialize, Serialize};

use super::ChosenHead;
use crate::folders::UserFolder;

#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct HeadReference {
    pub name: String,
    /// Without it, `name` is that of a built-in head.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checksum: Option<u64>,
}

impl HeadReference {
    pub fn of(head: &ChosenHead) -> Self {
        Self { name: head.name.clone(), checksum: head.checksum }
    }

    /// Looks among the built-in heads, those in use, and the cache.
    pub fn find(&self) -> Option<Arc<ChosenHead>> {
        let Some(checksum) = self.checksum else {
            return Hrtf::built_in_names()
                .find(|name| *name == self.name)
                .map(ChosenHead::built_in);
        };
        let cached = || ChosenHead::unpack(&self.name, cached(checksum)?).ok();
        ChosenHead::in_use(|head| Self::of(head) == *self)
            .or_else(cached)
            .filter(|head| head.checksum == self.checksum)
    }
}

fn cache_path(checksum: u64) -> Option<PathBuf> {
    Some(UserFolder::Cache.path()?.join(format!("heads/{checksum:016x}.hrtf")))
}

pub(super) fn cached(checksum: u64) -> Option<Vec<u8>> {
    std::fs::read(cache_path(checksum)?).ok()
}

pub fn cache(head: &ChosenHead) -> Option<()> {
    keep_in_cache(head.checksum?, head.packed()?)
}

/// A cache that cannot be written is no fault: the project still has the file.
pub(super) fn keep_in_cache(checksum: u64, packed: &[u8]) -> Option<()> {
    let path = cache_path(checksum)?;
    if path.metadata().is_ok_and(|file| file.len() == packed.len() as u64) {
        return Some(());
    }
    std::fs::create_dir_all(path.parent()?).ok()?;
    std::fs::write(path, packed).ok()
}
