//! Some of a file's channels, and how they reach the ears.

use earfield_dsp::SourceKind;

use super::mix::Mix;
use crate::audio::Input;

pub enum Part {
    /// With a mix for each of its channels.
    Source(SourceKind, Vec<Mix>),
    /// Goes to the left (0) or the right ear as it is.
    Ear(usize, Mix),
}

impl Part {
    /// What it needs of a scene.
    pub fn sources(&self) -> impl Iterator<Item = SourceKind> {
        match self {
            Self::Source(kind, _) => std::iter::repeat_n(kind.clone(), 1),
            Self::Ear(..) => std::iter::repeat_n(SourceKind::Point, 0),
        }
    }

    /// Takes the `file`'s current block, which begins at sample `start`.
    pub fn advance(&mut self, file: &Input, start: u64) {
        match self {
            Self::Source(_, mixes) => mixes.iter_mut().for_each(|mix| mix.advance(file, start)),
            Self::Ear(_, mix) => mix.advance(file, start),
        }
    }

    /// Adds the current block of each channel of its sources to `blocks`.
    pub fn push_blocks<'a>(&'a self, file: &'a Input, blocks: &mut Vec<&'a [f32]>) {
        match self {
            Self::Source(_, mixes) => blocks.extend(mixes.iter().map(|mix| mix.block(file))),
            Self::Ear(..) => {}
        }
    }
}
