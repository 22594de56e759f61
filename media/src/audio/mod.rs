//! Audio files as a stream of blocks, with all that they say of their channels.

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

/// Samples that wait their turn: a list for each channel, all of one length.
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
    is_length_a_guess: bool,
    /// Each audio stream of a film in a few words, and the index of this one.
    pub streams: (Vec<String>, usize),
    pub adm: Option<AdmChunks>,
    /// What was odd about the file, a sentence each.
    pub warnings: Vec<String>,
}

trait Samples: Send {
    /// Adds some samples to `queue`. Returns false at the end of the file.
    fn decode_into(&mut self, queue: &mut Channels) -> Result<bool>;

    /// What was odd about the samples, once they have ended.
    fn warnings(&mut self) -> Vec<String> {
        Vec::new()
    }
}
