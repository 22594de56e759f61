//! What a user of the built CLAP bundle hears, in `clack-host`.

mod automation;
mod engines;
mod gpu;
mod real_time;
mod rig;
mod routing;
mod state;
