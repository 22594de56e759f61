//! Reads audio files block by block, with any metadata that says what their channels are.

mod apple;
mod bitstream;
mod bytes;
mod caf;
mod compressed;
mod decoder;
mod ffmpeg;
mod input;
mod mp4;
mod pcm;
mod resampler;
mod roles;
mod track_names;
mod vorbis;
mod wav;

use anyhow::Result;

pub use self::input::Input;
pub use self::roles::{Role, Roles};
pub use self::wav::AdmChunks;

/// Decoded samples: a list for each channel, all of one length.
type Channels = Vec<Vec<f32>>;

#[derive(Default)]
pub struct Format {
    /// The container and the codec, in a few words.
    pub encoding: String,
    pub sample_rate: u32,
    pub channels: usize,
    pub roles: Roles,
    /// The length that the file claims.
    pub frames: Option<u64>,
    is_length_estimated: bool,
    /// A short description of each audio stream of a film, and the index of the stream that is open.
    pub streams: (Vec<String>, usize),
    pub adm: Option<AdmChunks>,
    /// Problems found in the header, a sentence each.
    pub warnings: Vec<String>,
}

trait SampleReader: Send {
    /// Adds some samples to `queue`. Returns false at the end of the file.
    fn decode_into(&mut self, queue: &mut Channels) -> Result<bool>;

    /// Problems found while decoding. Call it after the last sample.
    fn warnings(&mut self) -> Vec<String> {
        Vec::new()
    }
}
