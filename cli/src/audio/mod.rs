//! Audio files in and out, a block at a time.

mod compressed;
mod decoder;
mod input;
mod output;
mod resampler;
mod wav;
mod wav_header;

pub use input::Input;
pub use output::WavOutput;

/// Samples that wait their turn: a list for each channel, all of one length.
type Channels = Vec<Vec<f32>>;

#[derive(Clone, Copy)]
struct Format {
    sample_rate: u32,
    channels: usize,
    /// As in a WAV file, or 0.
    channel_mask: u32,
    /// The length that the file claims.
    frames: Option<u64>,
    is_length_a_guess: bool,
}
