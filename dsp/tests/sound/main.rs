//! What the library sounds like, measured through its public interface.
//!
//! `cargo test -p earfield-dsp --test sound -- --nocapture` prints the figures.

mod arrays;
mod centre;
mod conditioning;
mod conformance;
mod corpus;
mod damage;
#[cfg(target_arch = "x86_64")]
mod denormals;
mod direct_bass;
mod distance;
mod doppler;
mod fields;
mod files;
mod gpu;
mod headphones;
mod inspection;
mod late_reverb;
mod limiter;
mod linearity;
mod measured_room;
mod models;
mod natural;
mod parametric;
mod player;
mod rates;
mod raw;
mod real_time;
mod rig;
mod room;
mod slow_control;
mod surround;
mod threads;
mod tone;
