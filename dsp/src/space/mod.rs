//! What happens to a source before it reaches an engine, and beside it.

mod air;
mod bass_split;
mod biquad;
mod both_ears;
mod cadence;
pub(crate) mod centre;
mod crossover;
mod delay;
pub(crate) mod distance;
pub(crate) mod doppler;
pub(crate) mod field;
mod glide;
mod head_bass;
mod layout;
pub(crate) mod room;
mod smoothing;

pub(crate) use self::crossover::Crossover;
pub(crate) use air::{Air, AirFilter};
pub(crate) use bass_split::BassSplit;
pub(crate) use biquad::Biquad;
pub(crate) use both_ears::BothEars;
pub(crate) use cadence::Block;
pub(crate) use delay::Delay;
pub(crate) use doppler::{Doppler, SoundOrigin};
pub use field::Ambisonics;
pub(crate) use glide::{Glide, Pace};
pub(crate) use head_bass::HeadBass;
pub use layout::{ChannelOrder, Layout, Speaker};
pub use room::Room;
pub(crate) use smoothing::{GLIDE_MS, Smoothed};
