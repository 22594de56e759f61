//! What happens to a source before it reaches an engine.

mod glide;

pub(crate) use glide::{Glide, Pace};
