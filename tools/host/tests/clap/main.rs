//! What a user of the built CLAP bundle hears, in `clack-host`.

mod automation;
mod buses;
mod editor;
mod engines;
mod gpu;
mod notices;
mod real_time;
mod remote;
mod rig;
mod routing;
mod space;
mod state;
