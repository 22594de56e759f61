//! Why a change to a playing scene was refused.

use super::source_id::SourceId;
use crate::error::Error;

/// Why a method of [`Changes`](crate::Changes) refused. The refused change has no effect.
///
/// It converts to [`Error::Unsupported`] with the same message.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The id names no source any more.
    #[error("the source has been removed")]
    #[non_exhaustive]
    StaleSource {
        /// The id as given.
        id: SourceId,
    },
    /// Another source has one of the source's input channels.
    #[error("input channel {channel} belongs to another source")]
    #[non_exhaustive]
    ChannelTaken {
        /// The first such channel, counted from 0.
        channel: usize,
        /// The source that has the channel.
        owner: SourceId,
    },
    /// The source's input channels reach past the player's last channel.
    #[error("the source needs {needed} input channels, and the player has {available}")]
    #[non_exhaustive]
    ChannelsOutOfRange {
        /// How many channels a player would need for the source.
        needed: usize,
        /// The player's [`Settings::sources`](crate::Settings::sources).
        available: usize,
    },
    /// A value is NaN or infinite.
    #[error("{field} has a value that is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The field that holds the value, such as `Source::gain`.
        field: &'static str,
    },
}

impl From<SceneError> for Error {
    fn from(error: SceneError) -> Self {
        Self::Unsupported(error.to_string())
    }
}
