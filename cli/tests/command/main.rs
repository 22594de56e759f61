//! The `earfield` program, run as a user runs it.

mod bench;
mod channels;
mod codecs;
mod controls;
mod errors;
mod fit;
mod formats;
mod gpu;
mod heads;
mod level;
mod library;
mod lines;
mod listener;
mod output;
mod render;
mod rig;
mod scenes;
mod sound;
mod space;
