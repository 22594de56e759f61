//! The `earfield` program, run as a user runs it.

mod bench;
mod errors;
mod fit;
mod gpu;
mod render;
mod rig;
