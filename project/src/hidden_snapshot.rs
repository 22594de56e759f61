//! What an instance keeps of the snapshot, A or B, that is not playing. `docs/formats.md` describes its stored form.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::path::DrawnPoints;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Letter {
    A,
    B,
}

impl Letter {
    pub fn other(self) -> Self {
        if self == Self::A { Self::B } else { Self::A }
    }
}

/// The values of one mix, one track or one scene's listener. What is left out has its default.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct HiddenSnapshot {
    pub letter: Letter,
    /// Plain values, by the parameters' ids.
    pub(crate) settings: BTreeMap<String, f32>,
    /// By the source's number from 1. A track's is 1.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) drawn_paths: BTreeMap<usize, DrawnPoints>,
    /// In percent. A track has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) head_tone: Option<f32>,
}
