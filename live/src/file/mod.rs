//! Playing a file or a scene. A [`Reader`] thread decodes it into packets, a little ahead of the
//! audio thread's [`Cursor`], and both follow the [`Transport`].

mod cursor;
mod reader;
#[cfg(test)]
mod tests;
mod transport;

use earfield_dsp::Source;

pub use self::cursor::Cursor;
pub use self::reader::{Problem, Reader};
pub use self::transport::Transport;

/// A short block of a file. It goes to the audio thread and back, which so never frees one.
#[derive(Default)]
struct Packet {
    /// Zero marks the end of the file. The next packet is then its first.
    len: usize,
    /// A channel that is shorter than the packet has ended.
    channels: Vec<Vec<f32>>,
    /// As they are at its end.
    sources: Vec<Source>,
    /// Where it starts.
    seconds: f64,
    end_seconds: f64,
    /// The count of the seek that it follows.
    seek: u32,
}
