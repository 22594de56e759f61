//! Sound fields in Ambisonics: what their channels are, how they turn, and how a head hears them.

mod basis;
mod decoder;
mod design;
mod format;
mod harmonics;
mod rotation;

pub(crate) use self::decoder::Decoder;
pub(crate) use self::design::{EarResponse, FieldFilters};
pub use self::format::Ambisonics;
pub(crate) use self::harmonics::{HIGHEST_ORDER, channels_of};
pub(crate) use self::rotation::Rotation;
