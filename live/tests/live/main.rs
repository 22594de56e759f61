//! The built program, on a JACK server with no sound card that each test starts for itself.

mod feedback;
mod outputs;
mod pipewire;
mod probe;
mod relay;
mod rig;
mod sound;
mod window;
