//! A group of a file's channels that plays as one source, or as one ADM object.

use earfield_dsp::{Direction, SourceKind};

use super::mix::Mix;
use super::object::Object;
use crate::audio::Input;

pub enum Part {
    /// One of the library's sources, with a mix for each of its channels.
    Source {
        kind: SourceKind,
        mixes: Vec<Mix>,
        is_head_locked: bool,
    },
    Object(Box<Object>),
}

impl Part {
    pub(super) fn source(kind: SourceKind, mixes: Vec<Mix>) -> Self {
        Self::Source { kind, mixes, is_head_locked: false }
    }

    /// A binaural source with `mix` in the left (0) or the right `ear`, and silence in the other.
    pub(super) fn ear(ear: usize, mix: Mix) -> Self {
        let mut mixes = vec![Mix::default(); 2];
        mixes[ear] = mix;
        Self::source(SourceKind::Binaural, mixes)
    }

    /// The name of an ADM object.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Source { .. } => None,
            Self::Object(object) => Some(object.name()),
        }
    }

    /// Calls `each` for every source of this part, with the source's kind, its direction at the end of the current
    /// block, and whether it is head-locked.
    pub fn for_sources(&self, mut each: impl FnMut(&SourceKind, Direction, bool)) {
        match self {
            Self::Source { kind, is_head_locked, .. } => {
                each(kind, Direction::default(), *is_head_locked)
            }
            Self::Object(object) => match object.speaker() {
                Some(speaker) => each(
                    &SourceKind::Speaker(speaker),
                    Direction::default(),
                    object.is_head_locked(),
                ),
                None => object.points().for_each(|(direction, _)| {
                    each(&SourceKind::Point, direction, object.is_head_locked())
                }),
            },
        }
    }

    /// Processes the `file`'s current block, which begins at sample `start`.
    pub fn advance(&mut self, file: &Input, start: u64) {
        match self {
            Self::Source { mixes, .. } => mixes.iter_mut().for_each(|mix| mix.advance(file, start)),
            Self::Object(object) => {
                object.advance(file.block(object.channel()), start, file.sample_rate().into())
            }
        }
    }

    /// Adds the current block of each channel of its sources to `blocks`.
    pub fn push_blocks<'a>(&'a self, file: &'a Input, blocks: &mut Vec<&'a [f32]>) {
        match self {
            Self::Source { mixes, .. } => blocks.extend(mixes.iter().map(|mix| mix.block(file))),
            Self::Object(object) => blocks.extend(object.points().map(|(_, samples)| samples)),
        }
    }
}
