//! Decodes WAV, AIFF, FLAC, MP3 and Ogg Vorbis. The contents tell the format, not the name.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::Channels;

pub struct Decoder {
    pub sample_rate: u32,
    pub channels: usize,
    /// The length that the file claims.
    pub frames: Option<u64>,
    format: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    packet: Channels,
}

impl Decoder {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "it is a folder, not a file");
        ensure!(!metadata.is_file() || metadata.len() > 0, "the file is empty");

        let stream = MediaSourceStream::new(Box::new(file), Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(|cause| {
                anyhow!("it is not readable as WAV, AIFF, FLAC, MP3 or Ogg Vorbis ({cause})")
            })?;
        let track = format.default_track(TrackType::Audio).context("it holds no audio")?;
        let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
        let parameters = parameters.context("it holds no audio")?;
        let channels = parameters.channels.as_ref().map(|channels| channels.count());
        Ok(Self {
            sample_rate: parameters
                .sample_rate
                .filter(|&rate| rate > 0)
                .context("it states no sample rate")?,
            channels: channels.filter(|&count| count > 0).context("it has no channels")?,
            frames: track.num_frames,
            codec: symphonia::default::get_codecs()
                .make_audio_decoder(parameters, &Default::default())?,
            track: track.id,
            format,
            packet: Channels::new(),
        })
    }

    /// Adds the next packet to `queue`. Returns false at the end of the file.
    pub fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let packet = match self.format.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                return Ok(false);
            }
            Err(error) => bail!("it is damaged ({error})"),
        };
        if packet.track_id == self.track {
            let audio =
                self.codec.decode(&packet).map_err(|error| anyhow!("it is damaged ({error})"))?;
            audio.copy_to_vecs_planar(&mut self.packet);
            ensure!(self.packet.len() == self.channels, "its number of channels changes midway");
            queue.iter_mut().zip(&self.packet).for_each(|(queue, samples)| queue.extend(samples));
        }
        Ok(true)
    }
}
