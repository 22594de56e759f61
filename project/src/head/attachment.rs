//! A file that a project saves besides its heads (sets of HRTFs): a headphone correction, or a measured room.
//!
//! Instances in a process share one copy of each file, identified by name and checksum. If a state lacks the contents,
//! opening the state looks in the cache folder. Failing that, the attachment is empty until a later state fills it.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use base64::prelude::*;
use serde::{Deserialize, Serialize};

use super::chosen::fnv_1a;
use super::reference::{cached, keep_in_cache};
use crate::sync::locked;

static IN_USE: Mutex<Vec<Weak<Attachment>>> = Mutex::new(Vec::new());

pub struct Attachment {
    pub name: String,
    /// Warnings from reading the file, a sentence each.
    pub warnings: Vec<String>,
    checksum: u64,
    bytes: OnceLock<Vec<u8>>,
    /// Whether the file is a room with loudspeakers only in front. It is known once the room has been prepared.
    pub(super) is_frontal_room: OnceLock<bool>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct SavedAttachment {
    name: String,
    checksum: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    /// The file's bytes in base64. `None` if the state has only the name and checksum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    contents: Option<String>,
}

impl Attachment {
    pub fn new(name: &str, warnings: &[String], bytes: Vec<u8>) -> Arc<Self> {
        Self::share(name, warnings, fnv_1a(&bytes), Some(bytes))
    }

    fn share(name: &str, warnings: &[String], checksum: u64, bytes: Option<Vec<u8>>) -> Arc<Self> {
        let mut in_use = locked(&IN_USE);
        in_use.retain(|each| each.strong_count() > 0);
        let known = in_use
            .iter()
            .filter_map(Weak::upgrade)
            .find(|each| each.checksum == checksum && each.name == name);
        let shared = known.unwrap_or_else(|| {
            let new = Arc::new(Self {
                name: name.into(),
                warnings: warnings.into(),
                checksum,
                bytes: OnceLock::new(),
                is_frontal_room: OnceLock::new(),
            });
            in_use.push(Arc::downgrade(&new));
            new
        });
        drop(in_use);
        if shared.bytes().is_none() {
            bytes
                .or_else(|| cached(checksum).filter(|bytes| fnv_1a(bytes) == checksum))
                .map(|bytes| shared.bytes.set(bytes));
        }
        shared
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        self.bytes.get().map(Vec::as_slice)
    }

    /// Includes the contents if `is_whole`. Otherwise writes them to the user's cache folder.
    pub fn save(&self, is_whole: bool) -> SavedAttachment {
        self.bytes().filter(|_| !is_whole).map(|bytes| keep_in_cache(self.checksum, bytes));
        let contents = self.bytes().filter(|_| is_whole).map(|bytes| BASE64_STANDARD.encode(bytes));
        SavedAttachment {
            name: self.name.clone(),
            checksum: self.checksum,
            warnings: self.warnings.clone(),
            contents,
        }
    }
}

impl SavedAttachment {
    pub fn open(&self) -> Result<Arc<Attachment>, String> {
        let whole =
            |text| BASE64_STANDARD.decode(text).ok().filter(|bytes| fnv_1a(bytes) == self.checksum);
        let bytes = self
            .contents
            .as_ref()
            .map(|text| whole(text).ok_or(format!("{} is damaged", self.name)))
            .transpose()?;
        Ok(Attachment::share(&self.name, &self.warnings, self.checksum, bytes))
    }
}
