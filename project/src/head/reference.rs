//! Refers to a head by name and checksum, for a track whose state does not hold the head's data.
//!
//! The head is also written to the user's cache folder, so that such a state works alone, as a preset or a
//! template.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use earfield_dsp::Hrtf;
use serde::{Deserialize, Serialize};

use super::ChosenHead;
use crate::folders::{UserFolder, write_whole};

#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct HeadReference {
    pub name: String,
    /// `None` for a built-in head, which `name` identifies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checksum: Option<u64>,
}

impl HeadReference {
    pub fn of(head: &ChosenHead) -> Self {
        Self { name: head.name.clone(), checksum: head.checksum }
    }

    /// Searches the built-in heads, the heads in use in this process, and the cache folder.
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

/// Failing to write the cache is not an error: the project still has the file.
pub(super) fn keep_in_cache(checksum: u64, packed: &[u8]) -> Option<()> {
    keep_at(&cache_path(checksum)?, packed)
}

fn keep_at(path: &Path, packed: &[u8]) -> Option<()> {
    let is_kept = std::fs::read(path).is_ok_and(|kept| kept == packed);
    if is_kept { Some(()) } else { write_whole(path, packed).ok() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_file_in_the_cache_is_written_again_whatever_its_length() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("head.hrtf");
        for damaged in ["a he", "a heap", "a head and more"] {
            std::fs::write(&path, damaged).unwrap();
            keep_at(&path, b"a head").unwrap();
            assert_eq!(std::fs::read_to_string(&path).unwrap(), "a head");
        }
    }
}
