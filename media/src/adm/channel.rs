//! A channel's format: what it is, and where over time.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::block::Block;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Object,
    Speaker,
    Lfe,
    /// With its ACN, and its normalisation unless that is its pack's.
    Harmonic(usize, Option<String>),
    /// 0 is the left.
    Ear(usize),
    /// What is not rendered, with its article.
    Other(&'static str),
}

#[derive(Clone, Default)]
pub struct Channel {
    pub name: String,
    pub kind: Kind,
    pub blocks: Arc<[Block]>,
    pub unrendered: BTreeSet<&'static str>,
}
