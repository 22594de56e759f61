//! Loudspeaker layouts, for playing a surround mix through virtual speakers.

mod json;
mod order;
mod standard;

pub use self::order::ChannelOrder;
use crate::Direction;

/// Where the channels of a mix are meant to come from.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout(Vec<Speaker>);

/// One loudspeaker of a [`Layout`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speaker {
    /// The channel that feeds it, counted from 0.
    pub channel: usize,
    /// Where it stands.
    pub direction: Direction,
    /// As a factor.
    pub gain: f32,
    /// Whether it is for [`Renderer::set_lfe`](crate::Renderer::set_lfe).
    pub is_lfe: bool,
    /// What a studio calls it, such as `Ls`. Empty unless the layout is a standard one.
    pub label: &'static str,
}

impl Speaker {
    /// One at full gain, with no label.
    pub fn new(channel: usize, direction: Direction) -> Self {
        Self { channel, direction, gain: 1.0, is_lfe: false, label: "" }
    }
}

impl Layout {
    /// The loudspeakers.
    pub fn speakers(&self) -> &[Speaker] {
        &self.0
    }

    /// How many channels a mix for it has.
    pub fn channels(&self) -> usize {
        self.0.iter().map(|speaker| speaker.channel + 1).max().unwrap_or(0)
    }

    /// One channel for each of the `speakers`, in turn.
    fn numbered(speakers: impl IntoIterator<Item = Speaker>) -> Self {
        Self((0..).zip(speakers).map(|(channel, speaker)| Speaker { channel, ..speaker }).collect())
    }
}
