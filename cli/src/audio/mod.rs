//! Audio files in and out, a block at a time.

mod decoder;
mod input;
mod output;
mod resampler;
mod wav_header;

pub use input::Input;
pub use output::WavOutput;

/// Samples that wait their turn: a list for each channel, all of one length.
type Channels = Vec<Vec<f32>>;
