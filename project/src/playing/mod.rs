//! Turns a project into sound. The [`Builder`] prepares renderers on other threads, and the rest runs on the audio
//! thread.

mod arrivals;
mod audition;
mod bass;
mod builder;
mod bypass;
mod downmix;
mod fade;
mod fill;
mod handover;
mod limiting;
mod loudness;
mod meters;
mod playback;
mod stereo_comparison;
mod stream;
mod transport;

pub use self::audition::{Audition, AuditionPlayer, Sound};
pub use self::builder::Builder;
pub use self::fill::{Input, fill_scene};
pub use self::handover::{Handover, MonitorHandover, TrackHandover, Turn};
pub use self::limiting::Limiting;
pub use self::loudness::{Loudness, LoudnessMeter};
pub use self::meters::{FieldSamples, Meters};
pub use self::playback::Playback;
pub use self::stereo_comparison::StereoComparison;
pub use self::stream::{MOST_CHANNELS, Stream};
pub use self::transport::{Song, Transport};
use crate::path::OwnMotion;

/// The audio thread's side of an active plugin.
pub trait Processor: Send {
    /// Forgets all past input.
    fn reset(&mut self);

    /// Renders one block, no longer than the stream's `longest_block`. An empty input channel counts as silence.
    fn process(&mut self, inputs: &[&[f32]], ears: [&mut [f32]; 2], transport: Transport);

    /// What moves a source with the song position, without any automation.
    fn own_motion(&self) -> OwnMotion {
        OwnMotion::None
    }
}
