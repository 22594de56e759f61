//! The `earfield` program, run as a user runs it.

mod bench;
mod errors;
mod fit;
mod render;
mod rig;
