//! An `audioChannelFormat`: what kind of channel it is, and its blocks over time.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::block::Block;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Object,
    Speaker,
    Lfe,
    /// An Ambisonics component: its ACN, and its normalisation unless the pack gives that.
    Harmonic(usize, Option<String>),
    /// A binaural channel: 0 is the left.
    Ear(usize),
    /// A kind that is not rendered, named for messages, such as "a matrix".
    Other(&'static str),
}

#[derive(Clone, Default)]
pub struct Channel {
    pub name: String,
    pub kind: Kind,
    pub blocks: Arc<[Block]>,
    pub unrendered: BTreeSet<&'static str>,
}
