//! From a file to filters: [`sofa`] reads a measured [`Hrtf`], and [`condition`] or [`raw`] turns
//! that into the [`Filters`] that engines play.

mod condition;
mod filters;
mod measured;
mod raw;
mod sofa;

pub(crate) use condition::condition;
pub(crate) use filters::{Filters, Responses};
pub use measured::Hrtf;
pub(crate) use raw::raw;
