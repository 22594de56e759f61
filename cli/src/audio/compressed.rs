//! Reads AIFF, FLAC, MP3, Ogg Vorbis and compressed WAV, through `symphonia`.

use std::io::ErrorKind;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::audio::Channels as Positions;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::{Channels, Format};

pub struct CompressedReader {
    pub(super) format: Format,
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    packet: Channels,
}

impl CompressedReader {
    pub fn open(source: Box<dyn MediaSource>) -> Result<Self> {
        let stream = MediaSourceStream::new(source, Default::default());
        let container = symphonia::default::get_probe()
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(|cause| {
                anyhow!("it is not readable as WAV, AIFF, FLAC, MP3 or Ogg Vorbis ({cause})")
            })?;
        let track = container.default_track(TrackType::Audio).context("it holds no audio")?;
        let parameters = track
            .codec_params
            .as_ref()
            .and_then(|parameters| parameters.audio())
            .context("it holds no audio")?;
        // Only these two formats define which speaker each channel is for.
        let has_layout = ["flac", "ogg"].contains(&container.format_info().short_name);
        let format = Format {
            sample_rate: parameters.sample_rate.context("it states no sample rate")?,
            channels: parameters
                .channels
                .as_ref()
                .map(Positions::count)
                .filter(|&count| count > 0)
                .context("it has no channels")?,
            channel_mask: match &parameters.channels {
                Some(Positions::Positioned(positions)) if has_layout => {
                    positions.bits().try_into().unwrap_or(0)
                }
                _ => 0,
            },
            frames: track.num_frames,
        };
        let codec =
            symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
        let codec =
            codec.map_err(|cause| anyhow!("its kind of compression cannot be read ({cause})"))?;
        Ok(Self { format, codec, track: track.id, container, packet: Channels::new() })
    }

    /// Adds the next packet to `queue`. Returns false at the end of the file.
    pub fn decode_into(&mut self, queue: &mut Channels) -> Result<bool> {
        let packet = match self.container.next_packet() {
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
            ensure!(self.packet.len() == queue.len(), "its number of channels changes midway");
            queue.iter_mut().zip(&self.packet).for_each(|(queue, samples)| queue.extend(samples));
        }
        Ok(true)
    }
}
