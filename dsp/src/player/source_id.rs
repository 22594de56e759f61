//! The name by which a caller refers to a source of a playing scene.

/// Names a source that was added through a [`PlayerHandle`](crate::PlayerHandle). The handle never
/// gives the same id to another source.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct SourceId(pub(super) u64);
