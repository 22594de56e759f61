//! The built program, on a JACK server with no sound card that each test starts for itself.

mod outputs;
mod probe;
mod rig;
mod sound;
mod window;
