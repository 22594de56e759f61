//! From a file to filters: [`files`] and [`arrays`] make a measured [`Hrtf`], and [`condition`] or
//! [`raw`] turns that into the [`Filters`] that engines play.

mod arrays;
mod built_in;
mod compact;
mod condition;
mod files;
mod filters;
mod inspection;
mod measured;
mod raw;
mod recording;
mod resampler;
mod room;
#[cfg(feature = "sofa")]
mod sofa;
mod sphere;
mod survey;

pub(crate) use built_in::BuiltIn;
pub(crate) use condition::{colour_filter, condition, cut, ear_delays};
pub(crate) use filters::{Filters, Responses};
pub(crate) use measured::distinct;
pub use measured::{Hrtf, Origin};
pub(crate) use raw::raw;
pub use room::MeasuredRoom;
pub(crate) use room::RoomResponses;
