//! What a user of the built bundles hears: the CLAP one in `clack-host`, and the VST3 one in a
//! host that brings what real ones do.

mod automation;
mod buses;
mod closed_editor;
mod doppler;
mod downmix;
mod drag;
mod editor;
mod engines;
mod gpu;
mod hosts;
mod listening;
mod monitor;
mod motion;
mod notices;
mod panner;
mod presets;
mod probe;
mod real_time;
mod remote;
mod rig;
mod routing;
mod sounds;
mod space;
mod stamped;
mod state;
mod suspended_compare;
mod tracks;
mod vst3;
