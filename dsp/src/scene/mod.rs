//! What happens to a source before it reaches an engine, and beside it.

mod air;
mod biquad;
pub(crate) mod distance;
mod glide;
mod layout;
mod lfe;
pub(crate) mod room;

pub(crate) use air::{Air, AirFilter};
pub(crate) use glide::{Glide, Pace};
pub use layout::{Layout, Speaker};
pub(crate) use lfe::Lfe;
pub use room::Room;
